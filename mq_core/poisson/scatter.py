"""A fixed number of points on a long interval, which tends to a Poisson process as the interval grows."""

import math
from dataclasses import dataclass

import numpy as np

from .._checks import non_negative, positive, within_limit
from .._random import Seed
from . import draws
from .coins import MAX_COINS, PoissonBinomial
from .events import EventRuns, Window, checked_window, overlap


@dataclass(frozen=True)
class FixedScatter:
    """⌈rate × length⌉ independent points, each uniform from 0 to `length`."""

    rate: float
    length: float

    def __post_init__(self) -> None:
        vars(self).update(rate=non_negative(self.rate, "rate"), length=positive(self.length, "length"))
        within_limit(self.rate * self.length, MAX_COINS, "The number of points")

    @property
    def points(self) -> int:
        # 1.1 × 50 is a hair above 55 in floating point.
        return math.ceil(self.rate * self.length * (1 - 1e-15))

    def count(self, duration: float) -> PoissonBinomial:
        """The binomial count in a window of length `duration`: each point is a coin."""
        _, end = checked_window((0, duration), self.length)
        return PoissonBinomial(np.full(self.points, end / self.length))

    def count_correlation(self, first: Window, second: Window) -> float:
        """Negative for disjoint windows, which compete for points; 0 if either count cannot vary."""
        windows = [checked_window(window, self.length) for window in (first, second)]
        one, other = ((end - start) / self.length for start, end in windows)
        spread = math.sqrt(one * (1 - one)) * math.sqrt(other * (1 - other))
        return (overlap(*windows) / self.length - one * other) / spread if spread and self.points else 0.0

    def simulate(self, horizon: float, seed: Seed = None, *, runs: int = 1) -> EventRuns:
        """The points that fall before `horizon`. The others are never placed."""
        seen = self.count(horizon)
        count = draws.checked_runs(runs, seen.mean)
        cdf = np.cumsum(seen.law(self.points))
        return EventRuns(draws.scattered(np.arange(len(cdf)), cdf, horizon, seed, count), float(horizon))
