"""Nested dissection: cut a flat chain in two, then each half, and so on, and eliminate the cuts last.

A sweep across a grid of n states has a front of √n all the way, and costs n². Here only the few long cuts have
such a front, and the cost is that of handling the n states at all.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .._checks import Ints
from ..errors import TooLarge
from .fronts import BLOCK, Order
from .moves import Moves
from .ordering import hubs

MAX_DISSECTION_WORK = 4e10
_LARGEST_LEAF = 2 * BLOCK


def dissect(moves: Moves, last: int) -> Order:
    """An order that ends with `last`. Raises `TooLarge` if no short cuts are found."""
    size, is_placed = moves.size, hubs(moves)
    is_placed[last] = True
    links = (moves.graph() + moves.flipped().graph()).tocoo()
    sources, targets = links.row, links.col
    # The states of a part share its number, and its halves get the next two on the level below: 2p and 2p + 1.
    parts, waiting = np.where(is_placed, 0, 1), np.flatnonzero(~is_placed)
    borders, work = np.zeros((2, 0), dtype=np.int64), float(is_placed.sum()) ** 3
    while len(waiting):
        inside, onward = ~is_placed[sources], ~is_placed[targets]
        borders = np.hstack([borders, [sources[inside & ~onward], targets[inside & ~onward]]])
        borders = borders[:, ~is_placed[borders[0]]]
        sources, targets = sources[inside & onward], targets[inside & onward]
        swept = _end_to_end(size, sources, targets, waiting)
        swept = swept[np.argsort(parts[swept], kind="stable")]
        sizes = np.bincount(parts[swept])
        is_far, is_cut = np.zeros((2, size), dtype=bool)
        is_far[swept] = np.arange(len(swept)) >= np.repeat(sizes.cumsum() - sizes // 2, sizes)
        is_cut[targets[is_far[targets] & ~is_far[sources]]] = True
        is_cut[swept] |= np.repeat(sizes <= _LARGEST_LEAF, sizes)
        cut, waiting = swept[is_cut[swept]], swept[~is_cut[swept]]
        lengths = np.bincount(parts[cut], minlength=len(sizes))
        around = np.bincount(np.unique(parts[borders[0]] * size + borders[1]) // size, minlength=len(sizes))
        work += float(lengths @ (lengths / 2 + around) ** 2)
        if work > MAX_DISSECTION_WORK:
            raise TooLarge(f"The {size:,} states are too widely linked to be cut apart.")
        is_placed[cut], parts[waiting] = True, 2 * parts[waiting] + is_far[waiting]
    return _halves_first(parts, last)


def _halves_first(parts: Ints, last: int) -> Order:
    """Each part's two halves, one after the other, then its cut. So few fronts wait at any time."""
    levels = np.frexp(parts)[1]
    right_ends = (parts + 1) << (levels.max() - levels)
    states = np.lexsort([np.arange(len(parts)) == last, -levels, right_ends])
    firsts = np.flatnonzero(np.diff(parts[states[:-1]], prepend=-1))
    places = np.arange(len(parts) - 1) - np.repeat(firsts, np.diff(firsts, append=len(parts) - 1))
    return Order(states, np.flatnonzero(places % BLOCK == 0))


def _end_to_end(size: int, sources: Ints, targets: Ints, states: Ints) -> Ints:
    """`states`, one connected piece after another, each by distance from a far end. Links are sorted and two-way."""
    offsets = np.append(0, np.bincount(sources, minlength=size).cumsum())

    def entered_at(seeds: Ints) -> Any:
        """The graph with one more node, which leads to the seeds."""
        ends = np.append(targets, seeds).astype(np.int32)
        rows = np.append(offsets, len(ends)).astype(np.int32)
        return sparse.csr_array((np.ones(len(ends)), ends, rows), shape=(size + 1, size + 1))

    count, pieces = csgraph.connected_components(entered_at(states[:0]), connection="strong")
    for _ in range(2):
        lasts = np.full(count, -1)
        np.maximum.at(lasts, pieces[states], np.arange(len(states)))
        graph = entered_at(states[lasts[lasts >= 0]])
        states = csgraph.breadth_first_order(graph, size, return_predecessors=False)[1:]
    return states[np.argsort(pieces[states], kind="stable")]
