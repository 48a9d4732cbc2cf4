"""A chain as a race: each move has a clock, and the first to ring decides the jump.

A "regular" clock has the same mean as an exponential one, but rings within half that mean of it.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._checks import MAX_EVENTS, Floats, Ints, frozen, one_of, whole, within_limit
from .._random import Seed, streams
from ..estimates import Estimate, independent_mean, proportion
from ..path import Path
from .jumps import mean_stay
from .model import CTMC, dense_rates
from .validation import state_index


@dataclass(frozen=True, eq=False)
class Races:
    """In race i the clock for state y rings at rings[i, y], inf if there is none.

    The first, that of winners[i], rings at stays[i].
    """

    rings: Floats
    winners: Ints
    stays: Floats

    def chance(self, state: int) -> Estimate:
        return proportion(int((self.winners == state).sum()), len(self.winners))

    def mean_stay(self, winner: int | None = None) -> Estimate | None:
        """Over all races, or those that `winner` won. None if there were none."""
        stays = self.stays if winner is None else self.stays[self.winners == winner]
        return independent_mean(stays) if len(stays) else None

    def halves(self) -> tuple["Races", "Races"]:
        """The quicker half of the races, and the slower."""
        parts = np.array_split(np.argsort(self.stays), 2)
        quick, slow = (Races(self.rings[part], self.winners[part], self.stays[part]) for part in parts)
        return quick, slow


def races(
    chain: CTMC, state: int | str, count: int, seed: Seed = None, *, clocks: str = "exponential"
) -> Races:
    """Independent races out of `state`, with new clocks each time. An absorbing state has no races."""
    rates = dense_rates(chain)[state_index(state, chain.states, "state")]
    count = whole(count, "number of races", 1) * bool(rates.any())
    within_limit(count * len(rates), MAX_EVENTS, "The number of clocks")
    with np.errstate(divide="ignore", over="ignore"):
        rings = _settings(clocks, seed, (count, len(rates))) / rates
    return Races(frozen(rings), frozen(rings.argmin(axis=1)), frozen(rings.min(axis=1)))


def clock_path(
    chain: CTMC, visits: int, start: int | str = 0, seed: Seed = None, *, clocks: str = "exponential"
) -> tuple[Path, Floats]:
    """A path on which only the winning clock is set anew, and each stay's ringing times as in `Races`.

    In state x the clock for y runs down at speed q_xy. Exponential clocks have no memory, so they give
    the chain itself. Regular ones remember, and the path is not Markov.
    """
    rates, size = dense_rates(chain), len(chain.states)
    count = whole(visits, "number of visits", 1)
    within_limit(count * size, MAX_EVENTS / 4, "The number of visits times the number of states")
    state = first = state_index(start, chain.states, "starting state")
    draws = _settings(clocks, seed, (size + count,)).tolist()
    rows = [[(y, rate) for y, rate in enumerate(row) if rate] for row in rates.tolist()]
    left, states, readings = draws[:size], [], []
    for draw in draws[size:]:
        states.append(state)
        readings += left
        row, stay = rows[state], math.inf
        if not row:
            break
        for y, rate in row:
            if left[y] < stay * rate:
                state, stay = y, left[y] / rate
        for y, rate in row:
            left[y] -= stay * rate
        left[state] = draw
    speeds = rates[states]
    rings = np.divide(
        np.reshape(readings, (-1, size)), speeds, np.full(speeds.shape, np.inf), where=speeds > 0
    )
    times = np.append(0.0, np.cumsum(rings.min(axis=1)))
    horizon = times[-1] if np.isfinite(times[-1]) else times[-2] + 3 * mean_stay(chain, first)
    return Path(times[:-1], np.array(states), float(horizon), size), frozen(rings)


def next_state_counts(path: Path, state: int) -> Ints:
    """counts[w, y] is how often the path went from w to `state` and then to y."""
    size = max(path.size, int(path.states.max()) + 1)
    within_limit(size**2, MAX_EVENTS, "The number of pairs of states")
    middle = np.flatnonzero(path.states[1:-1] == state)
    pairs = path.states[middle] * size + path.states[middle + 2]
    return np.bincount(pairs, minlength=size**2).reshape(size, size)


def _settings(clocks: str, seed: Seed, shape: tuple[int, ...]) -> Floats:
    """Ringing times of clocks with rate 1."""
    (stream,) = streams(seed, 1)
    if one_of(clocks, ("exponential", "regular"), "clocks") == "exponential":
        return stream.standard_exponential(shape)
    return stream.uniform(0.5, 1.5, shape)
