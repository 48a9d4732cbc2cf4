"""Simulated figures with 95% intervals, for independent and for correlated output."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._checks import Floats, array, positive, whole
from .errors import ModelError

__all__ = ["Estimate", "batch_mean", "batch_ratio", "independent_mean", "proportion", "time_average"]

BATCHES = 16
_UPPER_QUANTILE = 0.975
_MOST_CORRELATION = 0.8
_DOUBTFUL_CORRELATION = 0.65


@dataclass(frozen=True)
class Estimate:
    """A simulated value and its 95% interval.

    `reliable` is False when the run is visibly too short for the interval to be trusted.
    """

    value: float
    low: float
    high: float
    reliable: bool = True

    def covers(self, exact: float) -> bool:
        slack = 1e-12 * abs(exact)
        return math.isfinite(exact) and self.low - slack <= exact <= self.high + slack

    def within(self, least: float, most: float = math.inf) -> "Estimate":
        """With its interval cut to the values that are possible, such as 0 to 1 for a share."""
        return Estimate(self.value, max(self.low, least), min(self.high, most), self.reliable)

    def scaled(self, factor: float) -> "Estimate":
        low, high = sorted((self.low * factor, self.high * factor))
        return Estimate(self.value * factor, low, high, self.reliable)


def independent_mean(samples: ArrayLike) -> Estimate:
    """The mean of independent samples, such as one figure from each of many runs."""
    values = _series(samples)
    return _interval(float(values.mean()), values - values.mean(), correlated=False)


def proportion(successes: int, trials: int) -> Estimate:
    """A chance from independent trials, with Wilson's interval, which holds at 0 and 1 too."""
    trials = whole(trials, "number of trials", 1)
    share = whole(successes, "number of successes") / trials
    if share > 1:
        raise ModelError(f"There are more successes ({successes}) than trials ({trials}).")
    weight = special.ndtri(_UPPER_QUANTILE) ** 2 / trials
    centre = (share + weight / 2) / (1 + weight)
    half = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return Estimate(share, max(0.0, min(share, centre - half)), min(1.0, max(share, centre + half)))


def batch_mean(series: ArrayLike) -> Estimate:
    """The mean of a correlated series, such as successive customers' waits, by batch means."""
    values = _series(series)
    edges = np.linspace(0, len(values), min(BATCHES, len(values)) + 1).astype(int)
    return batch_ratio(np.add.reduceat(values, edges[:-1]), np.diff(edges))


def batch_ratio(totals: ArrayLike, counts: ArrayLike) -> Estimate:
    """Σ totals / Σ counts from successive batches, such as calls lost over calls offered."""
    top, bottom = _series(totals), array(counts, "counts", 1)
    if len(top) != len(bottom) or not bottom.any():
        raise ModelError("A ratio needs one count per batch, and not all of them 0.")
    ratio = float(top.sum() / bottom.sum())
    return _interval(ratio, (top - ratio * bottom) / bottom.mean(), correlated=True)


def time_average(times: ArrayLike, values: ArrayLike, horizon: float) -> Estimate:
    """The average from times[0] to `horizon` of the step function that takes values[i] at times[i]."""
    starts, heights = _series(times), _series(values)
    if len(starts) != len(heights) or not starts[0] < positive(horizon, "horizon"):
        raise ModelError("A time average needs one value per time, and a horizon after the first time.")
    edges = np.linspace(starts[0], horizon, BATCHES + 1)
    return batch_ratio(np.diff(area_under_steps(starts, heights, edges)), np.diff(edges))


def area_under_steps(times: Floats, values: Floats, until: Floats) -> Floats:
    """The integral of a step function from times[0] to each time in `until`."""
    area = np.concatenate([[0.0], np.cumsum(values[:-1] * np.diff(times))])
    last = np.maximum(np.searchsorted(times, until, side="right") - 1, 0)
    return area[last] + values[last] * (until - times[last])


def _series(values: ArrayLike) -> Floats:
    series = array(values, "sample", 1, signed=True)
    if not len(series):
        raise ModelError("The sample is empty, so there is nothing to average.")
    return series


def _interval(value: float, residuals: Floats, *, correlated: bool) -> Estimate:
    """Student's interval, corrected for skewness and for correlation between neighbouring batches."""
    count = len(residuals)
    if count < 2:
        return Estimate(value, -math.inf, math.inf, reliable=False)
    scale = float(np.abs(residuals).max())
    if scale <= 1e-13 * abs(value):
        return Estimate(value, value, value, reliable=False)
    unit = residuals / scale
    squares = float(unit @ unit)
    correlation = float(unit[1:] @ unit[:-1]) / squares + 1 / count if correlated else 0.0
    kept = min(max(correlation, 0.0), _MOST_CORRELATION)
    inflation = (1 + kept) / (1 - kept)
    deviation = math.sqrt(squares / (count - 1))
    error = scale * deviation * math.sqrt(inflation / count)
    quantile = float(special.stdtrit(max(count / inflation - 1, 1), _UPPER_QUANTILE))
    # Queues make rare long excursions, so a run usually falls short: lengthen the skewed side.
    skewness = float(unit @ (unit * unit)) / count / deviation**3
    shift = skewness * (2 * min(quantile, 3) ** 2 + 1) / (6 * math.sqrt(count / inflation))
    return Estimate(
        value,
        value - error * (quantile - min(shift, 0.0)),
        value + error * (quantile + max(shift, 0.0)),
        reliable=correlation < _DOUBTFUL_CORRELATION and count >= 5,
    )
