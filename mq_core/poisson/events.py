"""Simulated event times, and what can be counted on them or made of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, Ints, array, frozen, whole
from .._random import Seed, streams
from ..errors import ModelError
from ..path import Path
from .draws import UNIFORM, table

MAX_STREAMS = 100
_SUM_TOLERANCE = 1e-9

Window = tuple[float, float]


@dataclass(frozen=True, eq=False)
class EventRuns:
    """Independent runs of a stream, each watched from 0 to `horizon`.

    times[r, k] is the time of event k + 1 in run r, or inf if the run has fewer events.
    """

    times: Floats
    horizon: float

    def __post_init__(self) -> None:
        times = np.asarray(self.times, dtype=float)
        columns = int(np.searchsorted(times.min(axis=0), self.horizon, side="right"))
        kept = times[:, :columns]
        object.__setattr__(self, "times", frozen(np.where(kept <= self.horizon, kept, np.inf)))

    def __len__(self) -> int:
        return len(self.times)

    def run(self, index: int = 0) -> Floats:
        """The event times of one run."""
        row = self.times[checked_run(index, len(self))]
        return row[: np.searchsorted(row, np.inf)]

    def path(self, index: int = 0) -> Path:
        """The staircase of one run: the count of events so far."""
        times = np.append(0.0, self.run(index))
        return Path(times, np.arange(len(times)), self.horizon)

    def gaps(self, index: int = 0) -> Floats:
        """The times between one run's events. In a short run they lean small: long gaps get cut off."""
        return np.diff(self.run(index))

    def counts(self, start: float = 0.0, end: float | None = None) -> Ints:
        """For each run, the number of events after `start` and up to `end`."""
        start, end = checked_window((start, self.horizon if end is None else end), self.horizon)
        return np.count_nonzero((self.times > start) & (self.times <= end), axis=1)

    def last_before(self, time: ArrayLike) -> Floats:
        """For each run, the last event up to `time` (one for all runs, or one each); 0 if there is none."""
        return np.max(self.times, axis=1, where=self.times <= self._per_run(time), initial=0.0)

    def restarted(self, time: ArrayLike) -> "EventRuns":
        """What follows `time` (one for all runs, or one each), on a clock set back to 0."""
        starts = self._per_run(time)
        later = np.where(self.times > starts, self.times - starts, np.inf)
        return EventRuns(np.sort(later, axis=1), self.horizon - float(starts.max()))

    def around(self, times: ArrayLike, index: int = 0) -> tuple[Floats, Floats]:
        """In one run, the last event up to each of `times` (or 0), and the next (or inf)."""
        events = np.concatenate([[0.0], self.run(index), [np.inf]])
        following = np.searchsorted(events, array(times, "times"), side="right")
        return events[following - 1], events[following]

    def sums(self, function: Callable[[Floats], ArrayLike]) -> Floats:
        """For each run, the sum of `function` over its event times."""
        seen, values = np.isfinite(self.times), np.zeros(self.times.shape)
        values[seen] = function(self.times[seen])
        with np.errstate(over="ignore"):
            return values.sum(axis=1)

    def merged(self, *others: "EventRuns") -> "EventRuns":
        """All the streams' events together, run by run. Simulate each stream from a seed of its own."""
        if any(len(other) != len(self) or other.horizon != self.horizon for other in others):
            raise ModelError("Streams can be merged only if they have the same horizon and number of runs.")
        return EventRuns(np.sort(np.hstack([part.times for part in (self, *others)]), axis=1), self.horizon)

    def split(self, chances: ArrayLike, seed: Seed = None) -> list["EventRuns"]:
        """Send each event, independently, to stream i with chance chances[i]."""
        totals = np.cumsum(checked_chances(chances))
        marks = table(UNIFORM, _marking(seed), *self.times.shape)
        colours = np.searchsorted(totals / totals[-1], marks, side="right")
        return [self._keeping(colours == colour) for colour in range(len(totals))]

    def deal(self, hands: int, seed: Seed = None) -> list["EventRuns"]:
        """Send the events to `hands` streams in turn. Chance picks only who gets a run's first event."""
        count = whole(hands, "number of streams", 1, MAX_STREAMS)
        first = (_marking(seed).random((len(self), 1)) * count).astype(int)
        colours = (first + np.arange(self.times.shape[1])) % count
        return [self._keeping(colours == colour) for colour in range(count)]

    def _keeping(self, kept: ArrayLike) -> "EventRuns":
        return EventRuns(np.sort(np.where(kept, self.times, np.inf), axis=1), self.horizon)

    def _per_run(self, time: ArrayLike) -> Floats:
        moments = array(time, "time").reshape(-1, 1)
        if len(moments) not in (1, len(self)):
            raise ModelError(f"Give one time, or one for each of the {len(self)} runs, not {len(moments)}.")
        checked_window((0, moments.max()), self.horizon)
        return moments


def _marking(seed: Seed) -> np.random.Generator:
    """A stream that no simulator uses, so that the seed which made the events can mark them too."""
    return streams(seed, 4)[3]


def checked_run(index: int, runs: int) -> int:
    if whole(index, "run's index") >= runs:
        raise ModelError(f"There is no run {index}: the runs are numbered 0 to {runs - 1}.")
    return int(index)


def checked_window(window: Window, horizon: float = np.inf) -> Window:
    ends = array(window, "window", 1)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise ModelError(f"A window is a start and then an end, not {window!r:.60}.")
    start, end = ends.tolist()
    if end > horizon:
        raise ModelError(f"The window ends at {end:g}, past the end of the stream at {horizon:g}.")
    return start, end


def overlap(first: Window, second: Window) -> float:
    return max(min(first[1], second[1]) - max(first[0], second[0]), 0.0)


def checked_chances(chances: ArrayLike) -> Floats:
    shares = array(chances, "chances", 1)
    whole(len(shares), "number of streams", 1, MAX_STREAMS)
    if shares.max() > 1 + _SUM_TOLERANCE or abs(shares.sum() - 1) > _SUM_TOLERANCE:
        raise ModelError(f"The chances must add up to 1; they add up to {sum(shares.tolist()):.10g}.")
    return shares
