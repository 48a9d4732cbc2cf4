"""The Poisson and Erlang laws, accurate for any mean and far into the tails."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats

_STIRLING_FROM = 16
_STIRLING_SERIES = (1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_DEVIANCE_SERIES = 1 / np.arange(25, 1, -2)
_LOGARITHM_SERIES = 1 / np.arange(12, 1, -1)
_LARGE_MEAN = 5e4
_LARGEST_MEAN = 1e300


def scaled(rate: ArrayLike, times: ArrayLike) -> Floats:
    """The mean count rate × time: 0 before time 0, and never infinite."""
    with np.errstate(over="ignore"):
        return np.clip(np.multiply(rate, times), 0, _LARGEST_MEAN)


def poisson_pmf(counts: ArrayLike, mean: ArrayLike) -> Floats:
    """Loader's saddle-point form. The usual exp(k log m − m − log k!) loses a digit per digit of m."""
    count, centre = np.asarray(counts, dtype=float), np.asarray(mean, dtype=float)
    some = np.maximum(count, 1)
    with np.errstate(divide="ignore", over="ignore"):
        chance = np.exp(-_stirling_error(some) - _deviance(some, centre)) / np.sqrt(2 * math.pi * some)
    return np.where(count > 0, chance, np.exp(-centre) * (count == 0))[()]


def at_least(counts: ArrayLike, mean: ArrayLike) -> Floats:
    """The chance of `counts` ≥ 1 or more events. SciPy's series stops too soon far above a large mean."""
    count, centre = np.broadcast_arrays(np.asarray(counts, dtype=float), mean)
    chance = np.array(special.gammainc(count, centre))
    far = (centre > _LARGE_MEAN) & (count - centre > 4 * np.sqrt(centre))
    if far.any():
        chance[far] = _far_tail(count[far] - 1, centre[far])
    return chance[()]


def fewer_than(counts: ArrayLike, mean: ArrayLike) -> Floats:
    rest = at_least(counts, mean)
    return np.where(rest < 0.5, 1 - rest, special.gammaincc(counts, mean))[()]


def erlang_pdf(phases: ArrayLike, rate: float | Floats, times: Floats) -> Floats:
    return rate * poisson_pmf(np.subtract(phases, 1), scaled(rate, times)) * (times >= 0)


def likely_counts(mean: float) -> Floats:
    """The counts that hold all but 10⁻²⁰ of a Poisson or binomial law with this mean."""
    reach = 10 * math.sqrt(mean) + 30
    return np.arange(max(math.floor(mean - reach), 0), math.ceil(mean + reach), dtype=float)


def _far_tail(count: Floats, mean: Floats) -> Floats:
    """∫ pmf(count, u) du up to `mean`: nearly an exponential in mean − u, so Gauss–Laguerre suits it."""
    nodes, weights = special.roots_laguerre(30)
    share = nodes / (count - mean)[:, None]
    bend = np.exp(-count[:, None] * share**2 * np.polyval(_LOGARITHM_SERIES, share))
    return poisson_pmf(count, mean) * mean / (count - mean) * (bend @ weights)


def _stirling_error(count: Floats) -> Floats:
    """log k! less Stirling's approximation of it."""
    few = np.minimum(count, _STIRLING_FROM)
    direct = np.log(special.gamma(few + 1) * np.exp(few) / (few**few * np.sqrt(2 * math.pi * few)))
    return np.where(count < _STIRLING_FROM, direct, np.polyval(_STIRLING_SERIES, count**-2) / count)


def _deviance(count: Floats, mean: Floats) -> Floats:
    """k log(k/m) + m − k, by a series where those terms cancel."""
    gap = (count - mean) / (count + mean)
    near = gap * (count - mean) + count * (2 * gap * gap**2 * np.polyval(_DEVIANCE_SERIES, gap**2))
    return np.where(np.abs(gap) < 0.2, near, count * np.log(count / mean) + mean - count)
