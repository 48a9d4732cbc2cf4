"""Terms that fall like n^−p with p just above 1 look like a divergent series as far as floats can follow them.

Extrapolating p to n = ∞ tells the two apart. Callers silence NumPy's warnings.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Floats

_WHOLE_POWERS = 5


class Excess(NamedTuple):
    """p − 1 and its error at increasing `states`."""

    states: Floats
    values: Floats
    error: Floats

    def stays_positive(self, after: float) -> bool:
        """Whether, beyond the state `after`, some extrapolation settles above 0."""
        near = (self.states > after) & (np.abs(self.values) < 1)
        return any(limits._settles() for limits in Excess(*(part[near] for part in self))._extrapolated())

    def _extrapolated(self) -> Iterator["Excess"]:
        states, values, error = self
        for order in range(1, _WHOLE_POWERS + 1):
            # Neville's scheme removes the next whole power of 1/n.
            weight = states[:-order] / (states[order:] - states[:-order])
            values, error = (
                values[1:] + weight * np.diff(values),
                error[1:] + weight * (error[1:] + error[:-1]),
            )
            yield Excess(states[order:], values, error)
            if order == 1:
                yield Excess(states[order:], values, error)._without_slowest_power()

    def _without_slowest_power(self) -> "Excess":
        """Aitken's method removes any one power, such as 1/√n. Every fourth state keeps its error small."""
        states, values, error = self
        earlier, fall = values[:-8] - values[4:-4], values[4:-4] - values[8:]
        weight = np.where(earlier / fall > 1, fall / (earlier - fall), math.inf)
        return Excess(states[8:], values[8:] - weight * fall, error[8:] * (1 + 2 * weight) ** 2)

    def _settles(self) -> bool:
        """Three values in a row are positive and far steadier than 1/log n, and no later one departs from them."""
        states, values, error = self
        moves, scale = np.abs(np.diff(values)), np.log(states)
        level = (values[1:] > error[1:]) & (moves < 0.5 * values[1:] * np.diff(scale) / scale[1:])
        return any(
            not (np.abs(values[last:] - values[last]) > error[last:] + 0.1 * values[last]).any()
            for last in np.flatnonzero(level[:-1] & level[1:])[-1:] + 2
        )
