"""Kelly's lemma: a guess at π and at the reversed chain is right if it passes two local checks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, array, frozen
from .._checks import share as checked_share
from ..chains import CTMC
from ..chains.model import dense_rates
from ..chains.validation import quoted
from ..errors import ModelError
from .steps import StepChain

_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class KellyCheck:
    """The two sides of each condition, and the gap between them as a share of the larger.

    forward[x, y] = π_x q_xy must equal backward[x, y] = π_y q*_yx, and each state's exit rate must
    equal the guessed one. In discrete time the exit rates are the row sums of P and P*.
    """

    forward: Floats
    backward: Floats
    move_gaps: Floats
    exit_rates: Floats
    guessed_exit_rates: Floats
    exit_gaps: Floats

    @property
    def moves_hold(self) -> Any:
        return self.move_gaps <= _TOLERANCE

    @property
    def exits_hold(self) -> Any:
        return self.exit_gaps <= _TOLERANCE

    @property
    def holds(self) -> bool:
        return bool(self.moves_hold.all() and self.exits_hold.all())


@dataclass(frozen=True, eq=False, init=False)
class Guess:
    """A guess for `chain`: positive weights for π, on any scale, and the reversed Q* or P*.

    The diagonal of Q* is ignored. Left out, the reversal is the one that matches every move.
    """

    chain: CTMC | StepChain
    law: Floats
    reversal: Floats

    def __init__(
        self, chain: CTMC | StepChain, weights: ArrayLike, reversal: ArrayLike | None = None
    ) -> None:
        rates, law = _entries(chain), array(weights, "guess at π", 1, signed=True)
        if len(law) != len(rates):
            raise ModelError(f"The guess at π has {len(law)} entries, but the chain has {len(rates)} states.")
        if law.min() > 0:
            law = law / law.max()
            law /= law.sum()
        if law.min() <= 0:
            raise ModelError(
                f"The guess at π must be above 0 for state {quoted(chain.states[law.argmin()])}, "
                "even when scaled to add up to 1."
            )
        with np.errstate(over="ignore"):
            given = rates.T * law / law[:, None] if reversal is None else reversal
        matrix = array(given, "guessed reversal", 2, signed=True).copy()
        if matrix.shape != rates.shape:
            raise ModelError(f"The guessed reversal must be {len(rates)} by {len(rates)}, like the chain.")
        if isinstance(chain, CTMC):
            np.fill_diagonal(matrix, 0)
        if matrix.min() < 0:
            source, target = (quoted(chain.states[state]) for state in np.argwhere(matrix < 0)[0])
            raise ModelError(f"The guessed reversal cannot be negative from {source} to {target}.")
        if matrix.max() > np.finfo(float).max / len(matrix):
            raise ModelError("The guessed reversal is too large for its rows to be added up.")
        vars(self).update(chain=chain, law=frozen(law), reversal=frozen(matrix))

    def check(self) -> KellyCheck:
        rates = _entries(self.chain)
        exits, guessed = rates.sum(axis=1), self.reversal.sum(axis=1)
        # In logarithms, so that two flows that both underflow are not taken to be equal.
        logs = np.log(self.law)
        move_gaps = _gaps(logs[:, None] + _log(rates), logs + _log(self.reversal.T))
        sides = (self.law[:, None] * rates, self.law * self.reversal.T, move_gaps)
        return KellyCheck(*map(frozen, (*sides, exits, guessed, _gaps(_log(exits), _log(guessed)))))

    def corrected(self, share: float = 1.0) -> "Guess":
        """The guess moved `share` of the way to the true π and the true reversal."""
        share = checked_share(share, "share")
        reversal = (1 - share) * self.reversal + share * _entries(self.chain.reversed())
        return Guess(self.chain, (1 - share) * self.law + share * self.chain.stationary(), reversal)


def _entries(chain: CTMC | StepChain) -> Floats:
    return chain.matrix if isinstance(chain, StepChain) else dense_rates(chain)


def _log(values: Floats) -> Floats:
    """0 gets a logarithm far below any float's, so that two zeros compare as equal without a NaN."""
    return np.log(values, out=np.full(values.shape, -1e30), where=values > 0)


def _gaps(one: Floats, other: Floats) -> Floats:
    return -np.expm1(-np.abs(one - other))
