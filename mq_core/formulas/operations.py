"""What each sign and function does, on floats and on numbers past their range."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from .._checks import Floats
from . import wide
from .wide import Wide, widen

COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
CONDITIONS = {*COMPARISONS, "and", "or", "not"}


def _condition(test: Callable[..., Any]) -> Callable[[Floats, Floats], Floats]:
    """1 or 0, and undefined where either side is."""
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b))


def _factorial(x: Floats) -> Floats:
    result = special.gamma(x + 1)
    # SciPy overflows in silence; NumPy's arithmetic reports it.
    return np.where(np.isinf(result) & (x > 0), np.finfo(float).max, result / 2) * 2


_NAMED: dict[str, Callable[..., Floats]] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "tanh": np.tanh,
    "floor": np.floor,
    "ceil": np.ceil,
    "round": lambda x: np.trunc(x) + np.trunc(2 * np.modf(x)[0]),
    "sign": np.sign,
    "factorial": _factorial,
    "min": np.minimum,
    "max": np.maximum,
    "if": lambda test, yes, no: np.where(np.isnan(test), np.nan, np.where(test != 0, yes, no)),
}
FUNCTIONS = dict.fromkeys(_NAMED, 1) | {"min": 2, "max": 2, "if": 3}

ON_FLOATS: dict[str, Callable[..., Floats]] = {
    **_NAMED,
    **{sign: _condition(test) for sign, test in COMPARISONS.items()},
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "%": np.mod,
    "^": np.power,
    "negative": np.negative,
    "and": lambda a, b: np.where((a == 0) | (b == 0), 0.0, np.abs(np.sign(a) * np.sign(b))),
    "or": lambda a, b: np.where((np.abs(a) > 0) | (np.abs(b) > 0), 1.0, a + b),
    "not": lambda a: 1 - np.abs(np.sign(a)),
}


def _through_floats(operation: Callable[..., Floats]) -> Callable[..., Wide]:
    return lambda *values: widen(operation(*(value.floats() for value in values)))


def _on_fractions(operation: Callable[..., Floats]) -> Callable[..., Wide]:
    return lambda *values: widen(operation(*(value.fraction for value in values)))


def _by_size(name: str, keeps: Callable[[Floats], Any]) -> Callable[[Wide], Wide]:
    """A function that leaves a number as it is at the exponents that `keeps` accepts."""
    return lambda a: wide.choose(keeps(a.exponent), a, widen(ON_FLOATS[name](a.floats())))


def _compare(sign: str) -> Callable[[Wide, Wide], Wide]:
    return lambda a, b: widen(ON_FLOATS[sign](_excess(a, b), 0.0))


def _excess(a: Wide, b: Wide) -> Floats:
    """A float with the sign of a − b."""
    same = (a.fraction == b.fraction) & (a.exponent == b.exponent)
    return np.where(same, 0.0, wide.subtract(a, b).fraction)


def _select(test: Floats, yes: Wide, no: Wide) -> Wide:
    return Wide(
        ON_FLOATS["if"](test, yes.fraction, no.fraction), np.where(test != 0, yes.exponent, no.exponent)
    )


ON_WIDE: dict[str, Callable[..., Wide]] = {
    **{name: _through_floats(operation) for name, operation in ON_FLOATS.items()},
    **{name: _on_fractions(ON_FLOATS[name]) for name in ("and", "or", "not", "sign")},
    **{name: _by_size(name, lambda size: size > 60) for name in ("floor", "ceil", "round")},
    **{name: _by_size(name, lambda size: size < -60) for name in ("sin", "tan", "atan", "tanh")},
    **{sign: _compare(sign) for sign in COMPARISONS},
    "+": wide.add,
    "-": wide.subtract,
    "*": wide.multiply,
    "/": wide.divide,
    "^": wide.power,
    "negative": wide.negative,
    "exp": wide.exp,
    "factorial": wide.factorial,
    "abs": lambda a: Wide(np.abs(a.fraction), a.exponent),
    "sqrt": lambda a: wide.power(a, widen(0.5)),
    "log": lambda a: widen(a.log()),
    "ln": lambda a: widen(a.log()),
    "log2": lambda a: widen(np.log2(a.fraction) + a.exponent),
    "log10": lambda a: widen(a.log() / np.log(10)),
    "min": lambda a, b: _select(ON_FLOATS["<"](_excess(a, b), 0.0), a, b),
    "max": lambda a, b: _select(ON_FLOATS[">"](_excess(a, b), 0.0), a, b),
    "if": lambda test, yes, no: _select(test.fraction, yes, no),
}
