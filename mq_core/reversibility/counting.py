"""Rates and chances counted on a path."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import MAX_EVENTS, Floats, Ints, array, whole
from .._random import Seed, streams
from ..chains import CTMC
from ..errors import ModelError
from ..estimates import Estimate, proportion
from ..path import Path

Pairs = Iterable[tuple[int, int]]


def stationary_path(chain: CTMC, jumps: int, seed: Seed = None) -> Path:
    """A path started from π, for as long as `jumps` jumps take on average."""
    count, law = whole(jumps, "number of jumps", most=MAX_EVENTS), chain.stationary()
    pace = float(law @ chain.exit_rates)
    if pace == 0:
        raise ModelError("In equilibrium this chain never jumps.")
    starting, moving = streams(seed, 2)
    return chain.simulate(count / pace, int(starting.choice(len(law), p=law)), moving)


def counted_rates(path: Path, pairs: Pairs) -> list[Estimate | None]:
    """For each (x, y), the jumps from x to y over the time spent in x; None if there was none."""
    stays = path.holding_times
    return [
        poisson_rate(_jumps(path.states, x, y), float(stays @ (path.states == x))) for x, y in _checked(pairs)
    ]


def counted_chances(states: ArrayLike, pairs: Pairs) -> list[Estimate | None]:
    """For each (x, y), the share of the steps from x that led to y; None if there were none."""
    visited = array(states, "states", 1)
    counts = [(_jumps(visited, x, y), np.count_nonzero(visited[:-1] == x)) for x, y in _checked(pairs)]
    return [proportion(steps, int(visits)) if visits else None for steps, visits in counts]


def poisson_rate(count: int, exposure: float) -> Estimate | None:
    """With Garwood's interval. On the clock that runs only in x, the jumps to y are a Poisson process."""
    if exposure <= 0:
        return None
    low = float(special.gammaincinv(count, 0.025)) if count else 0.0
    return Estimate(count / exposure, low / exposure, float(special.gammaincinv(count + 1, 0.975)) / exposure)


def _checked(pairs: Pairs) -> list[tuple[int, int]]:
    try:
        listed = [(x, y) for x, y in pairs]
    except (TypeError, ValueError):
        raise ModelError("The moves to count must be pairs of states, such as [(0, 1), (1, 2)].") from None
    return [(whole(x, "state"), whole(y, "state")) for x, y in listed]


def _jumps(states: Floats | Ints, source: int, target: int) -> int:
    return int(np.count_nonzero((states[:-1] == source) & (states[1:] == target)))
