"""Streams with independent gaps of any of a few laws, to set beside the Poisson process."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._checks import MAX_EVENTS, Floats, array, non_negative, one_of, positive, whole
from .._random import Seed, streams
from ..errors import ModelError
from . import draws
from .events import EventRuns
from .gap_laws import ErlangMixture, Uniform
from .laws import scaled

MAX_PHASES = 1000
GAPS = ("exponential", "uniform", "erlang", "bursty")


@dataclass(frozen=True)
class RenewalProcess:
    """Events whose independent gaps have mean 1/rate.

    `gaps` is "exponential"; "uniform", from 0 to 2/rate; "erlang", a sum of `phases` exponential times;
    or "bursty", exponential with mean 1/(4·rate) four times in five and 4/rate otherwise.
    """

    rate: float
    gaps: str = "exponential"
    phases: int = 1
    _law: ErlangMixture | Uniform = field(init=False, repr=False, compare=False)  # At rate 1.

    def __post_init__(self) -> None:
        phases = whole(self.phases, "number of phases", 1, MAX_PHASES)
        one_of(self.gaps, GAPS, "gaps")
        if phases > 1 and self.gaps != "erlang":
            raise ModelError(f"Only Erlang gaps have phases; these gaps are {self.gaps}.")
        parts = [(0.8, 1, 4), (0.2, 1, 0.25)] if self.gaps == "bursty" else [(1, phases, phases)]
        law = Uniform(2.0) if self.gaps == "uniform" else ErlangMixture(*np.array(parts, dtype=float).T)
        vars(self).update(rate=positive(self.rate, "rate"), phases=phases, _law=law)

    def gap_pdf(self, times: ArrayLike, waited: float = 0.0) -> Floats:
        """The density of a gap or, once it has lasted `waited`, of the time left."""
        return self.rate * self._left(waited).pdf(self._in_gaps(times))

    def gap_survival(self, times: ArrayLike, waited: float = 0.0) -> Floats:
        """The chance that a gap which has lasted `waited` goes on for more than `times`."""
        return self._left(waited).survival(self._in_gaps(times))

    def mean_left(self, waited: float) -> float:
        """The mean time left in a gap that has lasted `waited`."""
        return self._left(waited).mean / self.rate

    @property
    def mean_covering_gap(self) -> float:
        """The mean length of the gap met by someone who turns up at a time of their own choosing."""
        return self._law.mean_square / self.rate

    @property
    def mean_wait(self) -> float:
        """That person's mean wait for the next event."""
        return self.mean_covering_gap / 2

    def covering_gap_pdf(self, times: ArrayLike) -> Floats:
        lengths = self._in_gaps(times)
        return self.rate * (np.maximum(lengths, 0) * self._law.pdf(lengths))

    def wait_pdf(self, times: ArrayLike) -> Floats:
        lengths = self._in_gaps(times)
        return self.rate * self._law.survival(lengths) * (lengths >= 0)

    def sample_left(self, waited: float, gaps: int, seed: Seed = None) -> Floats:
        """Draw `gaps` gaps, and give the time left in those that outlast `waited`."""
        count, start = whole(gaps, "number of gaps", 0, MAX_EVENTS), non_negative(waited, "time waited")
        lengths = draws.at_rate(self._law.draw(streams(seed, 1)[0], (count, 1)), self.rate)
        return lengths[lengths > start] - start

    def simulate(self, horizon: float, seed: Seed = None, *, runs: int = 1) -> EventRuns:
        """A stream that has long been running, so that any window holds rate × length events on average."""
        end = non_negative(horizon, "horizon")
        count = draws.checked_runs(runs, self.rate * end)
        gaps, first = self._start(seed, count)
        totals = draws.partial_sums(self._law.draw, gaps, count, self.rate * end, first)
        return EventRuns(draws.at_rate(totals, self.rate), end)

    def first_events(self, events: int, seed: Seed = None, *, runs: int = 1) -> Floats:
        """The times of the first `events` events, a row per run: those of `simulate`, with no horizon."""
        columns = whole(events, "number of events", 0, MAX_EVENTS)
        count = draws.checked_runs(runs, columns)
        source, first = self._start(seed, count)
        gaps = draws.table(self._law.draw, source, count, columns)
        gaps[:, :1] = first[:, None]
        return draws.at_rate(np.cumsum(gaps, axis=1), self.rate)

    def _start(self, seed: Seed, runs: int) -> tuple[np.random.Generator, Floats]:
        """The stream for later gaps, and each run's first event: time 0 falls anywhere in a covering gap."""
        gaps, covering, within = streams(seed, 3)
        return gaps, self._law.draw_covering(covering, runs) * (1 - within.random(runs))

    def _left(self, waited: float) -> ErlangMixture | Uniform:
        start = float(scaled(self.rate, non_negative(waited, "time waited")))
        return self._law.after(start) if start else self._law

    def _in_gaps(self, times: ArrayLike) -> Floats:
        moments = array(times, "times", signed=True)
        return np.where(moments < 0, -1.0, scaled(self.rate, moments))
