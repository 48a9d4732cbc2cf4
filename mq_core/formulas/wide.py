"""Arrays of numbers with a float's digits and a float for an exponent, so that 2^n and n! do not overflow."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats

_PAST_FLOATS = 2200
_SMALLEST_NORMAL = np.finfo(float).tiny


class Wide(NamedTuple):
    """fraction · 2^exponent, with 1 ≤ |fraction| < 2. Zero has exponent −∞. Callers silence NumPy's warnings."""

    fraction: Floats
    exponent: Floats

    def floats(self) -> Floats:
        shift = np.fmax(np.fmin(self.exponent, _PAST_FLOATS), -_PAST_FLOATS)
        return np.ldexp(self.fraction, shift.astype(np.int32))

    def log(self) -> Floats:
        near = self.floats()
        return np.where(_is_normal(near), np.log(near), np.log(self.fraction) + self.exponent * math.log(2))


def widen(values: ArrayLike, exponent: Floats | float = 0.0) -> Wide:
    """values · 2^exponent. A number past even this range becomes 0 or ±∞."""
    half, shift = np.frexp(values)
    total = shift - 1.0 + exponent
    fraction = 2 * half
    if half.all() and np.isfinite(total + half).all():
        return Wide(fraction, total)
    if np.isinf(total).any():
        past = np.isinf(total) & np.isfinite(half) & (half != 0)
        fraction = np.where(past, half * np.exp2(total), fraction)
    return Wide(fraction, np.where(fraction == 0, -np.inf, np.where(np.isfinite(fraction), total, 0.0)))


def choose(condition: ArrayLike, yes: Wide, no: Wide) -> Wide:
    return Wide(
        np.where(condition, yes.fraction, no.fraction), np.where(condition, yes.exponent, no.exponent)
    )


def negative(a: Wide) -> Wide:
    return Wide(-a.fraction, a.exponent)


def add(a: Wide, b: Wide) -> Wide:
    top = np.maximum(a.exponent, b.exponent)
    return widen(
        Wide(a.fraction, a.exponent - top).floats() + Wide(b.fraction, b.exponent - top).floats(), top
    )


def subtract(a: Wide, b: Wide) -> Wide:
    return add(a, negative(b))


def multiply(a: Wide, b: Wide) -> Wide:
    return widen(a.fraction * b.fraction, a.exponent + b.exponent)


def divide(a: Wide, b: Wide) -> Wide:
    return widen(a.fraction / b.fraction, a.exponent - b.exponent)


def log_ratio(a: Wide, b: Wide) -> Floats:
    """log(a/b), with all its digits even when the ratio is close to 1."""
    shift = a.exponent - b.exponent
    close = np.log1p((a.fraction * np.exp2(np.clip(shift, -1, 1)) - b.fraction) / b.fraction)
    return np.where(np.abs(shift) <= 1, close, np.log(a.fraction / b.fraction) + shift * math.log(2))


def power(base: Wide, exponent: Wide) -> Wide:
    x, y = base.floats(), exponent.floats()
    near = np.power(x, y)
    if (is_near := _is_normal(x) & _is_normal(near)).all():
        return widen(near)
    # Two factors, so that powers of 2 stay exact however large.
    far = multiply(
        _exp2(y * base.exponent, np.power(np.sign(base.fraction), y)),
        _exp2(y * np.log2(np.abs(base.fraction))),
    )
    special_base = (base.fraction == 0) | ~np.isfinite(base.fraction)
    endless = ~np.isfinite(y * (np.abs(base.exponent) + 1))
    return choose(special_base | endless | is_near, widen(near), far)


def exp(a: Wide) -> Wide:
    return _near_or_far(np.exp(a.floats()), a.floats(), np.isinf(a.fraction))


def factorial(a: Wide) -> Wide:
    x = a.floats()
    return _near_or_far(special.gamma(x + 1), special.gammaln(x + 1), x < 0)


def _near_or_far(near: Floats, log: Floats, keep: ArrayLike) -> Wide:
    return choose(_is_normal(near) | keep, widen(near), _exp2(log / math.log(2)))


def _exp2(exponent: Floats, sign: ArrayLike = 1.0) -> Wide:
    whole = np.floor(exponent)
    return widen(np.exp2(np.where(np.isinf(whole), 0, exponent - whole)) * sign, whole)


def _is_normal(values: Floats) -> np.ndarray:
    return np.isfinite(values) & (np.abs(values) >= _SMALLEST_NORMAL)
