"""Controls, words and shapes that the queue lessons have in common."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

ARRIVAL = ui.Slider("arrival", "Arrival rate λ", 0.8, 0.05, 1.5, 0.01, unit="per min")
SERVICE = ui.Slider("service", "Service rate μ", 1.0, 0.25, 2, 0.01, unit="per min")
FOLDED_SERVICE = ui.Slider("service", "Service rate μ", 1.0, 0.5, 2, 0.01, unit="per min", folded=True)
STABLE = {"Bring the load down to 0.8": {"arrival": 0.8, "service": 1}}


def customers(default: int, most: int, *, folded: bool = False) -> ui.Slider:
    return ui.Slider("customers", "Customers simulated", default, 1000, most, 1, log=True, folded=folded)


def load_formula(queue: mq.Queue) -> str:
    """With a finite population, λ is the arrival rate while all the sources are outside."""
    sources = queue.population or 1
    rates = rf"\frac{{{tex(sources * queue.arrival_rate)}}}{{{tex(queue.service_rate)}}}"
    return rf"\rho=\frac{{\lambda}}{{\mu}}={rates}={tex(sources * queue.load)}"


def counted(number: float, noun: str) -> str:
    return f"{num(number)} {noun}{'s' * (num(number) != '1')}"


def share(chance: float) -> str:
    """A percentage for a sentence, which neither trails off into powers of ten nor rounds up to 100%."""
    if 0 < chance < 1e-5:
        return "under 0.001%"
    return "over 99.9%" if 0.999 < chance < 1 else percent(chance)


def why_unstable(queue: mq.Queue) -> str:
    cause = "Customers come faster than they can be served, so the queue grows for ever"
    if queue.load == queue.servers:
        cause = "With no spare capacity nothing pulls the queue back, so it wanders ever further"
    return f"ρ = {num(queue.load)}: no equilibrium. {cause}."


def notice(chart: ui.Chart, words: str) -> ui.Chart:
    """Write across a chart with linear axes why its exact curve is missing."""
    return chart.labels([(chart.x.low + chart.x.high) / 2], [0.6 * chart.y.high], [words], ui.BROKEN)


def counts_so_far(entries: np.ndarray, exits: np.ndarray, end: float) -> tuple[np.ndarray, ...]:
    """The corners of two staircases up to `end`: times, the number who have entered, the number who have left."""
    came, left = entries[entries <= end], np.sort(exits[exits <= end])
    edges = np.unique(np.concatenate([[0, end], came, left]))
    levels = (np.repeat(np.searchsorted(times, edges[:-1], side="right"), 2) for times in (came, left))
    return np.repeat(edges, 2)[1:-1], *levels
