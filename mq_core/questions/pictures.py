"""The law of a question's main random quantity, as data for a chart."""

import contextlib
import math
import time
from dataclasses import dataclass, replace

import numpy as np

from .._checks import Floats
from ..errors import ModelError, TooLarge
from ..formulas.operations import COMPARISONS
from .clocks import has_clock
from .echo import Echo
from .journey import atoms_of, time_of
from .terms import Solver, Term
from .tree import CLOCKS, FALSE, TOTALS, TRUE, Node, Unanswerable, apply, evaluate, state
from .worlds.base import Given
from .worlds.chains import STAY
from .worlds.ladders import LadderWorld

_MOST_BARS = 300
_ALL_STATES = 40
_MOST_SLOW_STATES = 300
_SECONDS = 0.25
_UNSEEN = 5e-4
_BINS, _SLOW_BINS = 120, 16


@dataclass(frozen=True, eq=False)
class Picture:
    """Chances `y` of the values `x` if `discrete`, and else a density. `marked` is the part of y inside the event.

    `names` label the bars of a chain whose states are names. A density may have an `atom`, a chance of exactly 0.
    """

    label: str
    x: Floats
    y: Floats
    marked: Floats
    discrete: bool
    is_time: bool = False
    names: tuple[str, ...] | None = None
    atom: float = 0.0
    mean: float | None = None


def picture_of(solver: Solver, echo: Echo) -> Picture | None:
    with contextlib.suppress(ModelError, Unanswerable):
        terms = sorted(solver.terms.values(), key=lambda term: term.typed.start)
        if not terms or not (term := terms[0] if terms[0].given else _behind_measure(terms[0], solver)):
            return None
        assert term.given
        quantity = term.quantities[0]
        event, main = quantity if term.typed.op == "P" else FALSE, main_quantity(quantity)
        if main is None or any(atom.op in TOTALS for atom in main.atoms):
            return None
        if main.op == "state" and not main.args and getattr(solver.world, "recurrent", True) is not True:
            return None
        if event.op in COMPARISONS and all(side.op in CLOCKS - TOTALS for side in event.args):
            return _race(term.given, event, echo)
        if term.typed.op == "quantile":
            main, event = quantity, apply("<=", quantity, term.value)
        picture = _times(term.given, main, event) if has_clock(main) else _bars(term.given, main, event, echo)
        has_mean = term.typed.op in ("E", "Var", "SD") and main == quantity
        mean = term.given.mean(main) if has_mean else math.nan
        return picture and replace(
            picture, label=echo.plain(main), mean=mean if math.isfinite(mean) else None
        )
    return None


def main_quantity(node: Node) -> Node | None:
    """What a term is about: the random side of its first comparison, or its only random quantity."""
    for part in node.walk() if node.op in (*COMPARISONS, "and", "or", "not") else ():
        if part.op in COMPARISONS and part.atoms:
            node = next(side for side in part.args if side.atoms)
            break
    is_curved = has_clock(node) and node.op not in ("+", "-")
    return None if not node.atoms else node.atoms[0] if len(node.atoms) == 1 or is_curved else node


def _behind_measure(term: Term, solver: Solver) -> Term | None:
    """The mean that a measure is, or else that of the number at its station."""
    vocabulary, name = solver.world.vocabulary, term.typed.value
    if not vocabulary.variables:
        return None
    station = "X" + "".join(filter(str.isdigit, name))
    variable = station if station in vocabulary.variables else next(iter(vocabulary.variables))
    quantity = vocabulary.measures[name].random
    kind, quantity = ("E", quantity) if quantity else ("measure", state(variable))
    return Term(Node(kind), term.value, [quantity], Given(solver.world, [quantity], TRUE))


def _bars(given: Given, main: Node, event: Node, echo: Echo) -> Picture | None:
    table = given.law(main, event)
    is_shown = np.isfinite(table.kept[0])
    values, weights = table.kept[0][is_shown], table.weights[is_shown]
    if not len(values):
        return None
    vocabulary = given.world.vocabulary
    is_state = main.op == "state" and vocabulary.numbers is not None
    x = np.unique(values)
    if is_state and len(states := given.world.variables["X"]) <= _ALL_STATES:  # type: ignore[attr-defined]
        x = np.unique(states)
    elif not is_state and (x % 1 == 0).all() and x[-1] - x[0] <= 4 * len(x):
        x = np.arange(0 if 0 < x[0] <= 8 else x[0], x[-1] + 1)
    places = np.searchsorted(x, values)
    y = np.bincount(places, weights, len(x)).astype(float)
    marked = np.bincount(places, weights * (table.kept[1][is_shown] == 1), len(x)).astype(float)
    if is_state and vocabulary.states:
        listed = given.world.variables["X"]  # type: ignore[attr-defined]
        order = np.searchsorted(x, listed[np.isin(listed, x)])[:_MOST_BARS]
        names = tuple(map(echo.value, x[order].tolist()))
        return Picture("", np.arange(float(len(order))), y[order], marked[order], True, names=names)
    shown = slice(None) if len(x) <= (_ALL_STATES if is_state else 12) else _likely(y, marked)
    return Picture("", x[shown], y[shown], marked[shown], True)


def _race(given: Given, event: Node, echo: Echo) -> Picture:
    one, other = event.args
    names = [f"{echo.plain(one)} is first", f"{echo.plain(other)} is first", "neither is"]
    chances = [given.mean(apply(sign, one, other)) for sign in "<>"]
    y = np.array(chances + [1 - sum(chances)] * (sum(chances) < 1 - 1e-9))
    is_inside = evaluate(event, {one: np.array([0, 1, 0.0]), other: np.array([1, 0, 0.0])})[: len(y)]
    return Picture("", np.arange(float(len(y))), y, y * is_inside, True, names=tuple(names[: len(y)]))


