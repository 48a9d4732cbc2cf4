"""Cutting a chain down to a set of its states."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._checks import Floats, frozen, whole
from ..chains import CTMC
from ..chains.elimination import Weights, balance_weights
from ..chains.model import moves_of
from ..chains.validation import MAX_DENSE_STATES, MAX_SPARSE_STATES, state_indices
from ..errors import ModelError
from ..queues import Queue

_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Truncation:
    """The truncated `chain`, a row of `laws` for each of its closed classes, and π `rescaled` to the set.

    `balanced` says that the rescaled law is stationary: each kept state sends as much flow out of the
    set as it gets back. That always holds if the whole chain is reversible.
    """

    chain: CTMC
    laws: Floats
    rescaled: Floats
    balanced: bool

    @property
    def distance(self) -> float:
        """The total-variation distance from the rescaled law to the farthest of `laws`."""
        return float(np.abs(self.laws - self.rescaled).sum(axis=1).max() / 2)


def boundary(chain: CTMC, keep: Any) -> tuple[int, ...]:
    """The states outside `keep` that one jump from inside can reach."""
    moves = moves_of(chain)
    inside = np.isin(np.arange(moves.size), state_indices(keep, chain.states, "state to keep"))
    return tuple(np.unique(moves.targets[inside[moves.sources] & ~inside[moves.targets]]).tolist())


def truncation(chain: CTMC, keep: Any) -> Truncation:
    """An irreducible chain cut down to `keep`, solved afresh and by rescaling. Laws follow `keep`'s order."""
    moves, kept = moves_of(chain), state_indices(keep, chain.states, "state to keep")
    smaller = chain.truncated(kept)
    if not chain.is_irreducible():
        raise ModelError("The chain is not irreducible. Truncate it to one closed class first.")
    if len(kept) == 1:
        return Truncation(smaller, frozen(np.ones((1, 1))), frozen(np.ones(1)), True)
    # Weights rather than π, which may underflow on the whole of a set far out in the tail.
    weights = balance_weights(moves)
    rescaled = Weights(weights.mantissas[kept], weights.powers[kept]).law()
    inside = np.isin(np.arange(moves.size), kept)
    entering = moves.where(~inside[moves.sources] & inside[moves.targets])
    regained = np.bincount(entering.targets, weights.tilted(entering), moves.size)
    balanced = np.allclose(regained[kept], moves.rates_into(~inside)[kept], rtol=_TOLERANCE, atol=0)
    return Truncation(smaller, frozen(smaller.stationary_laws()), frozen(rescaled), balanced)


def queue_chain(queue: Queue, top: int) -> CTMC:
    """The number in the system as a chain, truncated to 0 … top. A long one is sparse."""
    most = min(whole(top, "largest state"), queue.most_inside)
    lengths = np.arange(whole(most, "largest state", most=MAX_SPARSE_STATES - 1))
    sources = np.ones(len(lengths)) if queue.population is None else queue.population - lengths
    ups, downs = queue.arrival_rate * sources, queue.service_rate * np.minimum(lengths + 1, queue.servers)
    exits = np.append(ups, 0) + np.append(0, downs)
    if len(exits) > MAX_DENSE_STATES:
        return CTMC(sparse.diags_array([downs, -exits, ups], offsets=[-1, 0, 1]))
    return CTMC(np.diag(downs, -1) - np.diag(exits) + np.diag(ups, 1))
