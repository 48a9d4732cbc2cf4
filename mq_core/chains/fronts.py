"""State elimination without subtraction (Grassmann, Taksar and Heyman), a block of states at a time.

Removing a state reroutes each move into it along the moves out of it. A pivot is the sum of a
state's remaining rates, never a diagonal entry, so every result has a small relative error.

Only a block's front, the states that it is linked to by then, is held as a dense matrix. What is left of that
matrix is handed to the next block that has a state in it.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dasum, dger, dtrsm

from .._checks import Floats, Ints
from ..errors import TooLarge
from .moves import Moves

BLOCK = 48
MAX_FILL = 60_000_000
_SHORTEST_RUN = 24
_BELOW_DIAGONAL = np.tri(BLOCK, k=-1, dtype=bool)


@dataclass(frozen=True)
class Order:
    """The states in the order of their elimination, and the place at which each block starts."""

    states: Ints
    starts: Ints

    @classmethod
    def of(cls, states: Ints) -> "Order":
        return cls(states, np.arange(0, len(states) - 1, BLOCK))


class Step(NamedTuple):
    """The block is the first len(pivots) states of `front`.

    inflow[j, k] is the rate from j into k, and onward[k, j] the chance that k is left for j, at the
    moment k is eliminated. Both are 0 unless j comes after k.
    """

    front: Ints
    pivots: Floats
    inflow: Floats
    onward: Floats


class Underflow(TooLarge):
    """In this order of elimination some rates that matter are too small for a float."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "Some states reach the others too seldom for a float to follow. Use rates that differ less."
        )


def backwards(
    moves: Moves, order: Order, keep: Callable[[Step], Floats]
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Each step's front, pivots and kept part, last first. Steps that memory cannot hold are worked out again."""
    moves, end = moves.among(order.states), len(order.starts)
    while end:
        held: deque[tuple[Ints, Floats, Floats]] = deque()
        fill = 0
        for step in islice(_eliminate(moves, order.starts), end):
            step = step._replace(front=order.states[step.front])
            held.append((step.front, step.pivots, keep(step)))
            fill += held[-1][2].size
            while fill > MAX_FILL and len(held) > 1:
                fill -= held.popleft()[2].size
        end -= len(held)
        while held:
            yield held.pop()


def _eliminate(moves: Moves, starts: Ints) -> Iterator[Step]:
    """Eliminate all states but the last, in their order, in blocks that begin at `starts`."""
    handed: dict[int, list[tuple[Ints, Floats]]] = defaultdict(list)
    blocks = np.repeat(np.arange(len(starts) + 1), np.diff([*starts, moves.size - 1, moves.size]))
    if len(starts) == 1 or 8 * len(moves.rates) > moves.size**2:
        handed[0].append((np.arange(moves.size), moves.dense()))
        moves = moves.where(slice(0))
    joined = blocks[np.minimum(moves.sources, moves.targets)]
    moves = moves.where(np.argsort(joined, kind="stable"))
    bounds = np.append(0, np.bincount(joined, minlength=len(starts)).cumsum()).tolist()
    for block, (start, stop) in enumerate(pairwise([*starts.tolist(), moves.size - 1])):
        own = moves.where(slice(bounds[block], bounds[block + 1]))
        front, rates = _gather(np.arange(start, stop), own, handed.pop(block, []))
        step = _eliminate_block(front, rates, count := stop - start)
        yield step
        rates = rates[count:, count:]
        rates += step.inflow[count:] @ step.onward[:, count:]
        if len(rates) > 1:
            handed[blocks[front[count]]].append((front[count:], rates))


def _gather(block: Ints, own: Moves, handed: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """The block's front, and the rates within it: those of its own moves and those handed on to it."""
    front = np.sort(np.concatenate([block, own.sources, own.targets, *(states for states, _ in handed)]))
    front = front[np.append(True, front[1:] != front[:-1])]
    parts = (_spread(rates, np.searchsorted(front, states), len(front)) for states, rates in handed)
    total = next(parts) if handed else np.zeros((len(front), len(front)))
    for part in parts:
        total += part
    total[np.searchsorted(front, own.sources), np.searchsorted(front, own.targets)] += own.rates
    return front, total


def _spread(rates: Floats, places: Ints, size: int) -> Floats:
    """A matrix of that size, with `rates` in the rows and columns at `places` and 0 elsewhere."""
    if len(places) == size:
        return rates
    cuts = [0, *(np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist(), len(places)]
    if len(cuts) * _SHORTEST_RUN <= len(places):
        runs = [(slice(a, b), slice(places[a], places[a] + b - a)) for a, b in pairwise(cuts)]
        spread = np.zeros((size, size))
        for (old_rows, rows), (old_columns, columns) in product(runs, runs):
            spread[rows, columns] = rates[old_rows, old_columns]
        return spread
    padded = np.zeros((len(places) + 1, len(places) + 1))
    padded[:-1, :-1] = rates
    old = np.full(size, len(places))
    old[places] = np.arange(len(places))
    return padded.take(old, axis=1).take(old, axis=0)


def _eliminate_block(front: Ints, rates: Floats, count: int) -> Step:
    # Within the block only the total rate to the other states matters, so they are one column.
    panel = np.empty((count, count + 1))
    panel[:, :-1], panel[:, -1] = rates[:count, :count], rates[:count, count:].sum(axis=1)
    pivots, padded = np.empty(count), np.zeros(count + 1)
    for k in range(count):
        row = panel[k, k + 1 :]
        pivots[k] = pivot = dasum(row)
        if pivot < 1e-305:
            raise Underflow
        row /= pivot
        if k + 1 < count:
            # Adds inflow × onward chance to the later rows. BLAS works in place on whole rows only.
            padded[k], padded[k + 1 :] = 0, row
            dger(1.0, padded, panel[k + 1 :, k].copy(), 1, 1, panel.T[:, k + 1 :], 1, 1, 1)
    below = _BELOW_DIAGONAL[:count, :count]
    lower, upper = np.where(below, panel[:, :-1], 0), np.where(below.T, panel[:, :-1], 0)
    # The solves subtract only negative numbers.
    onward = dtrsm(1.0, np.diag(pivots) - lower, rates[:count, count:], lower=1)
    inflow = dtrsm(1.0, -upper, rates[count:, :count], side=1, diag=1)
    return Step(front, pivots, np.concatenate([lower, inflow]), np.concatenate([upper, onward], axis=1))