def _likely(chances: Floats, marked: Floats) -> slice:
    """The bars that can be seen, and the event's highest if it is not far off."""
    low, high = np.searchsorted(np.cumsum(chances) / chances.sum(), [_UNSEEN, 1 - _UNSEEN]).tolist()
    width, peak = high - low + 4, int(marked.argmax())
    if marked.any() and low - 2 * width <= peak <= high + 2 * width:
        low, high = min(low, peak - 1), max(high, peak + 1)
    # Round ends hold still while a rate moves a little.
    grain = 1 << max(width.bit_length() - 2, 1)
    low, high = 0 if low <= width / 3 else low - low % grain, high - high % grain + grain
    return slice(low, high + 1, math.ceil((high + 1 - low) / _MOST_BARS))


def _times(given: Given, main: Node, event: Node) -> Picture | None:
    """The law of a random time, from the chance of each of many short spans."""
    world, in_steps = given.world, given.world.vocabulary.in_steps
    is_alone = set(atoms_of([given.condition, event])) <= {main}
    is_quick = is_alone and main.op in CLOCKS and world.timeline(main, given.start, np.zeros(1)) is not None
    if (
        not is_quick
        and getattr(world, "size", 0) > _MOST_SLOW_STATES
        and main.op not in ("wait", "sojourn", "stay")
    ):
        return None
    cuts = {time_of(atom) for atom in atoms_of(world.reduced([event, given.condition], given.start))}
    marks = sorted(cut for cut in cuts if 0 < cut < math.inf)
    low, high = _span(given, main, marks)
    bins = _BINS if is_quick else _SLOW_BINS
    if in_steps:
        x = np.arange(max(math.floor(low), 1), math.ceil(high) + 2.0)[:: math.ceil((high - low + 2) / bins)]
        starts, ends = x - 1, x
    else:
        # Narrow spans beside each mark keep the edge of the shading sharp.
        beside = np.add.outer([low, *marks], np.array([-1, 0, 1]) * (high - low) * 1e-4).ravel()
        edges = np.unique(
            np.append(np.linspace(low, high, bins + 1), beside[(beside > low) & (beside < high)])
        )
        edges = edges[np.diff(edges, append=math.inf) > (high - low) * 1e-6]
        starts, ends = edges[:-1], edges[1:]
        x = (starts + ends) / 2
    times = np.unique(np.concatenate([[0], starts, ends]))

    def spans(chances: Floats) -> Floats:
        rises = chances[np.searchsorted(times, ends)] - chances[np.searchsorted(times, starts)]
        return np.maximum(rises, 0) / (ends - starts)

    if is_quick:
        chances = np.asarray(world.timeline(main, given.start, times))
        y = spans(chances) * evaluate(given.condition, {main: x}) / given.chance
        marked = y * evaluate(event, {main: x})
        atom = chances[0] * evaluate(given.condition, {main: np.float64(0)}) / given.chance
    else:
        by = [apply("<=", main, end) for end in times.tolist()]
        chances = _means(given, by)
        y, atom = spans(chances), chances[0]
        joint = [apply("and", part, event) for part in by]
        marked = y * evaluate(event, {main: x}) if set(event.atoms) <= {main} else spans(_means(given, joint))
        if atom and given.mean(apply("<", main, 0)):
            return None
    return Picture("", x, y, np.minimum(marked, y), in_steps, not in_steps, atom=float(atom))


def _means(given: Given, events: list[Node]) -> Floats:
    deadline, chances = time.thread_time() + _SECONDS, []
    for event in events:
        if time.thread_time() > deadline:
            raise TooLarge("The picture takes too long.")
        chances.append(given.mean(event))
    return np.array(chances)


def _span(given: Given, main: Node, marks: list[float]) -> tuple[float, float]:
    """Where the time mostly lies when it is neither 0 nor infinite, widened to the marks that are not far off."""
    horizon = getattr(given.world, "horizon", math.inf)
    low, high = 0.0, horizon if horizon < math.inf else 2.5 * max(marks, default=4)
    size = getattr(given.world, "size", 0)
    with contextlib.suppress(ModelError, Unanswerable):
        if isinstance(given.world, LadderWorld) and size == math.inf and main.op == "hit":
            # Far excursions can make the higher moments, or all, slow or infinite.
            is_sure = given.world.forgets() and (mean := given.relaxed().mean(main)) < math.inf
            high = 6 * mean if is_sure else 40 * given.relaxed().mean(STAY)
            high = high if high < math.inf else 1.0
        elif horizon == math.inf and not (5000 < size < math.inf and marks):
            comes = (
                apply("and", apply(">", main, 0), apply("<", main, math.inf)) if main in main.atoms else TRUE
            )
            chance, first, second = (given.mean(apply("*", comes, apply("^", main, k))) for k in range(3))
            if chance and 0 < second < math.inf:
                mean = first / chance
                reach = 4.5 * math.sqrt(max(second / chance - mean**2, 0)) or mean
                low, high = max(mean - reach, 0), mean + reach
    near = [mark for mark in marks if mark < 3 * high]
    return min([low, *(0.9 * mark for mark in near)]), min(
        max([high, *(1.1 * mark for mark in near)]), horizon
    )
