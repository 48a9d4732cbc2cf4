"""Statistics of successive customers, whose times are correlated."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, Ints, array, positive, real
from ..errors import ModelError
from ..estimates import BATCHES, Estimate, batch_mean


def sample_tail(series: ArrayLike, times: ArrayLike) -> Floats:
    """The share of `series` that is longer than each of `times`."""
    ordered = np.sort(_filled(series))
    return 1 - np.searchsorted(ordered, array(times, "times"), side="right") / len(ordered)


def sample_quantile(series: ArrayLike, share: float) -> Estimate:
    """A percentile. Its interval is that of the share of values below it, read back as values."""
    values = _filled(series)
    if not 0 < real(share, "share") < 1:
        raise ModelError(f"The share must lie strictly between 0 and 1; it is {share:g}.")
    ordered = np.sort(values)

    def at(level: float) -> float:
        return float(ordered[min(max(math.ceil(level * len(ordered)) - 1, 0), len(ordered) - 1)])

    below = batch_mean(values <= at(share))
    if math.isinf(below.high):
        return Estimate(at(share), -math.inf, math.inf, reliable=False)
    low, high = share - (below.high - below.value), share + (below.value - below.low)
    return Estimate(at(share), at(low), at(high), below.reliable and high < 1)


def batch_counts(times: Floats, horizon: float) -> Ints:
    """How many of `times` fall in each of the equal stretches that make up 0 … horizon."""
    edges = np.linspace(0, positive(horizon, "length of the run"), BATCHES + 1)
    return np.diff(np.searchsorted(np.sort(times, kind="stable"), edges[1:], side="right"), prepend=0)


def _filled(series: ArrayLike) -> Floats:
    values = array(series, "sample", 1)
    if not len(values):
        raise ModelError("The sample is empty.")
    return values
