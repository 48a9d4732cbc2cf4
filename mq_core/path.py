"""The sample path of a process on the states 0, 1, 2, …"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, Ints, array, frozen
from .errors import ModelError
from .estimates import Estimate, time_average


@dataclass(frozen=True, eq=False)
class Path:
    """The process enters states[i] at times[i] and is watched until `horizon`; times[0] is 0.

    `size` is the number of states of a finite model, so that unvisited states are counted too.
    """

    times: Floats
    states: Ints
    horizon: float
    size: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", frozen(np.asarray(self.times, dtype=float).view()))
        object.__setattr__(self, "states", frozen(np.asarray(self.states, dtype=np.int64).view()))

    @property
    def holding_times(self) -> Floats:
        """The length of each stay. The last is cut short by the horizon."""
        return np.diff(self.times, append=self.horizon)

    def at(self, times: ArrayLike) -> Ints:
        """The state at each of `times`."""
        return self.states[np.searchsorted(self.times, array(times, "times"), side="right") - 1]

    def occupancy(self) -> Floats:
        """The share of time spent in each state."""
        if self.horizon == 0:
            return np.bincount(self.states[:1], minlength=self.size).astype(float)
        return np.bincount(self.states, self.holding_times, minlength=self.size) / self.horizon

    def average(self, values: ArrayLike | None = None) -> Estimate:
        """The time average of values[state], or of the state itself."""
        if values is None:
            return time_average(self.times, self.states, self.horizon).within(0)
        table = array(values, "values", 1, signed=True)
        if len(table) <= self.states.max():
            raise ModelError(f"The path visits state {self.states.max()}, which was given no value.")
        return time_average(self.times, table[self.states], self.horizon)

    def share(self, state: int) -> Estimate:
        """The share of time spent in one state."""
        return time_average(self.times, self.states == state, self.horizon).within(0, 1)

    def until(self, horizon: float) -> "Path":
        """The opening stretch of the path."""
        end = max(int(np.searchsorted(self.times, horizon, side="right")), 1)
        return Path(self.times[:end], self.states[:end], min(horizon, self.horizon), self.size)

    def reversed(self) -> "Path":
        """The same path read from the horizon back to time 0."""
        times = np.concatenate([[0.0], self.horizon - self.times[:0:-1]])
        return Path(times, self.states[::-1], self.horizon, self.size)
