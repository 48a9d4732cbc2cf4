"""Evaluation that carries a bound on its own rounding error.

Far out, √(n + 1) − √n computes as 0 and (1 + 1/n)^n as 1. Whoever studies a formula there must
know where its digits run out.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from . import wide
from .formula import Formula, interpret
from .operations import ON_WIDE
from .wide import Wide, widen

EPSILON = float(np.finfo(float).eps)
MOST_DOUBT = 1e-3
LAST_WHOLE = 2.0**53


class Rounded(NamedTuple):
    """`doubt` bounds the relative error of `value`, to first order."""

    value: Wide
    doubt: Floats

    def part(self, index: Any) -> "Rounded":
        return Rounded(Wide(self.value.fraction[index], self.value.exponent[index]), self.doubt[index])

    def error(self) -> Floats:
        return np.abs(self.value.floats()) * self.doubt


def evaluate_with_doubt(formula: Formula, points: Floats) -> Rounded:
    """A formula in one variable. The caller silences NumPy's warnings."""
    # Past 2^53 a point stands for its neighbours too.
    value, doubt = interpret(formula, [points], _ON_ROUNDED, lambda x: _given(x, x is points))
    fraction, exponent, doubt, _ = np.broadcast_arrays(*value, doubt, points)
    return Rounded(Wide(fraction, exponent), doubt)


def _given(values: Floats, variable: bool) -> Rounded:
    return Rounded(widen(values), np.where(variable & (np.abs(values) >= LAST_WHOLE), EPSILON, 0.0))


def _sum(result: Wide, *terms: Rounded) -> Any:
    doubtful = (term for term in terms if term.doubt.any())
    return sum(np.fmax(np.abs(wide.divide(value, result).floats()) * doubt, 0) for value, doubt in doubtful)


def _power(result: Wide, base: Rounded, exponent: Rounded) -> Floats:
    size = np.abs(result.exponent)
    turning = np.pi * (base.value.fraction < 0) * exponent.error()
    spread = np.abs(exponent.value.floats()) * base.doubt + size * (exponent.doubt + EPSILON * (size > 1000))
    return np.where(base.value.fraction == 0, base.doubt, spread + turning)


def _stepwise(result: Wide, *operands: Rounded) -> Any:
    """A condition or a sign is exact while its operands mean anything."""
    return sum(np.where(operand.doubt > MOST_DOUBT, operand.doubt, 0.0) for operand in operands)


def _chosen(result: Wide, a: Rounded, b: Rounded) -> Floats:
    first = (result.fraction == a.value.fraction) & (result.exponent == a.value.exponent)
    return np.where(first, a.doubt, b.doubt)


def _unit_slope(result: Wide, *operands: Rounded) -> Floats:
    return np.fmax(sum(operand.error() for operand in operands) / np.abs(result.floats()), 0)


def _each(names: str, rule: Callable[..., Any]) -> dict[str, Callable[..., Any]]:
    return dict.fromkeys(names.split(), rule)


# The doubt that each operation passes on, given its result and its operands.
_ROUNDING = {
    **_each("+ -", _sum),
    **_each("* /", lambda _, a, b: a.doubt + b.doubt),
    **_each("^", _power),
    **_each("sqrt atan tanh", lambda _, a: a.doubt),
    **_each("log ln log2 log10", lambda _, a: np.fmax(a.doubt / np.abs(a.value.log()), 0)),
    **_each("sin cos %", _unit_slope),
    **_each("tan", lambda result, a: _unit_slope(result, a) * (1 + result.floats() ** 2)),
    **_each("exp", lambda _, a: np.abs(a.value.floats()) * (a.doubt + EPSILON)),
    **_each("factorial", lambda result, a: (2 + 2 * np.abs(result.exponent)) * (a.doubt + EPSILON)),
}
_EXACT = {
    **_each("< <= > >= == != and or not sign", _stepwise),
    **_each("min max", _chosen),
    **_each("negative abs", lambda _, a: a.doubt),
    **_each("floor ceil round", lambda _, a: np.where(a.error() < MOST_DOUBT, 0, a.doubt)),
    **_each("if", lambda _, test, a, b: _stepwise(_, test) + np.where(test.value.fraction, a.doubt, b.doubt)),
}


def _is_whole(value: Wide) -> Any:
    near = value.floats()
    return (near == np.floor(near)) & (value.exponent < 53) & ((value.exponent >= 0) | (value.fraction == 0))


def _carrying_doubt(name: str) -> Callable[..., Rounded]:
    def operation(*operands: Rounded) -> Rounded:
        result = ON_WIDE[name](*(operand.value for operand in operands))
        if name in _EXACT:
            return Rounded(result, np.asarray(_EXACT[name](result, *operands)))
        exact = _is_whole(result) if len(operands) == 2 else np.False_
        for operand in operands:
            exact = exact & _is_whole(operand.value)
        doubt = _ROUNDING[name](result, *operands) + EPSILON * ~exact
        # Constants that cancel, as in (3*0.1 − 0.3)*n, were meant to.
        cancelled = name in "+-" and np.ndim(doubt) == 0 and doubt > 0.25
        return Rounded(widen(0.0), np.zeros(())) if cancelled else Rounded(result, doubt)

    return operation


_ON_ROUNDED = {name: _carrying_doubt(name) for name in ON_WIDE}
