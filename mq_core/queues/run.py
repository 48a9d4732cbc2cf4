"""What happened to each customer in one simulated run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Floats
from ..estimates import Estimate, batch_mean, time_average
from ..path import Path


@dataclass(frozen=True, eq=False)
class QueueRun:
    """Times of the admitted customers, in order of arrival."""

    arrivals: Floats
    starts: Floats
    departures: Floats

    @cached_property
    def path(self) -> Path:
        """The number in the system, up to the last arrival: after it the queue only drains."""
        times = np.concatenate([self.arrivals, self.departures])
        order = np.argsort(times, kind="stable")
        counts = np.cumsum(np.where(order < len(self.arrivals), 1, -1))
        return Path(np.append(0.0, times[order]), np.append(0, counts), times.max()).until(self.arrivals[-1])

    def mean_in_system(self) -> Estimate:
        return self.path.average()

    def mean_in_queue(self) -> Estimate:
        return time_average(self.path.times, np.maximum(self.path.states - 1, 0), self.path.horizon)

    def mean_sojourn(self) -> Estimate:
        return batch_mean(self.departures - self.arrivals)

    def mean_wait(self) -> Estimate:
        return batch_mean(self.starts - self.arrivals)
