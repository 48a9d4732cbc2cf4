"""The spectral gap. The eigenvalues of Q are those of its communicating classes, so each is taken alone."""

import math

import numpy as np
from scipy import linalg

from .._checks import Floats, Ints, within_limit
from .elimination import balance_weights, totals_until_exit
from .moves import Moves

MAX_SPECTRUM_STATES = 2000
# An eigenvalue this far below the fastest rate has lost too many digits to rounding.
_STIFF = 1e-5


def spectral_gap(moves: Moves, labels: Ints) -> float:
    sizes = np.bincount(labels)
    within_limit(sizes[sizes > 1].sum(), MAX_SPECTRUM_STATES, "The number of states in the eigenproblem")
    leaks = moves.where(labels[moves.sources] != labels[moves.targets]).exit_rates()
    gap = float(leaks.min(where=(sizes[labels] == 1) & (leaks > 0), initial=math.inf))
    for label in np.flatnonzero(sizes > 1):
        members = np.flatnonzero(labels == label)
        gap = min(gap, _class_gap(moves.among(members), leaks[members]))
    return gap


def _class_gap(moves: Moves, leaks: Floats) -> float:
    exits = moves.exit_rates() + leaks
    scale, weights = exits.max(), balance_weights(moves)
    # Scaling by √π keeps the eigenvalues and removes the drift that makes them ill-conditioned.
    levelled = Moves(moves.size, moves.sources, moves.targets, weights.tilted(moves, 0.5)).dense()
    matrix = (np.diag(exits) - levelled) / scale
    symmetric = (np.abs(matrix - matrix.T) <= 1e-12 * np.abs(matrix)).all()
    rates = np.sort(np.linalg.eigvalsh(matrix) if symmetric else np.linalg.eigvals(matrix).real)
    gap = rates[0 if leaks.any() else 1]
    return float(gap * scale) if gap > _STIFF else _slow_gap(moves, leaks, weights.law())


def _slow_gap(moves: Moves, leaks: Floats, law: Floats) -> float:
    """From the largest eigenvalues of the inverse of −Q, which elimination finds to full precision."""
    if leaks.any():
        inverse = totals_until_exit(moves, leaks, np.eye(moves.size))
    else:
        is_mode = np.arange(moves.size) == law.argmax()
        rest = np.flatnonzero(~is_mode)
        inverse = totals_until_exit(moves.among(rest), moves.rates_into(is_mode)[rest], np.eye(len(rest)))
    if np.isinf(inverse).any():
        return 0.0
    scale = inverse.max()
    inverse /= scale
    if not leaks.any():
        inverse -= law[rest] @ inverse
    times = linalg.eigvals(inverse)
    # An eigenvalue of Q is at most `size` times its real part, so no smaller time can be the slowest.
    slow = times[np.abs(times) >= np.abs(times).max() / moves.size]
    return float((1 / slow).real.min() / scale)
