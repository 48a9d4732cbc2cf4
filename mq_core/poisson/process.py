"""The Poisson process of constant rate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import MAX_EVENTS, Floats, array, non_negative, whole, within_limit
from .._random import Seed
from ..errors import ModelError
from . import draws
from .events import MAX_STREAMS, EventRuns, Window, checked_chances, checked_window, overlap
from .laws import at_least, erlang_pdf, fewer_than, likely_counts, poisson_pmf, scaled

MAX_QUANTILE_MEAN = 1e15


@dataclass(frozen=True)
class PoissonProcess:
    """Events at a constant `rate`, one at a time and without memory. Laws take numbers or arrays."""

    rate: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", non_negative(self.rate, "rate"))

    def count_pmf(self, counts: ArrayLike, duration: ArrayLike = 1.0) -> Floats:
        """The chance of exactly `counts` events in a window of length `duration`."""
        return poisson_pmf(_whole_numbers(counts), self._mean(duration))

    def count_cdf(self, counts: ArrayLike, duration: ArrayLike = 1.0) -> Floats:
        """The chance of at most `counts` events."""
        most = _whole_numbers(counts)
        return fewer_than(np.maximum(most, 0) + 1, self._mean(duration)) * (most >= 0)

    def count_tail(self, counts: ArrayLike, duration: ArrayLike = 1.0) -> Floats:
        """The chance of more than `counts` events."""
        most = _whole_numbers(counts)
        return np.where(most < 0, 1.0, at_least(np.maximum(most, 0) + 1, self._mean(duration)))[()]

    def count_quantile(self, level: float, duration: ArrayLike = 1.0) -> Floats:
        """The least count whose `count_cdf` reaches `level`."""
        if not 0 < non_negative(level, "level") < 1:
            raise ModelError(f"The level must lie between 0 and 1; it is {level:g}.")
        mean = self._mean(duration)
        within_limit(mean.max(initial=0), MAX_QUANTILE_MEAN, "The mean count")
        # Cornish–Fisher lands within a few counts, unless the level is extreme.
        normal = special.ndtri(level)
        count = np.maximum(np.floor(mean + normal * np.sqrt(mean) + (normal**2 - 1) / 6), 0)
        while (short := fewer_than(count + 1, mean) < level).any():
            count = count + short
        while (spare := (count > 0) & (fewer_than(np.maximum(count, 1), mean) >= level)).any():
            count = count - spare
        return count

    def count_transform(self, weight: ArrayLike, duration: ArrayLike = 1.0) -> Floats:
        """The mean of exp(−weight × count)."""
        return np.exp(self._mean(duration) * np.expm1(-array(weight, "weight")))

    def count_correlation(self, first: Window, second: Window) -> float:
        """The correlation of the counts in two windows (start, end); 0 if either count cannot vary."""
        one, other = checked_window(first), checked_window(second)
        shared = overlap(one, other)
        if not (shared and self.rate):
            return 0.0
        return math.sqrt(shared / (one[1] - one[0])) * math.sqrt(shared / (other[1] - other[0]))

    def gap_pdf(self, times: ArrayLike) -> Floats:
        """The exponential density of the time between two events."""
        return self.event_time_pdf(1, times)

    def gap_cdf(self, times: ArrayLike) -> Floats:
        return -np.expm1(-scaled(self.rate, _times(times)))

    def event_time_pdf(self, event: int, times: ArrayLike) -> Floats:
        """The Gamma density of the time of event number `event`, counting from 1."""
        return erlang_pdf(float(whole(event, "event's number", 1)), self.rate, _times(times))

    def event_time_cdf(self, event: int, times: ArrayLike) -> Floats:
        return at_least(float(whole(event, "event's number", 1)), scaled(self.rate, _times(times)))

    def covering_gap_pdf(self, moment: float, times: ArrayLike) -> Floats:
        """The density of the gap that covers `moment`. Before the first event, a gap starts at 0."""
        lengths, before = _times(times), non_negative(moment, "moment")
        stretch = np.where(lengths < before, scaled(self.rate, lengths), 1 + scaled(self.rate, before))
        return self.gap_pdf(lengths) * stretch

    def mean_covering_gap(self, moment: float) -> float:
        reached = float(self.gap_cdf(non_negative(moment, "moment")))
        return (1 + reached) / self.rate if self.rate else math.inf

    def merged(self, *others: "PoissonProcess") -> "PoissonProcess":
        """The events of independent processes together."""
        return PoissonProcess(sum(process.rate for process in (self, *others)))

    def split(self, chances: ArrayLike) -> list["PoissonProcess"]:
        """The independent processes made by sending each event to stream i with chance chances[i]."""
        return [PoissonProcess(self.rate * chance) for chance in checked_chances(chances)]

    def dealt_moments(self, hands: int, duration: float) -> tuple[float, float]:
        """For events dealt in turn: the variance of one stream's count, and its correlation with the next."""
        size = whole(hands, "number of streams", 2, MAX_STREAMS)
        mean = float(self._mean(non_negative(duration, "duration")))
        # Past this mean, the number left over after the last full round is uniform to rounding.
        settled = min(mean, 4.0 * size**2)
        counts = likely_counts(settled)
        law, left_over = poisson_pmf(counts, settled), counts % size / size
        variance = mean / size**2 + float(law @ (left_over * (1 - left_over)))
        covariance = mean / size**2 + float(law @ (np.maximum(left_over - 1 / size, 0) - left_over**2))
        return variance, covariance / variance if variance else 0.0

    def simulate(self, horizon: float, seed: Seed = None, *, runs: int = 1) -> EventRuns:
        """Events up to `horizon`, made by adding exponential gaps."""
        end = non_negative(horizon, "horizon")
        count = draws.checked_runs(runs, self.rate * end)
        totals = draws.partial_sums(draws.EXPONENTIAL, seed, count, self.rate * end)
        return EventRuns(draws.at_rate(totals, self.rate), end)

    def scatter(self, horizon: float, seed: Seed = None, *, runs: int = 1) -> EventRuns:
        """The same process, made by drawing a Poisson count and scattering that many points uniformly."""
        end = non_negative(horizon, "horizon")
        count = draws.checked_runs(runs, self.rate * end)
        sizes = likely_counts(self.rate * end)
        return EventRuns(draws.scattered(sizes, self.count_cdf(sizes, end), end, seed, count), end)

    def first_events(self, events: int, seed: Seed = None, *, runs: int = 1) -> Floats:
        """The times of the first `events` events, a row per run: those of `simulate`, with no horizon."""
        columns = whole(events, "number of events", 0, MAX_EVENTS)
        gaps = draws.table(draws.EXPONENTIAL, seed, draws.checked_runs(runs, columns), columns)
        return draws.at_rate(np.cumsum(gaps, axis=1), self.rate)

    def _mean(self, duration: ArrayLike) -> Floats:
        return scaled(self.rate, array(duration, "duration"))


def _times(times: ArrayLike) -> Floats:
    return array(times, "times", signed=True)


def _whole_numbers(counts: ArrayLike) -> Floats:
    values = array(counts, "counts", signed=True)
    if (broken := values % 1 != 0).any():
        raise ModelError(f"Counts are whole numbers; found {values[broken].flat[0]:g}.")
    return values
