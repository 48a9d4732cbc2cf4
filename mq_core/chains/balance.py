"""The balance equations πQ = 0 as flows, and solved the way one would on paper."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, within_limit
from ..errors import ModelError
from .model import CTMC, dense_rates
from .validation import read_law

MAX_WORKED_STATES = 100
_MOST_STATES_IN_FRACTIONS = 8
_LARGEST_DENOMINATOR = 1000
_LARGEST_SHOWN = 100_000

Number = Fraction | float


@dataclass(frozen=True)
class BalanceSteps:
    """The equations π_y · exit_rates[y] = Σ π_x · rates[x][y], solved by substitution.

    Going from the last state down, equation y becomes π_y = Σ π_x · substitutions[y][x] over x < y.
    Going back up gives π_y = π_0 · multiples[y], and dividing by their sum gives `law`.
    """

    rates: tuple[tuple[Number, ...], ...]
    exit_rates: tuple[Number, ...]
    substitutions: tuple[tuple[Number, ...], ...]
    multiples: tuple[Number, ...]
    law: tuple[Number, ...]


def flows(chain: CTMC, law: ArrayLike) -> Floats:
    """The matrix of law_x q_xy: jumps from x to y per unit time. Columns add to flow in, rows to flow out."""
    return read_law(law, chain.states)[:, None] * dense_rates(chain)


def balance_steps(chain: CTMC) -> BalanceSteps:
    """The working for an irreducible chain: in fractions if it is small and they stay short, else in floats."""
    within_limit(len(chain.states), MAX_WORKED_STATES, "The number of equations to write out")
    if not chain.is_irreducible():
        raise ModelError("The chain is not irreducible. Truncate it to a closed class first.")
    rates = dense_rates(chain)
    if len(rates) <= _MOST_STATES_IN_FRACTIONS:
        exact = np.array([[_fraction(rate) for rate in row] for row in rates.tolist()])
        if np.allclose(exact.astype(float), rates, rtol=1e-14, atol=0):
            steps = _substitute(exact)
            if max(Fraction(chance).denominator for chance in steps.law) < _LARGEST_SHOWN:
                return steps
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            return _substitute(rates)
    except FloatingPointError:
        raise ModelError("The states' chances differ by too many powers of ten to write out.") from None


def _fraction(rate: float) -> Fraction:
    return Fraction(rate).limit_denominator(_LARGEST_DENOMINATOR)


def _substitute(rates: Any) -> BalanceSteps:
    """The same arithmetic serves an array of floats and an array of fractions."""
    work, size = rates.copy(), len(rates)
    for y in range(size - 1, 0, -1):
        work[:y, y] /= work[y, :y].sum()
        work[:y, :y] += np.outer(work[:y, y], work[y, :y])
    multiples = work[0] * 0 + 1
    for y in range(1, size):
        multiples[y] = multiples[:y] @ work[:y, y]
    return BalanceSteps(
        tuple(map(tuple, rates.tolist())),
        tuple(rates.sum(axis=1).tolist()),
        tuple(tuple(work[:y, y].tolist()) for y in range(size)),
        tuple(multiples.tolist()),
        tuple((multiples / multiples.sum()).tolist()),
    )
