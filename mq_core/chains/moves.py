"""The working form of a chain, dense or sparse: a list of its moves."""

import math
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._checks import Floats, Ints

_FEW_MOVES = 1000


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
        shape, targets = (self.size, self.size), self.targets.astype(np.int32)
        if len(targets) > _FEW_MOVES:
            return sparse.csr_array((self.rates, (self.sources.astype(np.int32), targets)), shape=shape)
        # SciPy's own conversion has a fixed cost, which outweighs all else on a small chain.
        order = np.lexsort((targets, self.sources))
        rows = self.sources[order].searchsorted(np.arange(self.size + 1)).astype(np.int32)
        graph = sparse.csr_array((self.rates[order], targets[order], rows), shape=shape)
        graph.sum_duplicates()
        return graph

    def flipped(self) -> "Moves":
        return Moves(self.size, self.targets, self.sources, self.rates)

    def where(self, kept: Any) -> "Moves":
        return Moves(self.size, self.sources[kept], self.targets[kept], self.rates[kept])

    def among(self, states: Ints) -> "Moves":
        """The moves within `states`, which are numbered anew in the order given."""
        place = np.full(self.size, -1)
        place[states] = np.arange(len(states))
        sources, targets = place[self.sources], place[self.targets]
        moves = Moves(len(states), sources, targets, self.rates)
        return moves if len(states) == self.size else moves.where((sources >= 0) & (targets >= 0))

    def joined(self, sources: Ints, targets: Ints, rates: Floats) -> "Moves":
        """With further moves, none of which it has already."""
        pairs = zip((self.sources, self.targets, self.rates), (sources, targets, rates), strict=True)
        return Moves(self.size, *(np.append(own, further) for own, further in pairs))

    def merged(self) -> "Moves":
        """Sorted, with the rates of like moves added up, and without those of rate 0."""
        graph = self.graph()
        graph.eliminate_zeros()
        sources = np.repeat(np.arange(self.size), np.diff(graph.indptr))
        return Moves(self.size, sources, graph.indices.astype(np.int64), graph.data)

    def drained(self, leaks: Floats) -> "Moves":
        """With a new state 0 in front, which each state x enters at the rate leaks[x]."""
        leaky = np.flatnonzero(leaks)
        shifted = Moves(self.size + 1, self.sources + 1, self.targets + 1, self.rates)
        return shifted.joined(leaky + 1, np.zeros_like(leaky), leaks[leaky])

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


class Walker:
    """Steps of the jump chain, one for each uniform number. An absorbing state repeats.

    The moves must be sorted by source.
    """

    def __init__(self, moves: Moves) -> None:
        self._moves = moves
        self._starts = np.searchsorted(moves.sources, np.arange(moves.size + 1))
        self._rows: list[tuple[list[float], list[int]] | None] = [None] * moves.size

    def walk(self, state: int, uniforms: Floats) -> Ints:
        """`state`, then the state after each step."""
        rows, visited = self._rows, [state]
        for uniform in uniforms.tolist():
            bounds, targets = rows[state] or self._row(state)
            state = targets[bisect(bounds, uniform)]
            visited.append(state)
        return np.array(visited, dtype=np.int64)

    def _row(self, state: int) -> tuple[list[float], list[int]]:
        own = slice(self._starts[state], self._starts[state + 1])
        sums = self._moves.rates[own].cumsum()
        row = (sums[:-1] / sums[-1:]).tolist(), self._moves.targets[own].tolist() or [state]
        self._rows[state] = row
        return row


def usual_states(moves: Moves, starts: Iterable[int] = (0,)) -> list[int]:
    """For each start, the state that a short walk from it visits most. A solver is quickest if it ends there."""
    walker, steps = Walker(moves.merged()), np.random.default_rng(0).random(40 * math.isqrt(moves.size))
    return [int(np.bincount(walker.walk(start, steps)).argmax()) for start in starts]
