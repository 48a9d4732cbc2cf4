"""Several columns on one time axis, and the questions that only the log's owner can answer."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mq_core._checks import Floats
from mq_core.reading.cells import decimal_mark, value_of

from .log import Log
from .midnight import days_passed
from .spellings import split_stamp
from .stamps import DAY, ORDERS, Column, Spelling, possible_orders

SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": float(DAY)}
UNIT_NAMES = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "d": "day"}

_COMMA_MARKS = {"decimal": ",", "thousands": "."}
_UNIT_WORDS = {
    "ms": r"ms|millis(?:econds?)?",
    "s": r"s|secs?|seconds?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "d": r"days?",
}


@dataclass(frozen=True)
class Question:
    """Why the columns cannot be used as they stand. `answers` is {label: {`Spelling` field: value}}."""

    text: str
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@dataclass
class Timeline:
    """A row of `times` per column, NaN where a cell was not read; in seconds unless they are bare numbers.

    `doubts` names the fields of `Spelling` that matter for this log.
    """

    times: list[Floats] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: set[str] = field(default_factory=set)
    question: Question | None = None


def timeline(log: Log, columns: Sequence[Column], spelling: Spelling, are_gaps: bool = False) -> Timeline:
    """The first column sets the day for times of day in the others."""
    for column in columns:
        if column.kind is None:
            found = f"It starts with “{column.example:.30}”" if column.example else "It is empty"
            text = (
                f"“{column.name:.30}” does not hold times such as 12.5, 09:30 or 2024-03-01 09:30. {found}."
            )
            return Timeline(question=Question(f"{text} Choose another column."))
    numeric = [column for column in columns if column.kind == "number"]
    if len(numeric) == len(columns):
        return _of_numbers(columns, spelling)
    if numeric:
        text = f"“{numeric[0].name:.30}” holds plain numbers, but another chosen column holds dates or clock times."
        return Timeline(question=Question(f"{text} Choose columns that are on one clock."))
    if not are_gaps:
        return _of_stamps(log, columns, spelling)
    if columns[0].kind != "clock":
        text = f"“{columns[0].name:.30}” holds dates, which cannot be gaps."
        return Timeline(question=Question(text, {"Read them as times": {"meaning": "times"}}))
    return Timeline([_clock_of(columns[0])], ["A gap such as 1:30 was read as hours and minutes."])


def _of_numbers(columns: Sequence[Column], spelling: Spelling) -> Timeline:
    marked = [text for column in columns for text in column.marked_numbers()]
    shown = decimal_mark(marked)
    line = Timeline(doubts=set() if shown else {"comma"})
    if mark := shown or _COMMA_MARKS.get(spelling.comma):
        line.times = [column.numbers(mark) for column in columns]
        return line
    cell = next(text for text in marked if re.search(r",\d{3}$", text))
    small, large = (f"{value_of(cell, mark):g}" for mark in ",.")
    answers = {f"It is {small}": {"comma": "decimal"}, f"It is {large}": {"comma": "thousands"}}
    line.question = Question(
        f"Is “{cell}” {small} or {large}? The comma could mark decimals or thousands.", answers
    )
    return line


def _of_stamps(log: Log, columns: Sequence[Column], spelling: Spelling) -> Timeline:
    line, first = Timeline(), columns[0]
    dates = [_dates_for(log, column) for column in columns]
    dated = [column for column in dates if column]
    for other in set(log.columns) - {*columns, *dated}:
        other.forget_parts()
    if dated and not dates[0]:
        line.question = Question(
            f"“{first.name:.30}” has no dates, but another chosen column has. Choose again."
        )
        return line
    if dated and not (order := _order(dated, spelling, line)):
        return line
    for place, (column, date) in enumerate(zip(columns, dates, strict=True)):
        clock = _clock_of(column) if column.kind == "clock" else np.nan_to_num(column.parts.clock)
        if place and column.kind == "clock" and date in (None, dates[0]):
            # A time of day is on the first column's day, or the next if it is much earlier.
            since = clock - np.nan_to_num(first.parts.clock)
            times = line.times[0] + since + DAY * (since < -DAY / 2)
        elif date:
            times = DAY * date.parts.days(order) + clock
        elif (unwound := _over_midnight(first, clock, spelling, line)) is not None:
            times = unwound
        else:
            return line
        line.times.append(times)
    if dates[0] and dates[0] is not first:
        line.notes.append(f"The dates come from “{dates[0].name:.30}”.")
    _to_utc(columns, line)
    return line


def _clock_of(column: Column) -> Floats:
    return np.where(column.parts.is_undated, column.parts.clock, np.nan)


def _dates_for(log: Log, column: Column) -> Column | None:
    """The column itself, or for bare times of day the nearest column of dates, to the left if possible."""
    if column.kind != "clock":
        return column
    place = log.columns.index(column)
    nearest_first = [*log.columns[:place][::-1], *log.columns[place:]]
    return next((other for other in nearest_first if other.holds_days), None)


def _order(dated: Sequence[Column], spelling: Spelling, line: Timeline) -> str:
    """The order of day and month; or nothing, with the question put."""
    orders = possible_orders(dated)
    if len(orders) == 1:
        return orders[0]
    line.doubts.add("order")
    if spelling.order != "auto":
        line.notes.append(f"Dates were read with the {ORDERS[spelling.order].lower()}.")
        return spelling.order
    column = max(dated, key=lambda column: _telling_rows(column, orders).max())
    row = int(_telling_rows(column, orders).argmax())
    readings = {order: _day_in_words(column.parts.days(order)[row]) for order in orders}
    line.question = Question(
        f"Is “{split_stamp(column.text(row)).date}” {' or '.join(readings.values())}? "
        "The dates in this log do not settle it.",
        {f"{ORDERS[order]}: {reading}": {"order": order} for order, reading in readings.items()},
    )
    return ""


def _telling_rows(column: Column, orders: list[str]) -> np.ndarray:
    """2 where a date has two readings, 1 where only one order reads it, and 0 where the orders agree."""
    one, other = (column.parts.days(order) for order in orders[:2])
    return 2 * (np.abs(one - other) > 0) + (np.isnan(one) != np.isnan(other))


def _day_in_words(day: float) -> str:
    return "no date" if np.isnan(day) else f"{np.datetime64(int(day), 'D').item():%d %B %Y}".lstrip("0")


def _over_midnight(column: Column, clock: Floats, spelling: Spelling, line: Timeline) -> Floats | None:
    known = ~np.isnan(clock)
    steps = np.diff(clock[known])
    if (steps < 0).any():
        line.doubts.add("back")
    if (days := days_passed(clock[known], spelling.back)) is None:
        before, after = (column.text(row) for row in np.flatnonzero(known)[steps.argmin() :][:2])
        line.question = Question(
            f"The clock goes back from {before} to {after}, and there are no dates. Does a new day begin there?",
            {"Yes, a new day": {"back": "next-day"}, "No, the rows are unsorted": {"back": "unsorted"}},
        )
        return None
    if days.any():
        count = int(days.max())
        line.notes.append(
            f"The log was taken to pass midnight {'once' if count == 1 else f'{count:,} times'}."
        )
    elif (steps < 0).any():
        line.notes.append("There are no dates, so all rows were taken to be from one day.")
    times = clock.copy()
    times[known] += DAY * days
    return times


def _to_utc(columns: Sequence[Column], line: Timeline) -> None:
    """Apply the offsets. Where they vary, a stamp without one cannot be placed."""
    offsets = [column.parts.offset for column in columns]
    given = {value for offset in offsets for value in np.unique(offset[~np.isnan(offset)])}
    pairs = list(zip(line.times, offsets, strict=True))
    if len(given) > 1:
        line.times = [times - offset for times, offset in pairs]
        line.notes.append("The stamps were moved to UTC by their offsets, so each needs one.")
    elif given and any((np.isnan(offset) & ~np.isnan(times)).any() for times, offset in pairs):
        line.notes.append("Stamps with no offset from UTC were given that of the others.")


def likely_unit(column: Column, times: Floats, are_gaps: bool) -> tuple[str, bool]:
    """A unit for these times, and whether anything in the log speaks for it."""
    known = np.sort(times[~np.isnan(times)])
    if column.kind != "number":
        gap = (known.sum() if are_gaps else known[-1] - known[0]) / len(known) if len(known) else 60
        return "s" if gap < 6 else "min" if gap < 3600 else "h" if gap < DAY else "d", True
    for unit, words in _UNIT_WORDS.items():
        if re.search(rf"(?i)(?<![^\W_])(?:{words})(?![^\W_])", column.name):
            return unit, True
    for unit in ("s", "ms"):  # Unix time, from 2001 to 2065.
        if len(known) and 1e9 < known[len(known) // 2] * SECONDS_IN[unit] < 3e9:
            return unit, True
    # A spreadsheet that has lost its date format shows days since 1900.
    is_serial = (
        len(known) and 40_000 < known[0] <= known[-1] < min(50_000, known[0] + 800) and (known % 1).any()
    )
    return "d" if is_serial else "min", False
