"""The order in which to eliminate states, and the cost of it.

The front is the set of states that remain and have an eliminated neighbour. Elimination links them
all, so time grows with the square of its size. State 0 is never eliminated and comes last.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csgraph

from .._checks import Ints
from ..errors import TooLarge
from .moves import Moves
from .validation import MAX_DENSE_STATES

MAX_FILL = 60_000_000
MAX_ELIMINATION_WORK = 4e10
_NARROW = 32
_HUB_DEGREE = 100


def elimination_order(moves: Moves) -> Ints:
    """Every state must lead to state 0."""
    # Farthest first leaves each state one of its own moves to leave by, so no pivot underflows.
    best = csgraph.breadth_first_order(moves.flipped().graph(), 0, return_predecessors=False)[::-1]
    if moves.size <= MAX_DENSE_STATES + 1:
        return best
    fronts = _front_sizes(moves, best)
    if fronts.max() > _NARROW:
        for order in _other_orders(moves):
            if (sizes := _front_sizes(moves, order)) @ sizes < 0.8 * fronts @ fronts:
                best, fronts = order, sizes
    if fronts.sum() > MAX_FILL or fronts @ fronts > MAX_ELIMINATION_WORK:
        raise TooLarge(
            f"The {moves.size:,} states are too widely linked: solving would tie {fronts.max():,.0f} of them "
            f"together at once. Ladders, trees and flat grids fit, and so do any {MAX_DENSE_STATES:,} states."
        )
    return best


def entry_steps(ordered: Moves) -> Ints:
    """For each state, the first step of the elimination that involves it."""
    steps = np.arange(ordered.size)
    np.minimum.at(steps, ordered.sources, ordered.targets)
    np.minimum.at(steps, ordered.targets, ordered.sources)
    return steps


def _front_sizes(moves: Moves, order: Ints) -> np.ndarray:
    entered = np.bincount(entry_steps(moves.among(order)), minlength=moves.size)
    return np.cumsum(entered - 1.0)


def _other_orders(moves: Moves) -> Iterator[Ints]:
    """A sweep from one end, which suits grids, then branch by branch, which suits trees."""
    degrees = np.bincount(np.append(moves.sources, moves.targets), minlength=moves.size)
    # A state linked to very many, such as the one a reset leads to, would hide the shape of the rest.
    is_last = degrees > max(_HUB_DEGREE, 10 * degrees.mean())
    is_last[0] = True
    rest, last = np.flatnonzero(~is_last), np.flatnonzero(is_last)[::-1]
    yield np.append(rest[csgraph.reverse_cuthill_mckee(moves.among(rest).graph())], last)
    # SciPy's search rescans a state's neighbours on each return to it.
    if degrees @ degrees < MAX_FILL:
        yield csgraph.depth_first_order(moves.flipped().graph(), 0, return_predecessors=False)[::-1]
