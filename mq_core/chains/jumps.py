"""The jump chain: the states a chain visits, with the times left out."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph

from .._checks import Floats, array, whole, within_limit
from ..errors import ModelError
from .model import CTMC, moves_of
from .transient import MAX_RESULT_SIZE
from .validation import state_index


def visit_laws(chain: CTMC) -> Floats:
    """The jump chain's stationary laws, π̃_x ∝ π_x q_x, in the order of `chain.stationary_laws()`."""
    visits = chain.stationary_laws() * np.where(chain.exit_rates > 0, chain.exit_rates, 1)
    return visits / visits.sum(axis=1, keepdims=True)


def mean_stay(chain: CTMC, start: int | str = 0) -> float:
    """A time scale for a path from `start`: the long-run mean time between jumps.

    If every such path is absorbed, it is the plain mean of the stays on the way, or 1 if there are none.
    """
    first = state_index(start, chain.states, "starting state")
    rates = chain.exit_rates
    if not chain.is_irreducible():
        rates = rates * moves_of(chain).reached_from([first])
    if pace := (chain.stationary_laws() @ rates).max():
        return float(1 / pace)
    return float(np.mean(1 / rates[rates > 0])) if rates.any() else 1.0


def jump_chain_powers(chain: CTMC, steps: int, start: int | str = 0) -> Floats:
    """The law of the jump chain after 0, 1, …, `steps` jumps, a row for each."""
    count, size = whole(steps, "number of steps") + 1, len(chain.states)
    within_limit(count * max(size, 50), MAX_RESULT_SIZE, "The size of the result")
    laws = np.zeros((count, size))
    laws[0, state_index(start, chain.states, "starting state")] = 1
    for step in range(1, count):
        laws[step] = laws[step - 1] @ chain.jump_matrix
    return laws


def period(chain: CTMC, state: int | str = 0) -> int:
    """The greatest common divisor of the numbers of jumps in which `state` can be regained.

    It is 1 for an absorbing state, and 0 for one that is never regained.
    """
    index = state_index(state, chain.states, "state")
    if chain.exit_rates[index] == 0:
        return 1
    members = next(group.states for group in chain.classes() if index in group.states)
    moves = moves_of(chain).among(np.array(members))
    depths = csgraph.dijkstra(moves.graph(), indices=0, unweighted=True).astype(int)
    return int(np.gcd.reduce(depths[moves.sources] + 1 - depths[moves.targets]))


def total_variation(laws: ArrayLike, other: ArrayLike) -> Floats:
    """½ Σ |laws − other| over the last axis: the most by which two laws differ on any event."""
    one, two = array(laws, "laws"), array(other, "other law")
    if not one.ndim or one.shape[-1:] != two.shape[-1:]:
        raise ModelError("The two laws must be over the same number of states.")
    return np.abs(one - two).sum(axis=-1) / 2
