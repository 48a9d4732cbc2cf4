"""Stamps as seconds on one clock: which day, in which order of day and month, and in which zone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mq_core._checks import Floats

from .answers import Answers
from .column import Column, possible_orders
from .midnight import days_passed
from .roles import Question
from .spellings import split_stamp
from .stamps import DAY, ORDERS
from .timeline import Timeline
from .units import SECONDS_IN


def add_days(roles: list[str], date: Column | None, answers: Answers, line: Timeline) -> None:
    """Bare numbers that start afresh each day."""
    if date and (order := _order([date], answers, line)):
        for role in roles:
            line.read[role] += _days_of(date, order) * DAY / SECONDS_IN[line.unit]


def _days_of(column: Column, order: str) -> Floats:
    """Days since 1970, or as they are numbered. Where they are only named, each new name is the next day."""
    if column.kind == "number":
        return column.numbers(".")
    if column.kind not in ("date", "moment"):
        codes = pd.factorize(np.array(list(column.cells), dtype=object))[0]
        return np.append(0.0, np.cumsum(np.diff(codes) != 0))
    days = column.parts.days(order)
    if column.has_no_year:  # As system logs write them: a leap back of most of a year is New Year.
        known = ~np.isnan(days)
        days[known] -= 365 * np.append(0, np.cumsum(np.trunc(np.diff(days[known]) / 300)))
    return days


def place_stamps(
    moments: dict[str, Column], days: list[Column | None], answers: Answers, line: Timeline
) -> None:
    columns = list(moments.values())
    first, times = columns[0], list[Floats]()
    dates = [day if column.kind == "clock" else column for column, day in zip(columns, days, strict=True)]
    dated = [column for column in dates if column]
    if dated and not dates[0]:
        line.question = Question(
            f"“{first.name:.30}” has no dates, but another chosen column has. Choose again."
        )
        return
    if dated and not (order := _order(dated, answers, line)):
        return
    for column, date in zip(columns, dates, strict=True):
        clock = column.clocks if column.kind == "clock" else np.nan_to_num(column.parts.clock)
        if not times and column.kind == "clock" and _means_never(is_zero := clock == 0, clock):
            clock[is_zero] = np.nan
            line.notes.append(
                f"In “{column.name:.30}”, {column.text(int(is_zero.argmax())):.12} means never."
            )
        if times and column.kind == "clock" and date in (None, dates[0]):
            # A time of day is on the first column's day, or the next if it is much earlier.
            since = clock - np.nan_to_num(first.parts.clock)
            if first.kind != "clock":
                since[clock > DAY] = np.nan
            turn = DAY / 2 if answers.back == "afternoon" else DAY
            times.append(times[0] + since + turn * (since < -turn / 2))
        elif date:
            times.append(DAY * _days_of(date, order) + clock)
        elif (unwound := _over_midnight(first, clock, answers, line)) is not None:
            times.append(unwound)
        else:
            return
    line.read |= dict(zip(moments, _in_utc(columns, times, line), strict=True))


def _means_never(is_zero: np.ndarray, clock: Floats) -> bool:
    """Whether 0:00:00 is far commoner than any other time of day."""
    if is_zero.sum() < 4 or is_zero.all():
        return False
    return bool(is_zero.sum() > 3 * np.unique(clock[~is_zero], return_counts=True, equal_nan=False)[1].max())


def _order(dated: Sequence[Column], answers: Answers, line: Timeline) -> str:
    """The order of day and month; or nothing, with the question put."""
    dated = [column for column in dated if column.kind in ("date", "moment")]
    orders = possible_orders(dated) if dated else ["dmy"]
    if len(orders) == 1:
        return orders[0]
    line.doubts.add("order")
    if answers.order != "auto":
        line.notes.append(f"Dates were read with the {ORDERS[answers.order].lower()}.")
        return answers.order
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


def _over_midnight(column: Column, clock: Floats, answers: Answers, line: Timeline) -> Floats | None:
    known = ~np.isnan(clock)
    steps = np.diff(clock[known])
    if (steps < 0).any():
        line.doubts.add("back")
    if (days := days_passed(clock[known], answers.back)) is None:
        afternoon = {"No, the afternoon": {"back": "afternoon"}} if clock[known].max() < 13 * 3600 else {}
        before, after = (column.text(row) for row in np.flatnonzero(known)[steps.argmin() :][:2])
        line.question = Question(
            f"The clock goes back from {before} to {after}, and there are no dates. Does a new day begin there?",
            {"Yes, a new day": {"back": "next-day"}, "No, the rows are unsorted": {"back": "unsorted"}}
            | afternoon,
        )
        return None
    if answers.back == "afternoon":
        line.notes.append("The times were read on a 12-hour clock.")
    elif days.any():
        count = int(days.max())
        line.notes.append(
            f"The log was taken to pass midnight {'once' if count == 1 else f'{count:,} times'}."
        )
    elif (steps < 0).any():
        line.notes.append("There are no dates, so all rows were taken to be from one day.")
    times = clock.copy()
    times[known] += DAY * days
    return times


def _in_utc(columns: Sequence[Column], times: list[Floats], line: Timeline) -> list[Floats]:
    """Apply the offsets. Where they vary, a stamp without one cannot be placed."""
    offsets = [column.parts.offset for column in columns]
    given = {value for offset in offsets for value in np.unique(offset[~np.isnan(offset)])}
    pairs = list(zip(times, offsets, strict=True))
    if len(given) > 1:
        line.notes.append("The stamps were moved to UTC by their offsets, so each needs one.")
        return [local - offset for local, offset in pairs]
    if given and any((np.isnan(offset) & ~np.isnan(local)).any() for local, offset in pairs):
        line.notes.append("Stamps with no offset from UTC were given that of the others.")
    return times
