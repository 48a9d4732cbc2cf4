"""Many independent paths of one chain, advanced together a jump at a time."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import MAX_EVENTS, Floats, Ints, array, frozen, non_negative, whole, within_limit
from .._random import Seed, streams
from ..errors import ModelError
from ..estimates import Estimate, independent_mean, proportion
from .model import CTMC, moves_of
from .validation import read_law, state_index, state_indices

MAX_ENSEMBLE_JUMPS = 100_000


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Run r enters states[k, r] at times[k, r], which is inf once it has stopped.

    All runs are known up to `horizon`. That is inf if all have stopped, and falls short of the
    horizon asked for if some run used up its jumps.
    """

    times: Floats
    states: Ints
    horizon: float
    size: int

    def frequencies(self, times: ArrayLike) -> Floats:
        """The share of runs in each state, a row per time."""
        rows = [np.bincount(self._at(time), minlength=self.size) for time in array(times, "times", 1)]
        return np.reshape(rows, (-1, self.size)) / self.times.shape[1]

    def chance(self, states: ArrayLike, time: float = math.inf) -> Estimate:
        """The chance of being in one of `states` at `time`; by default, of having stopped there."""
        return proportion(int(np.isin(self._at(time), states).sum()), self.times.shape[1])

    def stopping_times(self) -> Floats:
        """When each run stopped; inf for one that had not."""
        last = np.max(self.times, axis=0, where=np.isfinite(self.times), initial=0)
        return np.where(np.isinf(self.times[-1]), last, np.inf)

    def mean_stopping_time(self) -> Estimate | None:
        """None unless all runs stopped, since the rest would be the longest."""
        return independent_mean(self.stopping_times()) if math.isinf(self.horizon) else None

    def _at(self, time: float) -> Ints:
        if not 0 <= time <= self.horizon:
            raise ModelError(f"The runs are known from time 0 to {self.horizon:g}, not at {time:g}.")
        made = (self.times[1:-1] <= time).sum(axis=0)
        return self.states[made, np.arange(len(made))]


def ensemble(
    chain: CTMC,
    runs: int,
    horizon: float = math.inf,
    start: int | str | ArrayLike = 0,
    seed: Seed = None,
    *,
    stop_at: Any = (),
    max_jumps: int = 1000,
) -> Ensemble:
    """Paths that go on until `horizon`, an absorbing state, a state in `stop_at` or `max_jumps` jumps.

    `start` is a state, or a law from which each run draws its own.
    """
    count = whole(runs, "number of runs", 1)
    most = whole(max_jumps, "number of jumps", 1, MAX_ENSEMBLE_JUMPS)
    within_limit(count * most, MAX_EVENTS, "The number of runs times the jumps allowed to each")
    until = horizon if horizon == math.inf else non_negative(horizon, "horizon")
    exits = chain.exit_rates.copy()
    exits[state_indices(stop_at, chain.states, "state to stop at")] = 0
    bounds, targets = _jump_table(chain, exits > 0)
    waiting, choosing = streams(seed, 2)
    times, states = [np.zeros(count)], [_first_states(chain, start, count, waiting, choosing)]
    with np.errstate(divide="ignore", over="ignore"):
        for _ in range(most + 1):
            here = states[-1]
            times.append(times[-1] + waiting.standard_exponential(count) / exits[here])
            # Rounding must not carry a draw into the next state's part of the table.
            states.append(targets[bounds.searchsorted(here + choosing.random(count) * (1 - 1e-10), "right")])
            known = float(times[-1].min())
            if known >= until:
                break
    reach = known if math.isinf(known) else min(known, until)
    return Ensemble(frozen(np.array(times)), frozen(np.array(states)), reach, len(chain.states))


def _first_states(
    chain: CTMC, start: Any, runs: int, waiting: np.random.Generator, choosing: np.random.Generator
) -> Ints:
    if not (isinstance(start, list | tuple) or np.ndim(start)):
        return np.full(runs, state_index(start, chain.states, "starting state"))
    sums = np.cumsum(read_law(start, chain.states))
    # The entry uses up the draws of one jump. Lesson links rely on the sample that follows.
    waiting.standard_exponential(runs)
    return np.searchsorted(sums / sums[-1], choosing.random(runs), side="right")


def _jump_table(chain: CTMC, moving: Any) -> tuple[Floats, Ints]:
    """All rows of the jump matrix end to end: state x's cumulative chances fill (x, x + 1]."""
    moves = moves_of(chain)
    moves, still = moves.where(moving[moves.sources]), np.flatnonzero(~moving)
    sources = np.append(moves.sources, still)
    order = np.argsort(sources, kind="stable")
    chances = np.append(moves.rates / chain.exit_rates[moves.sources], np.ones(len(still)))
    bounds, sources = np.cumsum(chances[order]), sources[order]
    ends_row = np.diff(sources, append=moves.size) > 0
    bounds = np.where(ends_row, sources + 1, np.clip(bounds, sources, sources + 1))
    return bounds, np.append(moves.targets, still)[order]
