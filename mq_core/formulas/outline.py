"""What a formula's structure says about places that a sparse sample of its values would miss."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from .formula import Formula, interpret, operations_in
from .operations import COMPARISONS, ON_FLOATS

_TURNING = {*COMPARISONS, "-", "min", "max", "abs", "sign"}
_PERIODIC = {"sin", "cos", "tan", "%"}
_STAIRS = {"floor", "ceil", "round"}
_FAR_STRETCH = np.array([2.0**20, 2.0**40])
_MOST_TURNS = 4
_REFINEMENTS = 8
_LONGEST_CLEAR_PERIOD = 500


class Outline(NamedTuple):
    """`turns` are where a branch changes or a difference passes 0.

    A `rough` formula keeps waving or stepping for ever. An `elusive` one does so too slowly, or in
    spikes too rare, for any sample of states to be typical.
    """

    turns: tuple[float, ...] = ()
    rough: bool = False
    elusive: bool = False


def outline(formula: Formula, grid: Floats) -> Outline:
    """For a formula in one variable, over the increasing `grid`. The caller silences NumPy's warnings."""
    signs = operations_in(formula)
    turns = _turns(formula, grid) if signs & _TURNING else ()
    rough = elusive = False
    if signs & {*_PERIODIC, *_STAIRS, "^"}:
        for name, operands in _operands(formula, _FAR_STRETCH):
            cycles = _cycles(name, *operands[:2])
            rare = name in _PERIODIC and cycles * _LONGEST_CLEAR_PERIOD < _FAR_STRETCH[1]
            if not cycles < 1e-5:
                rough = True
                elusive |= cycles < (16 if name in _PERIODIC else 3) or (
                    rare and bool(signs & {*COMPARISONS})
                )
    return Outline(turns, rough, bool(elusive))


def _operands(formula: Formula, points: Floats) -> list[tuple[str, list[Floats]]]:
    """Each operation that depends on the variable, with the values it was given."""
    seen = []

    def watching(name: str) -> Callable[..., Any]:
        def operation(*operands: Any) -> Any:
            if any(map(np.ndim, operands)):
                seen.append((name, list(np.broadcast_arrays(*operands))))
            return ON_FLOATS[name](*operands)

        return operation

    interpret(formula, [points], {name: watching(name) for name in ON_FLOATS}, np.asarray)
    return seen


def _turns(formula: Formula, grid: Floats) -> tuple[float, ...]:
    """Each round tries the secant's guess, which is right for a linear gap, and narrows the bracket besides."""
    for _ in range(_REFINEMENTS):
        gaps = (first - sum(rest) for name, (first, *rest) in _operands(formula, grid) if name in _TURNING)
        low, guess, high = np.hstack([np.empty((3, 0)), *(_crossings(grid, gap) for gap in gaps)])
        if (high - low <= 2 + 1e-15 * high).all():
            break
        finer = [guess - 1, guess + 1, np.linspace(low, high, 32).ravel()]
        grid = np.union1d(grid, np.clip(np.rint(np.concatenate(finer)), grid[0], grid[-1]))
    return tuple(guess)


def _crossings(grid: Floats, gap: Floats) -> Floats:
    """Rows of points before, near and after each change of sign. Endless changes are a wave, and give none."""
    clear = np.abs(gap) > 0
    x, y = grid[clear], np.clip(gap[clear], -1e300, 1e300)
    before = np.flatnonzero(np.diff(np.sign(y)))
    before = before if len(before) <= _MOST_TURNS else before[:0]
    low, high = x[before], x[before + 1]
    return np.stack([low, np.rint(low + (high - low) * (y[before] / (y[before] - y[before + 1]))), high])


def _cycles(name: str, first: Floats, second: Floats | None = None) -> float:
    """How many waves or stairs the operation makes over the far stretch."""
    if name == "^" and second is not None and first.min() < 0:
        phase = second / 2
    elif name in _PERIODIC:
        phase = first / (2 * np.pi if second is None else second)
    else:
        phase = first if name in _STAIRS else np.zeros(2)
    return float(abs(phase[1] - phase[0]))
