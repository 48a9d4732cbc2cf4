"""Figures from independent runs, with 95% intervals."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, array
from ..errors import ModelError
from ..estimates import Estimate, independent_mean


def sample_variance(samples: ArrayLike) -> Estimate:
    """The interval comes from the squared deviations themselves, so it assumes no normal law."""
    (deviations,) = _deviations(samples)
    return independent_mean(deviations**2).scaled(len(deviations) / (len(deviations) - 1))


def sample_correlation(first: ArrayLike, second: ArrayLike) -> Estimate:
    """Pearson's correlation, with an interval from each pair's influence on it; 0 if a sample is constant."""
    one, other = _deviations(first, second)
    if not (one.any() and other.any()):
        return Estimate(0.0, -1.0, 1.0, reliable=False)
    one, other = one / np.abs(one).max(), other / np.abs(other).max()
    one, other = one / one.std(), other / other.std()
    value = min(max(float(np.mean(one * other)), -1.0), 1.0)
    spread = independent_mean(value + one * other - value * (one**2 + other**2) / 2)
    low, high = max(min(spread.low, value), -1.0), min(max(spread.high, value), 1.0)
    return Estimate(value, low, high, spread.reliable)


def running_mean(samples: ArrayLike) -> tuple[Floats, Floats]:
    """The mean of the first 1, 2, 3, … samples, and its standard error by the spread of them all."""
    values = array(samples, "sample", 1, signed=True)
    (deviations,) = _deviations(values)
    sizes = np.arange(1, len(values) + 1)
    return np.cumsum(values) / sizes, math.sqrt(deviations @ deviations / (len(values) - 1)) / np.sqrt(sizes)


def _deviations(*samples: ArrayLike) -> list[Floats]:
    columns = [array(sample, "sample", 1, signed=True) for sample in samples]
    if len(columns[0]) < 2 or len(columns[0]) != len(columns[-1]):
        raise ModelError("A sample needs at least two values, and paired samples need equally many.")
    shifted = [column - column[0] for column in columns]
    return [column - column.mean() for column in shifted]
