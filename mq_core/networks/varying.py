"""A station with its own speed φ(n). Its law is that of a birth–death process."""

import numpy as np

from .._checks import Floats
from ..birth_death import BirthDeath
from ..errors import TooLarge
from ..queues import QueueMetrics
from .stations import Stations

MAX_STATES_SUMMED = 1 << 21


class VaryingStation:
    """Offers what a network needs of `mq.Queue`."""

    def __init__(self, stations: Stations, station: int, rate: float) -> None:
        self._rate, self._service_rate = rate, float(stations.service_rates[station])
        self._servers, self._place = float(stations.servers[station]), stations.places[station]
        self._ladder = BirthDeath(rate / self._service_rate, stations.speeds[station] or 1)

    @property
    def is_stable(self) -> bool:
        return self._ladder.classify().kind == "positive recurrent"

    @property
    def is_decided(self) -> bool:
        return self._ladder.classify().kind != "undecided"

    def stationary(self, max_state: int) -> Floats:
        return self._ladder.stationary(max_state)

    def metrics(self) -> QueueMetrics:
        law = self._whole_law()
        counts = np.arange(len(law))
        busy = float(law @ np.minimum(counts, self._servers))
        waiting = float(law @ np.maximum(counts - self._servers, 0))
        return QueueMetrics(
            mean_in_system=busy + waiting,
            mean_in_queue=waiting,
            mean_sojourn=(busy + waiting) / self._rate,
            mean_wait=waiting / self._rate,
            throughput=self._rate,
            utilization=busy / self._servers,
            p_block=0.0,
            p_wait=float(law[counts >= self._servers].sum()),
        )

    def _whole_law(self) -> Floats:
        """The law as far as it adds anything to the mean."""
        size = 128
        while size <= MAX_STATES_SUMMED:
            law = self.stationary(size - 1)
            terms = law * np.arange(size)
            if law.sum() > 1 - 1e-9 and terms[-size // 4 :].sum() <= 1e-15 * terms.sum():
                return law
            size *= 4
        raise TooLarge(
            f"The mean number at {self._place} does not settle within {MAX_STATES_SUMMED:,} states."
        )
