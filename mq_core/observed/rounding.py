"""Stamps that a clock has rounded: finding the step, and undoing its ties."""

import zlib

import numpy as np

from .._checks import Floats

_NEAR = 0.03
_FEWEST_GAPS = 8


def clock_step(times: Floats) -> float:
    """The grid that sorted, tied stamps lie on; 0 if there are no ties or no grid explains them."""
    gaps = np.diff(times)
    apart = gaps[gaps > 0]
    if len(apart) in (0, len(gaps)):
        return 0.0
    # Where rounding makes ties, neighbouring ticks are hit too, so the least gap is about one step.
    short = apart[apart / 10.5 < apart.min()]
    ticks = np.round(short / short.min())
    step = float(short.sum() / ticks.sum())
    if len(short) >= _FEWEST_GAPS and np.abs(short / step - ticks).max() < _NEAR:
        return step
    for scale in 10.0 ** np.arange(7):
        if apart.max() < 1e12 / scale:
            whole = np.round(apart * scale)
            if whole.all() and np.abs(apart * scale - whole).max() < 1e-3:
                return float(np.gcd.reduce(whole.astype(np.int64)) / scale)
    return 0.0


def spread_out(times: Floats, step: float) -> Floats:
    """Each stamp moved to a random place in its tick, which makes rounded Poisson times Poisson again.

    The ticks seed the draws: a log always gets the same verdict, in any unit, and no two logs share them.
    """
    if not step:
        return times
    seed = zlib.crc32(np.round(np.diff(times) / step).astype("<f4").tobytes())
    return np.sort(times + step * np.random.default_rng(seed).random(len(times)))
