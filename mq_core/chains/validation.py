"""From what a user passes to a chain's moves and labels, with errors that name the row."""

import numbers
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from .._checks import Floats, Ints, numbers_in, whole, within_limit
from ..errors import ModelError
from .moves import Moves

MAX_DENSE_STATES = 3000
MAX_SPARSE_STATES = 250_000
_ROUNDING = 1e-9

Labels = tuple[Any, ...]


def read_generator(generator: Any, states: Any) -> tuple[Moves, Labels]:
    moves, diagonal, labels = _read_square(generator, "generator", states)
    if (move := _first(moves.rates < 0)) is not None:
        raise ModelError(f"The rate {_route(moves, move, labels)}. Only the diagonal can be negative.")
    exits = moves.exit_rates()
    if (row := _first(np.isinf(exits))) is not None:
        raise ModelError(f"The rates in row {quoted(labels[row])} add up to more than a float can hold.")
    if (row := _first(np.abs(exits / 2 + diagonal / 2) > _tolerance(generator) * exits / 2)) is not None:
        raise ModelError(
            f"Row {quoted(labels[row])} of the generator adds up to {float(exits[row]) + float(diagonal[row]):.6g}, "
            f"not 0. Its diagonal entry should be {0 - exits[row]:.12g}."
        )
    return moves, labels


def read_jump_chain(jump_matrix: Any, exit_rates: Any, states: Any) -> tuple[Moves, Labels]:
    jumps, diagonal, labels = _read_square(jump_matrix, "jump matrix", states)
    exits = numbers_in(exit_rates, "exit rates")
    if exits.shape != (jumps.size,):
        raise ModelError(f"The exit rates must be a list of {jumps.size} numbers, one for each state.")
    if (row := _first(~(np.isfinite(exits) & (exits >= 0)))) is not None:
        raise ModelError(
            f"The exit rate of state {quoted(labels[row])} must be finite and not negative; it is {exits[row]:g}."
        )
    if (move := _first(jumps.rates < 0)) is not None:
        raise ModelError(f"The chance of jumping {_route(jumps, move, labels)}. It cannot be negative.")
    if (row := _first((diagonal < 0) | ((diagonal > 0) & (exits > 0)))) is not None:
        raise ModelError(
            f"Row {quoted(labels[row])} of the jump matrix has {diagonal[row]:g} on the diagonal, but a jump "
            "always leads to another state. For a state that is never left, set the exit rate to 0."
        )
    sums = jumps.exit_rates() + diagonal
    blank = (sums == 0) & (exits == 0)
    if (row := _first(~blank & (np.abs(sums - 1) > _tolerance(jump_matrix)))) is not None:
        raise ModelError(f"Row {quoted(labels[row])} of the jump matrix adds up to {sums[row]:.12g}, not 1.")
    rates = jumps.rates / sums[jumps.sources] * exits[jumps.sources]
    return Moves(jumps.size, jumps.sources, jumps.targets, rates).where(rates > 0), labels


def state_index(state: Any, labels: Labels, name: str) -> int:
    """A number is always a position, counting from 0; a text is a label."""
    if isinstance(state, str):
        if state not in labels:
            raise ModelError(f"The {name} {quoted(state)} is not one of the chain's states.")
        return labels.index(state)
    index = whole(state, name)
    if index >= len(labels):
        raise ModelError(f"The {name} is {index}, but the states are numbered 0 to {len(labels) - 1}.")
    return index


def state_indices(states: Any, labels: Labels, name: str) -> Ints:
    """One state or several, in the order given and without repeats."""
    if isinstance(states, np.ndarray):
        states = states.tolist()
    if isinstance(states, str | numbers.Number) or not isinstance(states, Iterable):
        states = [states]
    indices = list(dict.fromkeys(state_index(state, labels, name) for state in states))
    return np.array(sorted(indices) if isinstance(states, set | frozenset) else indices, dtype=np.int64)


def state_pairs(pairs: Any, labels: Labels) -> Ints:
    try:
        ends = [end for source, target in pairs for end in (source, target)]
    except (TypeError, ValueError):
        raise ModelError("The moves must be a list of pairs of states, such as [(0, 1)].") from None
    return np.array([state_index(end, labels, "state") for end in ends], dtype=np.int64).reshape(-1, 2)


def read_law(law: Any, labels: Labels) -> Floats:
    chances = numbers_in(law, "initial law")
    if chances.shape != (len(labels),):
        raise ModelError(f"The initial law must be a list of {len(labels)} chances, one for each state.")
    if (state := _first(~((chances >= 0) & (chances <= 1 + _ROUNDING)))) is not None:
        raise ModelError(
            f"The initial law gives state {quoted(labels[state])} the chance {chances[state]:g}, outside 0 to 1."
        )
    if abs(chances.sum() - 1) > _tolerance(law):
        raise ModelError(f"The initial law adds up to {chances.sum():.12g}, not 1.")
    return chances / chances.sum()


def quoted(label: object) -> str:
    return f"“{label:.40}”" if isinstance(label, str) else str(label)


def _read_square(matrix: Any, name: str, states: Any) -> tuple[Moves, Floats, Labels]:
    """The non-zero entries off the diagonal, still of any sign; the diagonal; and the labels."""
    is_sparse = sparse.issparse(matrix)
    if (
        not is_sparse
        and isinstance(matrix, list | tuple | np.ndarray)
        and getattr(matrix, "shape", None) != ()
    ):
        within_limit(len(matrix), MAX_DENSE_STATES, "Unless the matrix is sparse, the number of states")
    table = matrix if is_sparse else numbers_in(matrix, name)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.shape[0]:
        found = f"; it is {table.shape[0]} by {table.shape[1]}" if table.ndim == 2 else ""
        raise ModelError(f"The {name} must be a square table with a row and a column for each state{found}.")
    size = table.shape[0]
    within_limit(size, MAX_SPARSE_STATES, "The number of states")
    labels = _read_labels(states, size)
    if is_sparse:
        listed = sparse.csr_array(table, copy=True)
        listed.sum_duplicates()
        listed = listed.tocoo()
        rows, columns, values = listed.row, listed.col, numbers_in(listed.data, name)
    else:
        rows, columns = np.nonzero(table)
        values = table[rows, columns]
    entries = Moves(size, rows.astype(np.int64), columns.astype(np.int64), values)
    if (entry := _first(~np.isfinite(values))) is not None:
        raise ModelError(f"The {name} must be finite, but its entry {_route(entries, entry, labels)}.")
    return entries.where((rows != columns) & (values != 0)), table.diagonal().astype(float), labels


def _read_labels(states: Any, size: int) -> Labels:
    if states is None:
        return tuple(range(size))
    try:
        labels = tuple(states.tolist() if isinstance(states, np.ndarray) else states)
        distinct = len(set(labels))
    except TypeError:
        raise ModelError("The states must be a list of labels, such as texts, numbers or tuples.") from None
    if len(labels) != size:
        raise ModelError(f"There are {len(labels)} labels for {size} states.")
    if distinct < size:
        repeated = Counter(labels).most_common(1)[0][0]
        raise ModelError(f"Two states are called {quoted(repeated)}. Give each its own label.")
    return labels


def _tolerance(values: Any) -> float:
    return 1e-6 if getattr(values, "dtype", None) == np.float32 else _ROUNDING


def _first(faults: Any) -> int | None:
    return int(faults.argmax()) if faults.any() else None


def _route(moves: Moves, index: int, labels: Labels) -> str:
    source, target = labels[moves.sources[index]], labels[moves.targets[index]]
    return f"from {quoted(source)} to {quoted(target)} is {moves.rates[index]:g}"
