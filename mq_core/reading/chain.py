"""From a square of numbers to a chain: checking that it is a generator, and offering mends if not."""

import re

import numpy as np

from .._checks import Floats
from ..chains import CTMC
from ..errors import TooLarge
from .cells import is_blank, is_word, rounding_of
from .layout import Labels, Layout, counts_up, lay_out
from .mends import Mendable, Mends
from .splitting import Grid
from .table import find_layout, numbers_in, open_source
from .transitions import MAX_STATES, arrow_moves, as_matrix, could_be_list, listed_moves, literal_moves

_TOLERANCE = 1e-9
_MOST_ROUNDING = 0.01
_AS_LIST = {"list": "Read each row as from, to, rate"}
_AS_JUMPS = "as jump chances, at one step per unit of time"


def read_chain(source: str | bytes, *, mend: str | None = None) -> CTMC:
    """Read a generator or a list of transitions: typed, printed by a program, or saved as a file.

    Input that is ambiguous or wrong raises `Mendable`; pass one of its `mends` back as `mend`.
    """
    mends = Mends.named(mend)
    opened = open_source(source, mends)
    if isinstance(opened, str) and (moves := literal_moves(opened) or arrow_moves(opened)):
        layout, factor = as_matrix(moves, mends), 1.0
    else:
        layout, factor = find_layout(opened, lambda grid: _square(grid, mends), square=True)
    layout = _with_one_set_of_names(layout, mends)
    if "transpose" in mends:
        layout = layout.transposed()
    values = numbers_in(layout, factor, mends)
    rates = np.nan_to_num(values)
    np.fill_diagonal(rates, 0)
    if (rates < 0).any():
        raise _negative_rate(layout, rates, mends)
    rounding = abs(factor) * np.array([[rounding_of(c) if c else 0 for c in row] for row in layout.cells])
    if "diagonal" not in mends:
        _check_sums(layout, values, rounding, mends)
    return CTMC(rates - np.diag(rates.sum(axis=1)), states=layout.row_labels)


def _square(grid: Grid, mends: Mends) -> Layout:
    if (moves := listed_moves(grid, mends)) is not None:
        return as_matrix(moves, mends)
    layout = lay_out(grid, mends, square=True)
    height, width = len(layout.cells), len(layout.cells[0])
    if min(height, width) > MAX_STATES:
        raise TooLarge(f"This has {height:,} states; the limit is {MAX_STATES}.")
    if height == width:
        return layout
    options = dict(_AS_LIST) if could_be_list(layout) else {}
    if height == width + 1:
        if "no-diagonal" in mends:
            return Layout(
                [[*row[:at], "", *row[at:]] for at, row in enumerate(layout.cells)], layout.row_labels
            )
        if not any(is_word(cell) or is_blank(cell[:1].strip(".")) for row in layout.cells for cell in row):
            options["no-diagonal"] = "The diagonal was left out"
    raise mends.ask(
        f"This has {height} row{'s' * (height > 1)} and {width} column{'s' * (width > 1)}, "
        "but a generator has one row and one column per state.",
        options,
    )


def _with_one_set_of_names(layout: Layout, mends: Mends) -> Layout:
    """Rows and columns named alike, with the columns in the rows' order."""
    rows, columns, cells = layout.row_labels, layout.column_labels, layout.cells
    if rows and columns and "row-names" not in mends:
        row_keys, column_keys = _keys(rows), _keys(columns)
        if sorted(row_keys) == sorted(column_keys) and len(set(row_keys)) == len(rows):
            order = [column_keys.index(key) for key in row_keys]
            cells = [[row[place] for place in order] for row in cells]
        elif counts_up(rows) and not counts_up(columns):
            rows = columns
        elif set(row_keys) & set(column_keys) and row_keys != column_keys and not counts_up(columns):
            odd = next(
                name
                for name, key in zip((*rows, *columns), row_keys + column_keys, strict=True)
                if not row_keys.count(key) == column_keys.count(key) == 1
            )
            raise mends.ask(
                f"“{odd:.30}” does not name exactly one row and one column.",
                {"row-names": "Use the rows' names for the columns too, in order"},
            )
    names: Labels = rows or columns
    return Layout(cells, names, names)


def _keys(names: tuple[str, ...]) -> list[str]:
    """Names as compared: without "from" or "to", and without case unless that tells them apart."""
    bare = [re.sub(r"(?i)^(?:from|to)[ _:]+", "", name) for name in names]
    folded = [name.casefold() for name in bare]
    return folded if len(set(folded)) == len(set(bare)) else bare


def _negative_rate(layout: Layout, rates: Floats, mends: Mends) -> Mendable:
    row, column = np.argwhere(rates < 0)[0]
    return mends.ask(
        f"In {layout.place(row, column)}: the rate is {rates[row, column]:g}. "
        "Only the diagonal of a generator can be negative.",
        {},
    )


def _check_sums(layout: Layout, values: Floats, rounding: Floats, mends: Mends) -> None:
    """Rows must sum to 0 where their diagonal is given; with the mend "jump", to 1."""
    filled = np.nan_to_num(values)
    are_chances = (filled >= 0).all()
    fits = _sums_to(0, filled, rounding) | np.isnan(values.diagonal())
    is_jump_matrix = are_chances and _sums_to(1, filled, rounding).all()
    if fits.all() or (is_jump_matrix and "jump" in mends):
        return
    recompute = {"diagonal": "Keep the other entries and recompute the diagonal"}
    if could_be_list(layout):
        recompute |= _AS_LIST
    if is_jump_matrix:
        raise mends.ask(
            "Each row sums to 1, so this looks like a jump matrix. The rows of a generator sum to 0.",
            {"jump": f"Read it {_AS_JUMPS}"},
        )
    if _sums_to(0, filled.T, rounding.T).all():
        raise mends.ask(
            "The columns sum to 0, not the rows. Here row x, column y is the rate from x to y.",
            {"transpose": "Transpose it"} | recompute,
        )
    if are_chances and _sums_to(1, filled.T, rounding.T).all():
        raise mends.ask(
            "Each column sums to 1, so this looks like a transposed jump matrix.",
            {"transpose+jump": f"Transpose it and read it {_AS_JUMPS}"} | recompute,
        )
    row = int(np.argmin(fits))
    wanted = 0.0 - np.delete(filled[row], row).sum()
    raise mends.ask(
        f"The diagonal in {layout.place(row)} is {filled[row, row]:.10g}, but it must be {wanted:.10g} "
        "for the row to sum to 0.",
        recompute,
    )


def _sums_to(total: int, values: Floats, rounding: Floats) -> np.ndarray:
    """For each row, whether it has this sum as far as its printed digits can tell."""
    size = np.abs(values).sum(axis=1)
    slack = np.minimum(0.999 * rounding.sum(axis=1), _MOST_ROUNDING * size)
    return np.abs(values.sum(axis=1) - total) <= slack + _TOLERANCE * size
