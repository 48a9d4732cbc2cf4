"""The chosen columns as a log that `mq_core` can measure, with a reason for each row left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mq_core import ModelError
from mq_core._checks import Floats
from mq_core.observed import CustomerLog, EventLog

from .log import Log, Result
from .stamps import Column, Spelling
from .timeline import SECONDS_IN, UNIT_NAMES, Question, Timeline, likely_unit, timeline


@dataclass(eq=False)
class Selection:
    """`measured` is an `EventLog` or a `CustomerLog`, unless there is a `question`.

    `used` marks the log's rows that went into it, and `times` holds their values, a row per column.
    `left_out` gives the numbers of all other rows in the file, by reason.
    """

    log: Log
    columns: Sequence[Column]
    used: np.ndarray
    left_out: dict[str, np.ndarray]
    notes: list[str]
    doubts: set[str]
    question: Question | None
    unit: str = "min"
    times: list[Floats] = field(default_factory=list)
    measured: Any = None
    _remembered: dict[str, Any] = field(default_factory=dict, repr=False)

    def remember(self, name: str, work: Callable[[], Result]) -> Result:
        """The result of `work`, kept for as long as this selection is."""
        if name not in self._remembered:
            with self.log.claim.turn():
                self._remembered[name] = work()
        result: Result = self._remembered[name]
        return result

    def leave_out(self, rows: np.ndarray, reason: str) -> None:
        """Each row is left out for the first reason found."""
        if (rows := rows & self.used).any():
            numbers = self.log.numbers[rows]
            # Two columns of one name give the same reason.
            self.left_out[reason] = np.union1d(self.left_out.get(reason, numbers[:0]), numbers)
            self.used = self.used & ~rows


def select_events(log: Log, column: int, are_gaps: bool, unit: str, spelling: Spelling) -> Selection:
    def work() -> Selection:
        chosen = log.columns[column]
        line = timeline(log, [chosen], spelling, are_gaps)
        selection = _begin(log, [chosen], line, required=1)
        if selection.question:
            return selection
        if are_gaps:
            selection.leave_out(line.times[0] < 0, "the gap is negative")
        _finish(selection, line, unit, are_gaps, EventLog.from_gaps if are_gaps else EventLog)
        return selection

    return log.remember("selection", (column, are_gaps, unit, spelling), work)


def select_customers(
    log: Log, places: tuple[int, int, int | None], keep_open: bool, unit: str, spelling: Spelling
) -> Selection:
    """`places` are the columns of arrivals, departures and, if any, service starts."""

    def work() -> Selection:
        columns = [log.columns[place] for place in places if place is not None]
        if places[0] == places[1]:
            text = (
                f"“{columns[0].name:.30}” is chosen for both arrivals and departures. The log needs a column "
                "of each, with at least one customer who has left."
            )
            line = Timeline(question=Question(text))
        else:
            line = timeline(log, columns, spelling)
        selection = _begin(log, columns, line, required=1 if keep_open else 2)
        if selection.question:
            return selection
        _check_customers(selection, *line.times)
        _finish(selection, line, unit, False, CustomerLog)
        return selection

    return log.remember("selection", (places, keep_open, unit, spelling), work)


def likely_gaps(log: Log, column: int) -> bool:
    """Whether a column holds gaps: its name says so, or its numbers go up and down and crowd near 0."""

    def work() -> bool:
        chosen = log.columns[column]
        if chosen.kind in ("number", "clock") and log.is_named(column, "gap"):
            return True
        if chosen.kind != "number" or log.is_named(column, "arrival") or log.is_named(column, "time"):
            return False
        values = chosen.numbers("," if any("," in text for text in chosen.marked_numbers()) else ".")
        values = values[~np.isnan(values)]
        if len(values) < 3 or not 0.25 < np.mean(np.diff(values) < 0) < 0.75:
            return False
        return bool(values.min() >= 0 and values.mean() < 0.38 * values.max())

    return log.remember("gaps", column, work)


def _begin(log: Log, columns: Sequence[Column], line: Timeline, required: int) -> Selection:
    """Leave out what could not be read, and rows with nothing in the first `required` columns."""
    skipped = {reason: rows for reason, rows in log.skipped.items() if len(rows)}
    everything = np.ones(len(log.numbers), dtype=bool)
    selection = Selection(
        log, columns, everything, skipped, [*log.notes, *line.notes], line.doubts, line.question
    )
    for place, (column, times) in enumerate(() if line.question else zip(columns, line.times, strict=True)):
        unread = np.isnan(times) & selection.used
        empty = column.empty_among(unread)
        if place < required:
            selection.leave_out(empty, f"nothing in “{column.name:.30}”")
        selection.leave_out(unread & ~empty, f"“{column.name:.30}” cannot be read as a time")
    return selection


def _check_customers(
    selection: Selection, arrivals: Floats, departures: Floats, starts: Floats | None = None
) -> None:
    unknown = np.broadcast_to(np.nan, arrivals.shape)
    for reason, rows in CustomerLog.faults(
        arrivals, departures, unknown if starts is None else starts
    ).items():
        selection.leave_out(rows, reason)
    if starts is not None and (gave_up := np.sum(selection.used & np.isnan(starts) & ~np.isnan(departures))):
        selection.notes.append(f"Left with no service start: {gave_up:,}. They count in L and W only.")


def _finish(
    selection: Selection, line: Timeline, unit: str, are_gaps: bool, measure: Callable[..., Any]
) -> None:
    first, times = selection.columns[0], np.array([column[selection.used] for column in line.times])
    line.times.clear()  # For a million rows, each copy of the times is 24 MB.
    likely, is_evident = likely_unit(first, times[0], are_gaps)
    selection.unit = likely if unit == "auto" else unit
    if unit == "auto" and not is_evident:
        selection.notes.append(f"The log names no unit, so its numbers were taken as {UNIT_NAMES[likely]}s.")
    if times.size and not are_gaps:
        times -= times[0].min()
    if first.kind != "number":
        # Seconds since 1970 keep microseconds at best; the rest is noise that would hide the clock's step.
        times.round(6, out=times)
        times /= SECONDS_IN[selection.unit]
    selection.times = list(times)
    try:
        if not times.size:
            raise ModelError("No row can be used. The reasons are listed below.")
        selection.measured = measure(*times)
    except ModelError as error:
        selection.question = Question(str(error))
