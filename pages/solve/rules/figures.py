"""The states, a path, the laws and the film of a chain from rules."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from ..tables import Figures, likely_chart

MOST_DRAWN = 16
_JUMPS = 80
_MOST_LINES, _MOST_BANDS = 4, 12
_MOST_ROWS = 30
_LADDER, _MOST_FILMED = 7, 60


def in_order(model: mq.RuleChain) -> np.ndarray:
    """The states by their values, with the start in its place."""
    return np.lexsort(model.values.T[::-1])


def state_names(model: mq.RuleChain, states: Any) -> list[str]:
    rows = [",".join(map(str, row)) for row in model.values[states].tolist()]
    return rows if len(model.variables) == 1 else [f"({row})" for row in rows]


def marginal(model: mq.RuleChain, law: np.ndarray, at: int) -> tuple[np.ndarray, np.ndarray]:
    values, places = np.unique(model.values[:, at], return_inverse=True)
    return values, np.bincount(places, law)


def law_chart(model: mq.RuleChain, law: np.ndarray, at: int) -> ui.Chart:
    name = model.variables[at]
    return likely_chart(f"The long-run law of {name}", name, *marginal(model, law, at))


def diagram(model: mq.RuleChain, law: np.ndarray) -> ui.Diagram:
    """On a grid if two variables make a small one, and no arrow would run through a state."""
    order = in_order(model)
    rates, values = model.chain.generator.toarray()[np.ix_(order, order)], model.values[order]
    title = f"The states ({', '.join(model.variables)})" if len(model.variables) > 1 else "The states"
    drawn = ui.state_diagram(title, state_names(model, order), rates, shares=law[order])
    sources, targets = np.nonzero(rates > 0)
    if values.shape[1] != 2 or len(order) < 7 or np.abs(values[sources] - values[targets]).max() > 1:
        return drawn
    places = values[:, :: 1 if np.ptp(values[:, 0]) >= np.ptp(values[:, 1]) else -1] * [1.25, 0.9]
    return replace(
        drawn, nodes=[replace(n, at=(x, y)) for n, (x, y) in zip(drawn.nodes, places, strict=True)]
    )


def _walk(model: mq.RuleChain, jumps: int, seed: int) -> mq.Path:
    """It ends at a round time, which for an absorbed path is after its last jump."""
    path = model.walk(jumps, seed)
    end = ui.round_up(1.1 * path.times[-1] if math.isinf(path.horizon) else path.horizon / 2.5)
    return path.until(end)


def path_chart(model: mq.RuleChain, at: int, seed: int) -> ui.Chart:
    path = _walk(model, _JUMPS if len(model.values) <= MOST_DRAWN else 4 * _JUMPS, seed)
    shown = [at, *(other for other in range(len(model.variables)) if other != at)][:_MOST_LINES]
    heights = model.values[np.append(path.states, path.states[-1])][:, shown]
    top = min(ui.round_up(max(heights.max(), 5)), model.values[:, shown].max())
    bottom = -ui.ceiling(-heights.min()) if heights.min() < 0 else 0
    margin = 0.08 * max(top - bottom, 2)
    chart = ui.Chart(
        "One path from the start",
        ui.Axis("time", 0, path.horizon),
        ui.Axis("value", bottom - margin, top + margin, whole=True),
        alt=f"A simulated path, with {len(path.times) - 1} jumps by time {num(path.horizon)}.",
    )
    # Each line is lowered a little more, so that none hides another.
    for place, column in enumerate(shown):
        color = ui.series((1, 5, 4)[place - 1]) if place else ui.SIMULATION
        times, name = np.append(path.times, path.horizon), model.variables[column]
        chart.line(
            times, heights[:, place] - place * margin / 4, name, color, steps=True, width=1.3 if place else 2
        )
    return chart


def variables_table(model: mq.RuleChain, law: np.ndarray, limits: list[tuple[str, int]]) -> Figures:
    rows: list[list[Any]] = []
    for name, column in zip(model.variables, model.values.T, strict=True):
        mean = float(law @ column)
        mean *= abs(mean) > 1e-12 * float(law @ np.abs(column))
        ends = [value for own, value in limits if own == name]
        at_limit = [float(law[np.isin(column, ends)].sum()) if ends else None] * bool(limits)
        span = f"{column.min()} to {column.max()}"
        rows.append([name, span, mean, math.sqrt(law @ (column - mean) ** 2), *at_limit])
    header = ["Variable", "Range", "Mean", "SD", *["Share at a limit"] * bool(limits)]
    return Figures("In the long run", header, rows, wide=False)


def events_table(names: list[str], frequencies: np.ndarray) -> Figures:
    totals = dict.fromkeys(names, 0.0)
    for name, frequency in zip(names, frequencies.tolist(), strict=True):
        totals[name] += frequency
    return Figures(
        "How often each event happens", ["Event", "Per unit of time, in the long run"], list(totals.items())
    )


def laws_table(model: mq.RuleChain, law: np.ndarray) -> Figures:
    """Of very many values, the likeliest."""
    laws = [
        dict(zip(*map(np.ndarray.tolist, marginal(model, law, at)), strict=True))
        for at in range(len(model.variables))
    ]
    peaks: dict[int, float] = {}
    for value, chance in (pair for own in laws for pair in own.items()):
        peaks[value] = max(peaks.get(value, 0), chance)
    listed = sorted(sorted(peaks, key=peaks.__getitem__, reverse=True)[:_MOST_ROWS])
    rows: list[list[Any]] = [[str(value), *(own.get(value) for own in laws)] for value in listed]
    note = f"The {_MOST_ROWS} likeliest values." * (len(peaks) > _MOST_ROWS)
    return Figures("The long-run law of each variable", ["Value", *model.variables], rows, note=note)


def states_table(model: mq.RuleChain, law: np.ndarray) -> Figures:
    is_all = len(law) <= _MOST_ROWS
    states = in_order(model) if is_all else np.argsort(-law, kind="stable")[:_MOST_ROWS]
    rows = zip(
        state_names(model, states), law[states].tolist(), model.chain.exit_rates[states].tolist(), strict=True
    )
    title = "The states found" if is_all else f"The {_MOST_ROWS} likeliest of the {len(law):,} states"
    return Figures(title, [", ".join(model.variables), "Long-run chance", "Exit rate"], list(rows))


def film(model: mq.RuleChain, law: np.ndarray, at: int, seed: int) -> ui.films.Film:
    """A token on the states if they are few, and otherwise on the values of one variable, in bands if need be."""
    path = model.walk(ui.films.MOST_EVENTS, seed)
    path = path.until(path.horizon if path.horizon < math.inf else 1.25 * path.times[-1] or 1)
    # A single path follows the long-run law only if every path ends in the same class.
    is_shared = sum(group.closed for group in model.chain.classes()) == 1
    column, quantity = model.values[:, at], model.variables[at]
    if len(law) <= MOST_DRAWN:
        stage, nodes, quantity = diagram(model, law), np.argsort(in_order(model)), "state"
    elif (
        column.min() == 0 and column[path.states].max() > _LADDER and law[column > _MOST_FILMED].sum() < 0.005
    ):
        stage, nodes = (
            _row([*map(str, range(_LADDER)), "…"], np.minimum(column[path.states], _LADDER)),
            column,
        )
    else:
        names, nodes = _bands(column, column[path.states])
        stage = _row(names, nodes[path.states])
    visited = nodes[path.states]
    moved = np.append(True, np.diff(visited) != 0)
    seen = mq.Path(path.times[moved], visited[moved], path.horizon)
    exact = np.bincount(np.minimum(nodes, 2 * _MOST_FILMED), law) if is_shared else None
    labels = None if nodes is column else [node.name for node in stage.nodes]
    return ui.films.token_film(stage, seen, exact, names=labels) | {"quantity": quantity}


def _row(names: list[str], visited: np.ndarray) -> ui.Diagram:
    steps = sorted(set(pairwise(visited.tolist())))
    nodes = [ui.Node(name, bare=name == "…") for name in names]
    return ui.Diagram(
        "Values", nodes, [ui.Edge(x, y) for x, y in steps if abs(x - y) == 1], alt="The values in a row."
    )


def _bands(column: np.ndarray, visited: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Names for a few bands over the values visited, and each state's band. The end bands take the rest."""
    width = math.ceil((np.ptp(visited) + 1) / _MOST_BANDS)
    nodes = np.clip((column - visited.min()) // width, 0, np.ptp(visited) // width)
    names = []
    for node in range(nodes.max() + 1):
        low, high = visited.min() + node * width, visited.min() + (node + 1) * width - 1
        low = column.min() if node == 0 else low
        high = column.max() if node == nodes.max() else high
        names.append(
            str(low) if low == high else f"{low}+" if high - low >= width and node else f"{low}–{high}"
        )
    return names, nodes
