"""An uploaded log: its columns, and all that has been worked out from them so far."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from mq_core import ModelError, TooLarge

from .rows import MAX_CELLS, MAX_COLUMNS, ROOM_ABOVE, Rows, check_rows, read_rows
from .spellings import is_empty, is_stamp, kind_of
from .stamps import Column

Result = TypeVar("Result")

_MOST_REMEMBERED = 6
_SAMPLE = 120
_NO_ROWS = "There are no rows to read. Give one event or customer to a row."
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|mean|average):?")
_ROLES = {
    "arrival": r"arriv|open|creat|receiv|submit|join|enter|entry|\bin\b|came|ankunft|llegada",
    "start": r"start|begin|began|answer|assign|called|pick|seen|d[ée]but|inicio",
    "departure": r"depart|clos|resolv|finish|\bend|le[af][vt]|exit|\bout\b|done|complet|salida|\bfin\b",
    "gap": r"gap|inter.?(?:arr|val|event)|between|diff|delta|since",
    "time": r"time|stamp|when|date|zeit|heure|hora|^t\b",
    "other": r"\b(?:id|no|nr|number|index|ticket|phone)\b|#|dur|length|wait",
}


@dataclass(frozen=True, eq=False)
class Log:
    """`numbers` holds each row's number in the file, and `skipped` those of other rows, by reason."""

    columns: Sequence[Column]
    numbers: np.ndarray
    skipped: dict[str, np.ndarray]
    notes: Sequence[str]
    _remembered: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def remember(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """The result of `work`, kept for as long as this upload is, among the last few asked for."""
        result = self._remembered.pop(key) if key in self._remembered else work()
        self._remembered[key] = result
        if len(self._remembered) > _MOST_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
        return result

    def is_named(self, column: int, role: str) -> bool:
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", self.columns[column].name).lower()
        return bool(re.search(_ROLES[role], words))

    def likely_events(self) -> int:
        """The column most likely to hold event times or gaps."""
        return self._best(self._of_times() or [0], "arrival", "gap", "time")

    def likely_customers(self) -> tuple[int, int, int | None]:
        """The columns most likely to hold arrivals, departures and service starts."""
        places = self._of_times()
        arrival = self._best(places or [0], "arrival")
        others = [place for place in places if place != arrival] or [arrival]
        named = [place for place in others if self.is_named(place, "departure")]
        unnamed = [place for place in others if not self.is_named(place, "start")] or others
        departure = named[0] if named else unnamed[:2][-1]
        rest = [place for place in others if place not in (arrival, departure)]
        starts = [place for place in rest if self.is_named(place, "start")]
        between = [place for place in rest if arrival < place < departure and not named]
        return arrival, departure, next(iter(starts + between), None)

    def _of_times(self) -> list[int]:
        """Columns of stamps if there are any, else of numbers; counters and the like only as a last resort."""
        kinds = ["date" if column.holds_days else column.kind for column in self.columns]
        stamps = [place for place, kind in enumerate(kinds) if kind in ("moment", "clock")]
        days = [place for place, kind in enumerate(kinds) if kind == "date"]
        numbers = [place for place, kind in enumerate(kinds) if kind == "number"]
        return stamps or days or [place for place in numbers if not self._is_other(place)] or numbers

    def _is_other(self, place: int) -> bool:
        if any(self.is_named(place, role) for role in ("arrival", "departure", "gap")):
            return False
        return self.is_named(place, "other") or (place == 0 and self.columns[0].is_counter)

    def _best(self, places: list[int], *roles: str) -> int:
        return next((place for role in roles for place in places if self.is_named(place, role)), places[0])


def read_log(source: bytes | str) -> Log:
    """Read CSV, TSV, plain text or xlsx. Raises `ModelError` only if it is no table or too large."""
    rows, notes = read_rows(source)
    width = max(map(len, rows), default=0)
    if width > MAX_COLUMNS or width * len(rows) > MAX_CELLS:
        raise TooLarge(f"The limits are {MAX_COLUMNS} columns and {MAX_CELLS:,} cells. Keep only the times.")
    top = _header_row([[cell.strip() for cell in row] for row in rows[:ROOM_ABOVE]])
    header = [" ".join(cell.split()) for cell in rows[top]] if top >= 0 else []
    body = rows[top + 1 :]
    check_rows(len(body))
    is_filled = np.array([bool("".join(row).strip()) for row in body], dtype=bool)
    if not is_filled.any():
        raise ModelError(_NO_ROWS)
    lengths = np.fromiter(map(len, body), int)
    if header and (lengths[is_filled] == len(header) + 1).all() and header[0] and body[-1][-1:] != [""]:
        header, notes = (
            ["", *header],
            [*notes, "The header is one cell short, so the first column has no name."],
        )
    is_long = np.zeros(len(body), dtype=bool)
    for place in np.flatnonzero(lengths > len(header)) if header else ():
        is_long[place] = bool("".join(body[place][len(header) :]).strip())
    is_repeat = np.array([row == rows[top] for row in body]) if header else is_long
    is_total = np.zeros(len(body), dtype=bool)
    is_total[-3:] = [bool(row and _TOTAL.fullmatch(row[0].strip())) for row in body[-3:]]
    kept = is_filled & ~is_long & ~is_repeat & ~is_total
    numbers = np.arange(top + 2, len(rows) + 1)
    skipped = {
        "above the header": np.arange(1, top + 1),
        "empty": numbers[~is_filled],
        "repeats the header": numbers[is_repeat & is_filled],
        "sums up the rows above": numbers[is_total & ~is_long & ~is_repeat],
        "has more cells than the header": numbers[is_long],
    }
    table = np.array([row + [""] * (width - len(row)) for row in body], dtype=object)[kept]
    names = header + [""] * width
    columns = [_column(names[place] or f"Column {place + 1}", cells) for place, cells in enumerate(table.T)]
    used = [column for name, column in zip(names, columns, strict=False) if name or any(column.cells)]
    if is_long.any() and not kept.any():
        raise ModelError(
            f"Every row has more cells than the header in row {top + 1}. If the numbers have decimal commas, "
            "separate the columns with semicolons or tabs."
        )
    if not kept.any():
        raise ModelError(_NO_ROWS)
    return Log(used, numbers[kept], skipped, notes)


def _column(name: str, cells: np.ndarray) -> Column:
    filled = cells[cells.astype(bool)]
    sample = [cell.strip() for cell in filled[:: len(filled) // _SAMPLE + 1]]
    kinds = Counter(kind_of(cell) for cell in sample if not is_empty(cell))
    if kinds["moment"]:
        kinds["moment"] += kinds.pop("date", 0)
    kind, count = max(((k, n) for k, n in kinds.items() if k), key=lambda pair: pair[1], default=(None, 0))
    return Column(name, cells, kind if 3 * count > kinds.total() else None)


def _header_row(rows: Rows) -> int:
    """The fullest row of words above the data, and the last of those; −1 if there is none."""
    filled = [sum(map(bool, row)) for row in rows]
    stamps = [sum(map(is_stamp, row)) for row in rows]
    if not any(stamps):
        return filled.index(max(filled)) if any(filled) else -1
    usual = np.median([count for count in stamps if count])
    width = np.median([count for count, found in zip(filled, stamps, strict=True) if found])
    best = -1
    for place, row in enumerate(rows):
        if not stamps[place] and 2 * filled[place] > width and not all(map(is_empty, row)):
            best = place if best < 0 or filled[place] >= filled[best] else best
        # A title may hold a date, but stamps under a header, or in two rows running, are data.
        elif stamps[place] >= usual and (best >= 0 or min(stamps[place : place + 2]) >= usual):
            break
    return best
