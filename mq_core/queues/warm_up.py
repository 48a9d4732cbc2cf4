"""Many runs of M/M/1 from one start, and how long a single run has to be."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import MAX_EVENTS, Floats, Ints, array, frozen, positive, whole, within_limit
from .._random import Seed, streams
from ..errors import ModelError
from .lengths import poisson_reach
from .model import Queue
from .simulation import initial_number
from .single_server import single


@dataclass(frozen=True, eq=False)
class Replications:
    """Independent runs, one a column: run r holds states[i, r] from times[i, r] on."""

    times: Floats
    states: Ints
    horizon: float

    def at(self, times: ArrayLike, runs: int | None = None) -> Ints:
        """The number in the system, a row per run and a column per time, for the first `runs` runs."""
        moments = self._within(times)
        pairs = zip(self.times.T[:runs], self.states.T, strict=False)
        return np.array([states[ticks.searchsorted(moments, "right") - 1] for ticks, states in pairs])

    def averages(self, time: float) -> Floats:
        """Each run's time average of the number in the system up to `time`."""
        stays = np.diff(np.minimum(self.times, self._within(positive(time, "time"))), axis=0)
        return np.einsum("ij,ij->j", stays, self.states[:-1]) / time

    def _within(self, times: ArrayLike) -> Floats:
        moments = array(times, "times")
        if (moments > self.horizon).any():
            raise ModelError(f"The runs end at time {self.horizon:g}.")
        return moments


def replicate(queue: Queue, initial: int, horizon: float, runs: int, seed: Seed = None) -> Replications:
    """Simulate M/M/1 `runs` times at once, as a random walk that is held at 0."""
    start, count = initial_number(single(queue), initial), whole(runs, "number of runs", 1)
    pace = queue.arrival_rate + queue.service_rate
    expected = pace * positive(horizon, "horizon")
    steps = expected + poisson_reach(expected, 30)
    within_limit(steps * count, MAX_EVENTS, "The number of events")
    clock, coin = streams(seed, 2)
    times = clock.standard_exponential((math.ceil(steps), count))
    times[0] = 0
    np.cumsum(times, axis=0, out=times)
    times /= pace
    times = times[: np.searchsorted(times.min(axis=1), horizon, "right") + 1]
    walk = 2 * (coin.random(times.shape) < queue.arrival_rate / pace) - 1
    walk[0] = start
    np.cumsum(walk, axis=0, out=walk)
    walk -= np.minimum(np.minimum.accumulate(walk, axis=0), 0)
    return Replications(frozen(times), frozen(walk), float(horizon))


def customers_needed(queue: Queue, precision: float = 0.1) -> float:
    """The run of M/M/1 whose time average is within ±`precision` of the mean number 95% of the time.

    Over a long time T that average has variance 2ρ(1 + ρ) / (μT(1 − ρ)⁴).
    """
    single(queue).metrics()
    ratio = float(special.ndtri(0.975)) / positive(precision, "precision") / queue.spare_share
    return 2 * (1 + queue.load) * ratio * ratio
