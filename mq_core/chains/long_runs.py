"""One long path, read as time shares, visit shares, running averages and cycles."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._checks import MAX_EVENTS, Floats, Ints, array, frozen, whole
from .._random import Seed
from ..errors import ModelError
from ..estimates import Estimate, area_under_steps, batch_mean, independent_mean
from ..path import Path
from .jumps import mean_stay, visit_laws
from .model import CTMC, moves_of
from .simulation import stretches
from .validation import state_index


@dataclass(frozen=True, eq=False)
class Cycles:
    """The completed stretches of a path from one entry into a state to the next. They are independent."""

    path: Path
    entries: Floats

    @property
    def lengths(self) -> Floats:
        return np.diff(self.entries)

    def mean_length(self) -> Estimate | None:
        """The mean return time, or None if no cycle was completed."""
        return independent_mean(self.lengths) if len(self.lengths) else None

    def mean_time_in(self, state: int) -> Estimate | None:
        """The mean time per cycle spent in `state`, or None if no cycle was completed."""
        inside = (self.path.states == state).astype(float)
        spent = np.diff(area_under_steps(self.path.times, inside, self.entries))
        return independent_mean(spent) if len(spent) else None


@dataclass(frozen=True, eq=False)
class LongRun:
    """`visits` is the jump chain's path, in which an absorbing state repeats.

    `time_law` and `visit_law` are the exact long-run shares in the closed class that the path has
    entered or, if it has not yet, is likeliest to enter.
    """

    path: Path
    visits: Ints
    time_law: Floats
    visit_law: Floats

    def visit_shares(self) -> Floats:
        return np.bincount(self.visits, minlength=self.path.size) / len(self.visits)

    def visit_share(self, state: int) -> Estimate:
        return batch_mean(self.visits == state).within(0, 1)

    def running_average(self, values: ArrayLike, times: ArrayLike) -> Floats:
        """The time average of values[state] from 0 to each of `times`."""
        table, ends = array(values, "values", 1, signed=True), array(times, "times", 1)
        if len(table) != self.path.size or not ((ends > 0) & (ends <= self.path.horizon)).all():
            raise ModelError("A running average needs a value for each state, and times within the run.")
        return area_under_steps(self.path.times, table[self.path.states], ends) / ends

    def cycles(self, state: int) -> Cycles:
        return Cycles(self.path, self.path.times[self.path.states == state])


def long_run(chain: CTMC, visits: int, start: int | str = 0, seed: Seed = None) -> LongRun:
    """A path of so many visits, whatever the rates. It begins like `chain.simulate` with the same seed.

    An absorbed path is watched for one `mean_stay` per remaining visit.
    """
    count = whole(visits, "number of visits", 1, MAX_EVENTS)
    first = state_index(start, chain.states, "starting state")
    ends, following = stretches(moves_of(chain), first, seed)(count)
    times, states = np.append(0.0, ends[:-1]), np.append(first, following[:-1])
    made, horizon = int(np.isfinite(times).sum()), float(ends[-1])
    if math.isinf(horizon):
        horizon = float(times[made - 1]) + (count - made + 1) * mean_stay(chain, first)
    laws = chain.stationary_laws()
    fate = chain.absorption_probabilities()[states[-1]].argmax() if len(laws) > 1 else 0
    path = Path(times[:made], states[:made], horizon, len(chain.states))
    return LongRun(path, frozen(states), frozen(laws[fate]), frozen(visit_laws(chain)[fate]))
