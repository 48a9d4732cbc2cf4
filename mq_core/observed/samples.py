"""Generated logs, in minutes, on which to try the methods."""

import numpy as np

from .._checks import Floats, non_negative, one_of, whole
from .._random import Seed, streams
from ..errors import ModelError
from ..queues import Queue
from .customers import CustomerLog
from .events import EventLog

MAX_SAMPLE = 1_000_000
DAY = 1440
EVENT_PATTERNS = ("poisson", "bursts", "regular", "cycle")
QUEUE_PATTERNS = ("steady", "fixed", "rush", "overloaded")


def sample_events(
    pattern: str, events: int, seed: Seed = None, *, rate: float = 0.2, step: float = 0.0
) -> EventLog:
    """Events at a mean `rate` per minute, on a clock that ticks every `step` minutes if that is not 0.

    pattern: "poisson"; "bursts", clusters of 2 events on average, a tenth of a mean gap apart;
        "regular", gaps that add 3 exponential phases; or "cycle", a rate that swings by 60% each day.
    """
    one_of(pattern, EVENT_PATTERNS, "pattern")
    count = whole(events, "number of events", 0, MAX_SAMPLE)
    if not 1e-9 < non_negative(rate, "rate") < 1e9:
        raise ModelError(f"The rate must lie between 1e-9 and 1e9 a minute; it is {rate:g}.")
    lengths, choices = streams(seed, 2)
    gaps = lengths.gamma(3, 1 / 3, count) if pattern == "regular" else lengths.standard_exponential(count)
    if pattern == "bursts":
        gaps *= np.where(choices.random(count) < 0.5, 0.1, 1.9)
    times = np.cumsum(gaps) / rate
    if pattern == "cycle":
        times = _with_daily_cycle(times)
    return EventLog(np.floor(times / step) * step if non_negative(step, "step") > 1e-9 else times)


def _with_daily_cycle(times: Floats) -> Floats:
    """Invert the integral of the relative rate 1 − 0.6 cos(2πt/day)."""
    clock = np.linspace(0, DAY, DAY + 1)
    integral = clock - 0.6 * DAY / (2 * np.pi) * np.sin(2 * np.pi * clock / DAY)
    days, rest = np.divmod(times, DAY)
    return days * DAY + np.interp(rest, integral, clock)


def sample_customers(pattern: str, customers: int, seed: Seed = None) -> CustomerLog:
    """A desk with two servers and a mean service of 6 minutes. The log stops at the last arrival.

    pattern: "steady", M/M/2 at a load of 70%; "fixed", the same with services of exactly 6 minutes;
        "rush", loads of 45%, 130% and 45% in turn; or "overloaded", at 130%.
    """
    one_of(pattern, QUEUE_PATTERNS, "pattern")
    count = whole(customers, "number of customers", 20, MAX_SAMPLE)
    loads = {"rush": (0.45, 1.3, 0.45), "overloaded": (1.3,)}.get(pattern, (0.7,))
    sizes = np.diff(np.linspace(0, count, len(loads) + 1).astype(int))
    service = "deterministic" if pattern == "fixed" else "exponential"
    spells, clock = [], 0.0
    for load, size, stream in zip(loads, sizes, streams(seed, len(loads)), strict=True):
        run = Queue(load / 3, 1 / 6, servers=2).simulate(size, stream, service=service)
        spells.append(clock + np.array([run.arrivals, run.departures, run.starts]))
        clock = spells[-1].max()
    times = np.hstack(spells)
    return CustomerLog(*np.where(times <= times[0, -1], times, np.nan))
