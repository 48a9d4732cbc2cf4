"""The order in which a sweep eliminates states, and the cost of it.

The front is the set of states that remain and have an eliminated neighbour. Elimination links them
all, so time grows with the square of its size. State 0 is never eliminated and comes last.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from .._checks import Ints
from ..errors import TooLarge
from .fronts import MAX_FILL
from .moves import Moves
from .validation import MAX_DENSE_STATES

MAX_ELIMINATION_WORK = 1.2e11
_ALWAYS_CHEAP = 400
_NARROW = 32
_QUICK_FRONT = 150
_HUB_DEGREE = 100


class Plan:
    """The best order found, and its `work` in multiplications. Every state must lead to state 0."""

    def __init__(self, moves: Moves) -> None:
        self.moves = moves
        # Farthest first leaves each state one of its own moves to leave by, so no pivot underflows.
        self._safe = csgraph.breadth_first_order(moves.flipped().graph(), 0, return_predecessors=False)[::-1]
        self._best, self._safe_work = self._safe, 0.0
        is_small = moves.size <= _ALWAYS_CHEAP or (
            moves.size <= MAX_DENSE_STATES + 1 and len(moves.rates) > _NARROW * moves.size
        )
        if not is_small:
            self._safe_work = _work(moves, self._safe)
        self.work = self._safe_work
        if moves.size > MAX_DENSE_STATES + 1 and self.work > moves.size**2:
            for order in _other_orders(moves):
                if (work := _work(moves, order)) < 0.5 * self.work:
                    self._best, self.work = order, work

    def is_feasible(self) -> bool:
        return self.work <= MAX_ELIMINATION_WORK

    def layers(self, columns: int) -> float:
        """The work as a multiple of a flat grid's, for each column: iteration would solve for each afresh."""
        return self.work / (max(columns, 1) * self.moves.size**2)

    def is_wide(self) -> bool:
        """Whether a sweep's arithmetic outweighs the handling of the states, so that dissection may pay."""
        return self.work > _QUICK_FRONT**2 * self.moves.size and self.moves.size > MAX_DENSE_STATES + 1

    def orders(self) -> list[Ints]:
        """The best order, then the one in which no pivot underflows if that is another and is feasible too."""
        if not self.is_feasible():
            front = math.sqrt(self.work / self.moves.size)
            raise TooLarge(
                f"The {self.moves.size:,} states are too widely linked: solving would tie some {front:,.0f} of them "
                f"together at once. Ladders, trees and flat grids fit, and so do any {MAX_DENSE_STATES:,} states."
            )
        spare = self._best is not self._safe and self._safe_work <= MAX_ELIMINATION_WORK
        return [self._best, self._safe] if spare else [self._best]

    def by_rank(self, ranks: Ints) -> Ints:
        """The best order with the lower ranks moved ahead, if that is feasible."""
        order = self._best[np.argsort(ranks[self._best], kind="stable")]
        return order if _work(self.moves, order) <= MAX_ELIMINATION_WORK else self._best


def hubs(moves: Moves) -> Any:
    """A mask of the states linked to very many, such as the one a reset leads to. They hide the shape of the rest."""
    degrees = _degrees(moves)
    return degrees > max(_HUB_DEGREE, 10 * degrees.mean())


def _degrees(moves: Moves) -> Ints:
    return np.bincount(np.append(moves.sources, moves.targets), minlength=moves.size)


def _work(moves: Moves, order: Ints) -> float:
    ordered, first_steps = moves.among(order), np.arange(moves.size)
    np.minimum.at(first_steps, ordered.sources, ordered.targets)
    np.minimum.at(first_steps, ordered.targets, ordered.sources)
    fronts = np.cumsum(np.bincount(first_steps, minlength=moves.size) - 1.0)
    return float(fronts @ fronts)


def _other_orders(moves: Moves) -> Iterator[Ints]:
    """A sweep from one end, which suits grids, then branch by branch, which suits trees."""
    degrees, is_last = _degrees(moves), hubs(moves)
    is_last[0] = True
    rest, last = np.flatnonzero(~is_last), np.flatnonzero(is_last)[::-1]
    yield np.append(rest[csgraph.reverse_cuthill_mckee(moves.among(rest).graph())], last)
    # SciPy's search rescans a state's neighbours on each return to it.
    if degrees @ degrees < MAX_FILL:
        yield csgraph.depth_first_order(moves.flipped().graph(), 0, return_predecessors=False)[::-1]
