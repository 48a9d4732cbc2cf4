"""The M/M/1 queue."""

from dataclasses import dataclass

import numpy as np

from .._checks import MAX_EVENTS, Floats, non_negative, positive, whole
from .._random import Seed, streams
from ..errors import NoEquilibrium
from .run import QueueRun


@dataclass(frozen=True)
class QueueMetrics:
    """Long-run means. The wait ends when service starts; the sojourn includes service."""

    mean_in_system: float
    mean_in_queue: float
    mean_sojourn: float
    mean_wait: float
    throughput: float
    utilization: float
    p_block: float
    p_wait: float


@dataclass(frozen=True)
class Queue:
    """Poisson arrivals and exponential service at one server."""

    arrival_rate: float
    service_rate: float

    def __post_init__(self) -> None:
        non_negative(self.arrival_rate, "arrival rate")
        positive(self.service_rate, "service rate")

    @property
    def load(self) -> float:
        """ρ = λ/μ."""
        return self.arrival_rate / self.service_rate

    @property
    def is_stable(self) -> bool:
        return self.arrival_rate < self.service_rate

    def stationary(self, max_state: int) -> Floats:
        """π_0 … π_max_state, normalised over all states."""
        self._require_equilibrium()
        return (1 - self.load) * self.load ** np.arange(whole(max_state, "largest state") + 1)

    def metrics(self) -> QueueMetrics:
        self._require_equilibrium()
        rate, load = self.arrival_rate, self.load
        sojourn = 1 / (self.service_rate - rate)
        wait = load * sojourn
        return QueueMetrics(rate * sojourn, rate * wait, sojourn, wait, rate, load, 0.0, load)

    def simulate(self, customers: int, seed: Seed = None) -> QueueRun:
        """Serve `customers` arrivals in order, from an empty start."""
        count = whole(customers, "number of customers", 1, MAX_EVENTS // 2)
        gaps, sizes = streams(seed, 2)
        arrivals = np.cumsum(gaps.standard_exponential(count)) / positive(self.arrival_rate, "arrival rate")
        service = sizes.standard_exponential(count) / self.service_rate
        work_before = np.cumsum(service) - service
        slack = arrivals - work_before
        starts = arrivals + (np.maximum.accumulate(slack) - slack)
        return QueueRun(arrivals, starts, starts + service)

    def _require_equilibrium(self) -> None:
        if not self.is_stable:
            raise NoEquilibrium(f"The load is {self.load:g}, not below 1, so the queue has no equilibrium.")
