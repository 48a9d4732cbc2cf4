"""The working form of a chain, dense or sparse: a list of its moves."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Moves:
    """Move i leads from sources[i] to another state, targets[i], at the positive rate rates[i]."""

    size: int
    sources: Ints
    targets: Ints
    rates: Floats

    def exit_rates(self) -> Floats:
        return np.bincount(self.sources, self.rates, self.size).astype(float)

    def dense(self) -> Floats:
        matrix = np.zeros((self.size, self.size))
        matrix[self.sources, self.targets] = self.rates
        return matrix

    def graph(self) -> Any:
        order = np.argsort(self.sources, kind="stable")
        starts = np.searchsorted(self.sources[order], np.arange(self.size + 1))
        layout = (self.rates[order], self.targets[order].astype(np.int32), starts.astype(np.int32))
        return sparse.csr_array(layout, shape=(self.size, self.size))

    def flipped(self) -> "Moves":
        return Moves(self.size, self.targets, self.sources, self.rates)

    def where(self, kept: Any) -> "Moves":
        return Moves(self.size, self.sources[kept], self.targets[kept], self.rates[kept])

    def among(self, states: Ints) -> "Moves":
        """The moves within `states`, which are numbered anew in the order given."""
        place = np.full(self.size, -1)
        place[states] = np.arange(len(states))
        sources, targets = place[self.sources], place[self.targets]
        return Moves(len(states), sources, targets, self.rates).where((sources >= 0) & (targets >= 0))

    def rates_into(self, marked: Any) -> Floats:
        """From each state, the total rate of moving to a state that the mask marks."""
        return self.where(marked[self.targets]).exit_rates()

    def reached_from(self, states: Any) -> Any:
        """A mask of the states that can be reached from any of `states`."""
        steps = csgraph.dijkstra(self.graph(), indices=states, unweighted=True, min_only=True)
        return np.isfinite(steps)

    def classes(self) -> tuple[Ints, Any]:
        """Each state's communicating class, numbered by first member, and a mask of the closed classes."""
        count, found = csgraph.connected_components(self.graph(), connection="strong")
        firsts = np.unique(found, return_index=True)[1]
        labels = np.argsort(np.argsort(firsts))[found]
        closed = np.ones(count, dtype=bool)
        origins = labels[self.sources]
        closed[origins[origins != labels[self.targets]]] = False
        return labels, closed
