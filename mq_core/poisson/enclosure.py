"""Interval arithmetic: bounds on a formula over a whole box, which no narrow peak can slip past."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from .._checks import Floats
from ..formulas.formula import Formula, interpret
from ..formulas.operations import ON_FLOATS

Range = tuple[Any, Any]
_FACTORIAL_LEAST_AT = 0.46163214496836236


def enclose(formula: Formula, lows: Sequence[Floats], highs: Sequence[Floats]) -> Range:
    """Lower and upper bounds over each box; lows[i] and highs[i] are the ends of variable i."""
    ranges = list(zip(lows, highs, strict=True))
    with np.errstate(all="ignore"):
        low, high = interpret(formula, ranges, ON_RANGES, _lift)
    return _where((low <= high) | np.zeros(len(lows[0]), bool), (low, high), (-np.inf, np.inf))


def product(a: Range, b: Range) -> Range:
    return _hull(a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1])


def _lift(value: Any) -> Range:
    return value if isinstance(value, tuple) else (np.float64(value), np.float64(value))


def _hull(*values: Any) -> Range:
    """Skips NaN, which comes from 0 × ∞ at a corner that is never reached."""
    return reduce(np.fmin, values), reduce(np.fmax, values)


def _where(test: Any, yes: Range, no: Range) -> Range:
    return np.where(test, yes[0], no[0]), np.where(test, yes[1], no[1])


def _rising(name: str, least: float = -math.inf) -> Callable[..., Range]:
    """A function that never falls in any argument, on its domain from `least` up."""
    function = ON_FLOATS[name]
    return lambda *ranges: (
        function(*(np.maximum(low, least) for low, _ in ranges)),
        function(*(np.maximum(high, least) for _, high in ranges)),
    )


def _subtract(a: Range, b: Range) -> Range:
    return a[0] - b[1], a[1] - b[0]


def _absolute(a: Range) -> Range:
    return np.maximum(np.maximum(a[0], -a[1]), 0.0), np.maximum(-a[0], a[1])


def _divide(a: Range, b: Range) -> Range:
    # A zero end takes the sign of the side that the range lies on.
    low, high = _where(b[0] < b[1], (b[0] + 0.0, -(0.0 - b[1])), b)
    corners = _hull(a[0] / low, a[0] / high, a[1] / low, a[1] / high)
    return _where((low < 0) & (high > 0), (-np.inf, np.inf), corners)


def _remainder(a: Range, b: Range) -> Range:
    least, most = map(np.floor, _divide(a, b))
    lap = _subtract(a, product((least, least), b))
    return _where(least == most, lap, (np.minimum(b[0], 0), np.maximum(b[1], 0)))


def _power(base: Range, exponent: Range) -> Range:
    fixed = exponent[0] == exponent[1]
    above = _hull(*(np.abs(np.maximum(x, 0.0)) ** y for x in base for y in exponent))
    size = _hull(*(x**y for x in _absolute(base) for y in exponent))
    odd = _hull(base[0] ** exponent[0], base[1] ** exponent[0])
    odd = _where((exponent[0] < 0) & (base[1] >= 0), (-np.inf, np.inf), odd)
    signed = _where(fixed & (exponent[0] % 2 == 1), odd, (-size[1], size[1]))
    signed = _where(fixed & (exponent[0] % 2 == 0), size, signed)
    return _where((base[0] >= 0) | (fixed & (exponent[0] % 1 != 0)), above, signed)


def _passes(a: Range, point: float, period: float) -> Any:
    """Whether the range holds point + k·period for some whole k, allowing for rounding."""
    slack = 4e-16 * np.maximum(np.abs(a[0]), np.abs(a[1]))
    return np.floor((a[1] + slack - point) / period) >= np.ceil((a[0] - slack - point) / period)


def _wave(function: Callable[[Any], Any], crest: float) -> Callable[[Range], Range]:
    def bounds(a: Range) -> Range:
        low, high = _hull(function(a[0]), function(a[1]))
        return (
            np.where(_passes(a, crest + math.pi, math.tau), -1.0, low),
            np.where(_passes(a, crest, math.tau), 1.0, high),
        )

    return bounds


def _factorial(a: Range) -> Range:
    """Γ(x + 1) is convex above −1. Below that, only a single point is bounded."""
    points = (a[0], a[1], np.clip(_FACTORIAL_LEAST_AT, a[0], a[1]))
    return _where(
        (a[0] > -1) | (a[0] == a[1]), _hull(*map(ON_FLOATS["factorial"], points)), (-np.inf, np.inf)
    )


def _truth(certain: Any, impossible: Any) -> Range:
    return 1.0 * certain, 1.0 - impossible


def _is_true(a: Range) -> Range:
    return _truth((a[0] > 0) | (a[1] < 0), (a[0] == 0) & (a[1] == 0))


def _not(a: Range) -> Range:
    return _subtract((1.0, 1.0), _is_true(a))


def _less(a: Range, b: Range) -> Range:
    return _truth(a[1] < b[0], a[0] >= b[1])


def _choose(test: Range, yes: Range, no: Range) -> Range:
    certain, possible = _is_true(test)
    either = np.minimum(yes[0], no[0]), np.maximum(yes[1], no[1])
    return _where(certain, yes, _where(possible, either, no))


def _tame(operation: Callable[..., Range]) -> Callable[..., Range]:
    """An end that comes out undefined is unknown, so it is infinite."""

    def bounds(*ranges: Range) -> Range:
        low, high = operation(*ranges)
        return np.fmax(low, -np.inf), np.fmin(high, np.inf)

    return bounds


_RISING = ("+", "exp", "atan", "tanh", "floor", "ceil", "round", "sign", "min", "max")
_OPERATIONS: dict[str, Callable[..., Range]] = {
    **{name: _rising(name) for name in _RISING},
    **{name: _rising(name, 0.0) for name in ("sqrt", "log", "ln", "log2", "log10")},
    "-": _subtract,
    "*": product,
    "/": _divide,
    "%": _remainder,
    "^": _power,
    "negative": lambda a: (-a[1], -a[0]),
    "abs": _absolute,
    "sin": _wave(np.sin, math.pi / 2),
    "cos": _wave(np.cos, 0.0),
    "tan": lambda a: _where(_passes(a, math.pi / 2, math.pi), (-np.inf, np.inf), _rising("tan")(a)),
    "factorial": _factorial,
    "<": _less,
    ">": lambda a, b: _less(b, a),
    "<=": lambda a, b: _not(_less(b, a)),
    ">=": lambda a, b: _not(_less(a, b)),
    "==": lambda a, b: _not(_subtract(a, b)),
    "!=": lambda a, b: _is_true(_subtract(a, b)),
    "and": lambda a, b: product(_is_true(a), _is_true(b)),
    "or": lambda a, b: _not(product(_not(a), _not(b))),
    "not": _not,
    "if": _choose,
}
ON_RANGES = {name: _tame(operation) for name, operation in _OPERATIONS.items()}
