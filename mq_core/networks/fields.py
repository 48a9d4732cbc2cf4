"""Checks of the lists that describe a network. Each message names the station, link or call type."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from .._checks import Floats, frozen, non_negative, whole
from ..errors import ModelError


def listed(values: Any, name: str, count: int | None = None, noun: str = "") -> list[Any]:
    """`values` as a list that is not empty and, given a `count`, has one entry per `noun`."""
    if isinstance(values, str | bytes | dict | set) or not np.iterable(values):
        raise ModelError(f"The {name} must be a list, not {values!r:.40}.")
    entries = list(values)
    if count is not None and len(entries) != count:
        raise ModelError(f"The {name} need one entry per {noun}: {count}, not {len(entries)}.")
    if not entries:
        raise ModelError(f"The list of {name} is empty.")
    return entries


def labels(names: Iterable[Any] | None, count: int, noun: str) -> tuple[str, ...]:
    """What messages call each thing: its name in quotes, or else its index."""
    if names is None:
        return tuple(f"{noun} {index}" for index in range(count))
    return tuple(f"{noun} “{name}”" for name in listed(names, f"{noun} names", count, noun))


def each(
    values: Any, name: str, places: Sequence[str], noun: str, check: Callable[[Any, str], float]
) -> Floats:
    """One checked number per place, read-only."""
    entries = listed(values, f"{name}s", len(places), noun)
    checked = [check(value, f"{name} of {place}") for value, place in zip(entries, places, strict=True)]
    return frozen(np.array(checked, dtype=float))


def table(
    rows: Any,
    name: str,
    row_places: Sequence[str],
    column_places: Sequence[str],
    cell: str,
    check: Callable[[Any, str], float] = non_negative,
) -> Floats:
    """A checked table. `cell` describes an entry, with {row} and {column} for its places."""
    if isinstance(rows, np.ndarray):
        rows = (rows.astype(int) if rows.dtype == bool else rows).tolist()
    lines = listed(rows, name)
    if len(lines) != len(row_places):
        raise ModelError(f"The {name} table needs {len(row_places)} rows, not {len(lines)}.")
    cells = []
    for line, row in zip(lines, row_places, strict=True):
        entries = listed(line, f"{name} of {row}")
        if len(entries) != len(column_places):
            raise ModelError(
                f"The {name} row of {row} needs {len(column_places)} entries, not {len(entries)}."
            )
        pairs = zip(entries, column_places, strict=True)
        cells.append([check(value, cell.format(row=row, column=column)) for value, column in pairs])
    return np.array(cells, dtype=float)


def position(value: Any, count: int, noun: str) -> int:
    index = whole(value, f"{noun} index")
    if index >= count:
        raise ModelError(f"There is no {noun} {index}: they are numbered from 0 to {count - 1}.")
    return index


def settle(model: object, **checked: Any) -> None:
    """Store the checked form of a frozen model's fields."""
    for name, value in checked.items():
        object.__setattr__(model, name, value)
