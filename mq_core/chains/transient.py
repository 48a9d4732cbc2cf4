"""exp(tQ) from sums and products of non-negative numbers only.

Uniformisation writes it as a Poisson mixture of the powers of a stochastic matrix. That takes a
step per expected tick, so a long time is instead split into powers of two and reached by squaring.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse, special

from .._checks import Floats, within_limit
from ..errors import TooLarge
from .moves import Moves
from .validation import MAX_DENSE_STATES

MAX_RESULT_SIZE = 50_000_000
MAX_UNIFORMISATION_WORK = 1e10
_STEP_OVERHEAD = 5000  # A pass through Python, in multiplications.
_MATRIX_SPEEDUP = 20  # How much faster a multiplication runs inside a dense matrix product.
_SMALL = 200
_CHUNK_SIZE = 2_000_000
# Keeps the uniformised chain's diagonal away from 0, where it would have no correct digits.
_HEADROOM = 1.0625


def laws_at(moves: Moves, starts: Floats, times: Floats) -> Floats:
    """result[i, j] is the law at times[i] of the chain started from the law starts[j]."""
    within_limit(len(times) * starts.size, MAX_RESULT_SIZE, "The number of probabilities asked for")
    if not times.any() or not len(moves.rates):
        return np.tile(starts, (len(times), 1, 1))
    fastest = float(moves.exit_rates().max())
    ticks = _HEADROOM * (fastest * float(times.max()))
    per_step = _STEP_OVERHEAD + len(starts) * (len(moves.rates) + moves.size * (3 + len(times) / 8))
    stepping = _terms(ticks, moves.size) * (per_step + 20 * len(times))
    squaring = (9 + math.log2(1 + min(ticks, 1e20))) * (10 * _STEP_OVERHEAD + moves.size**3 / _MATRIX_SPEEDUP)
    if moves.size <= MAX_DENSE_STATES and stepping > min(squaring, MAX_UNIFORMISATION_WORK):
        return _by_squaring(moves, starts, times)
    if stepping > MAX_UNIFORMISATION_WORK:
        raise TooLarge(
            f"Time {times.max():g} is too late for a chain of {moves.size:,} states with rates up to {fastest:g}. "
            f"Ask for an earlier time or the stationary law; up to {MAX_DENSE_STATES:,} states any time will do."
        )
    return _by_uniformisation(moves, starts, times, int(_terms(ticks, moves.size)))


def halved(moves: Moves, time: float) -> float:
    """`time`, halved until the fastest state is left about once in it at most."""
    halvings = math.frexp(time)[1] + math.frexp(moves.exit_rates().max())[1]
    return math.ldexp(time, -max(halvings, 0))


def doublings(moves: Moves, span: float) -> Iterator[tuple[float, Floats]]:
    """(t, P(t)) for a short time t = `span`, twice that, and so on, until P(t) stops changing."""
    matrix = _short_transitions(moves, span)
    while True:
        yield span, matrix
        # Lifted clear of the subnormal numbers, on which a product runs many times slower.
        lifted = np.where(matrix < np.finfo(float).tiny, 0, matrix) * 2.0**511
        squared = lifted @ lifted
        # Rounding in the row sums would otherwise double with each squaring.
        squared /= squared.sum(axis=1, keepdims=True)
        # Entry by entry: on a stiff chain's plateau only the tiny entries still grow.
        if (np.abs(squared - matrix) <= 1e-14 * squared + 1e-305).all():
            return
        span, matrix = 2 * span, squared


def _by_squaring(moves: Moves, starts: Floats, times: Floats) -> Floats:
    latest = float(times.max())
    # The latest time is an exact doubling; each earlier one is a sum of doublings and a short rest.
    shortest = halved(moves, latest)
    laws = _by_uniformisation(moves, starts, np.fmod(times, shortest), _short_terms(moves.size))
    for span, matrix in doublings(moves, shortest):
        _advance(laws, np.fmod(times, 2 * span) >= span, matrix)
        if span >= latest:
            return laws
    _advance(laws, times >= 2 * span, matrix)
    return laws


def _advance(laws: Floats, due: Any, matrix: Floats) -> None:
    laws[due] = (laws[due].reshape(-1, len(matrix)) @ matrix).reshape(-1, *laws.shape[1:])


def _tick_matrix(moves: Moves, *, dense: bool) -> Any:
    exits = moves.exit_rates()
    fastest = exits.max()
    chances = Moves(moves.size, moves.sources, moves.targets, moves.rates / fastest / _HEADROOM)
    stays = 1 - exits / fastest / _HEADROOM
    return chances.dense() + np.diag(stays) if dense else chances.graph() + sparse.diags_array(stays)


def _terms(ticks: float, size: int) -> float:
    """Enough for the Poisson tail, and for a tiny chance of reaching a far state to be right too."""
    return ticks + min(20 + 10 * math.sqrt(ticks) + size, 170 + 38 * math.sqrt(ticks))


def _short_terms(size: int) -> int:
    """For one tick or so. In a large chain the squarings that follow reach the far states."""
    return 20 + (min(size, 140) if size <= _SMALL else 0)


def _by_uniformisation(moves: Moves, starts: Floats, times: Floats, count: int) -> Floats:
    means = _HEADROOM * (moves.exit_rates().max() * times)
    if not means.any():
        return np.tile(starts, (len(times), 1, 1))
    weights = _poisson_weights(means, count)
    step = _tick_matrix(moves, dense=moves.size <= _SMALL or len(moves.rates) > moves.size**2 / 8).T
    laws, current = np.zeros((len(times), starts.size)), starts.T
    stack = np.empty((min(count, max(_CHUNK_SIZE // starts.size, 1)), *starts.shape))
    for first in range(0, count, len(stack)):
        chunk = stack[: count - first]
        for power in chunk:
            power[:], current = current.T, step @ current
        laws += weights[:, first : first + len(chunk)] @ chunk.reshape(len(chunk), -1)
    shaped = laws.reshape(len(times), *starts.shape)
    return shaped / shaped.sum(axis=2, keepdims=True)


def _poisson_weights(means: Floats, count: int) -> Floats:
    """Poisson chances relative to the largest, built outward from it by their ratios."""
    k, mean = np.arange(1.0, count), means[:, None]
    weights = np.ones((len(means), count))
    weights[:, 1:] = np.cumprod(np.minimum(mean / k, 1), axis=1)
    weights[:, :-1] *= np.cumprod((k / np.maximum(mean, k))[:, ::-1], axis=1)[:, ::-1]
    return weights


def _short_transitions(moves: Moves, span: float) -> Floats:
    """The uniformisation series with few matrix products, by Paterson and Stockmeyer's grouping."""
    count = _short_terms(moves.size)
    width = math.ceil(math.sqrt(count))
    k = np.arange(width * math.ceil(count / width))
    weights = (_HEADROOM * (moves.exit_rates().max() * span)) ** k / special.gamma(k + 1)
    powers = np.empty((width + 1, moves.size, moves.size))
    powers[0], powers[1] = np.eye(moves.size), _tick_matrix(moves, dense=True)
    for index in range(2, width + 1):
        powers[index] = powers[index - 1] @ powers[1]
    groups = (group @ powers[:-1].reshape(width, -1) for group in weights.reshape(-1, width)[::-1])
    total = next(groups).reshape(moves.size, -1)
    for group in groups:
        total = total @ powers[-1] + group.reshape(moves.size, -1)
    return total / total.sum(axis=1, keepdims=True)
