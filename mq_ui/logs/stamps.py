"""A column of stamps, taken apart into days, times of day and offsets."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from mq_core._checks import Floats

from .cells import Cells
from .spellings import NUMERIC_DATE, is_worded_date, split_stamp

DAY = 86_400
ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}

_LEAP_YEAR = 2000
_LONGEST = 80
_DATES_AT_ONCE = 5000
_NO_DATE = "?"  # Stands for every text that is in a date's place but is none.


@dataclass(frozen=True, eq=False)
class Split:
    """A column of stamps taken apart. `codes` numbers the distinct dates, with 0 for none.

    `calendars` gives each code's day under each order of day and month. NaN marks a missing part.
    """

    codes: np.ndarray
    calendars: dict[str, Floats]
    clock: Floats
    offset: Floats

    @property
    def is_undated(self) -> np.ndarray:
        return self.codes == 0

    def days(self, order: str) -> Floats:
        """Each row's day, counted from 1970."""
        return self.calendars[order][self.codes]


def split_cells(cells: Cells, spell: Callable[[str], str] | None) -> Split:
    known = {"": 0, _NO_DATE: 1}

    def code_of(date: str) -> int:
        if date not in known and (NUMERIC_DATE.fullmatch(date) or is_worded_date(date)):
            known[date] = len(known)
        return known.get(date, 1)

    def one_by_one(texts: np.ndarray) -> list[np.ndarray]:
        places, distinct = pd.factorize(texts)
        dates, clocks, offsets = zip(*(split_stamp(text[:_LONGEST]) for text in distinct), strict=True)
        parts = np.array(list(map(code_of, dates))), np.array(clocks, float), np.array(offsets, float)
        return [part[places] for part in parts]

    blocks = []
    for block in filter(None, cells.blocks()):
        texts = np.array(list(map(spell, block)) if spell else block, dtype=object)
        codes, (clock, offset) = np.zeros(len(texts), int), _iso_clocks(texts)
        is_plain = ~np.isnan(clock)
        places, dates = pd.factorize(texts[is_plain].astype("U10").astype(object))
        codes[is_plain] = np.array(list(map(code_of, dates)), int)[places]
        if not is_plain.all():
            codes[~is_plain], clock[~is_plain], offset[~is_plain] = one_by_one(texts[~is_plain])
        blocks.append((codes, clock, offset))
    codes, clock, offset = map(np.concatenate, zip(*blocks, strict=True))
    return Split(
        codes.astype(np.min_scalar_type(len(known))), _calendars(list(known)), *map(_slim, (clock, offset))
    )


def _iso_clocks(texts: np.ndarray) -> tuple[Floats, Floats]:
    """The clocks and offsets of stamps such as 2024-03-14 09:30:00 and 2024-03-14T09:30:00+01:00; else NaN."""
    letters, offset = _letters(texts), np.full(len(texts), np.nan)
    letters[letters[:, 10] == ord("T"), 10] = ord(" ")
    in_range = (letters >= _letters("0000-00-00 00:00:00")) & (letters <= _letters("9999-99-99 29:59:59"))
    clock = (letters[:, 11:19] - ord("0")) @ np.array([36_000, 3600, 0, 600, 60, 0, 10, 1])
    fits = in_range[:, :19].all(axis=1) & (clock < DAY)
    has_zone = fits & np.isin(letters[:, 19], list(b"Z+-"))
    offset[has_zone] = [_offset_of(text[19:_LONGEST]) for text in texts[has_zone]]
    return np.where(fits & (in_range[:, 19] | ~np.isnan(offset)), clock, np.nan), offset


@lru_cache(maxsize=64)
def _offset_of(zone: str) -> float:
    date, _, offset = split_stamp(f"2000-01-01 00:00:00{zone}")
    return offset if date == "2000-01-01" and offset is not None else np.nan


def _letters(texts: np.ndarray | str) -> np.ndarray:
    """The code points of each text's first 20 letters, with zeros after its end."""
    return np.array(texts, dtype="U20", ndmin=1).view(np.int32).reshape(-1, 20)


def _slim(values: Floats) -> Floats:
    """Values that are all alike, as offsets mostly are, take no room."""
    is_constant = np.isnan(values).all() or (values == values[0]).all()
    return np.broadcast_to(values[0], values.shape) if is_constant else values


def _calendars(dates: list[str]) -> dict[str, Floats]:
    days: dict[str, list[Floats]] = {order: [] for order in ORDERS}
    for start in range(0, len(dates), _DATES_AT_ONCE):
        some = dates[start : start + _DATES_AT_ONCE]
        worded = _worded_days(some)
        fields = [found and found.group(1, 3, 4) for found in map(NUMERIC_DATE.fullmatch, some)]
        for order in ORDERS:
            days[order].append(np.fmax(worded, _numeric_days(fields, order)))
    return {order: np.concatenate(pieces) for order, pieces in days.items()}


def _numeric_days(fields: Sequence[tuple[str, ...] | None], order: str) -> Floats:
    texts = []
    for field in fields:
        named = dict(zip("ymd" if len(field[0]) == 4 else order, field, strict=True)) if field else {}
        year = named.get("y", "")
        century = ("20" if year < "69" else "19") if len(year) == 2 else ""
        texts.append(f"{century}{year}-{named['m']}-{named['d']}" if len(year) in (2, 4) else "")
    return _as_days(pd.to_datetime(texts, format="%Y-%m-%d", errors="coerce"))


def _worded_days(dates: list[str]) -> Floats:
    """Dates with the month as a word. Those with no year, as system logs write them, share one."""
    places = [place for place, date in enumerate(dates) if is_worded_date(date)]
    year = _LEAP_YEAR + (not any(re.fullmatch(r"(?i)feb\w* +29|29\W+feb\w*", date) for date in dates))
    texts = [dates[place] + ("" if re.search(r"\d\D+\d", dates[place]) else f" {year}") for place in places]
    days = np.full(len(dates), np.nan)
    days[places] = _as_days(pd.to_datetime(texts, format="mixed", dayfirst=True, errors="coerce"))
    return days


def _as_days(dates: pd.DatetimeIndex) -> Floats:
    days = dates.to_numpy().astype("datetime64[D]").astype(float)
    return np.where(dates.isna() | (np.abs(days) > 100_000), np.nan, days)
