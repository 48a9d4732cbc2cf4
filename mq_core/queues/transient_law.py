"""The law of the number in the system at a finite time, by uniformisation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats, Ints, array, frozen, share, within_limit
from .lengths import MAX_STATES, poisson_reach
from .model import Queue
from .simulation import initial_number

MAX_STEPS = 2_000_000
MAX_WORK = 4_000_000_000
_NEGLIGIBLE = 37  # exp(−37) is below the rounding error of 1.
_BLOCK = 250_000


@dataclass(frozen=True, eq=False)
class Transient:
    """A row or an entry for each time.

    laws: the chances of 0, 1, 2, …, as far as the queue can plausibly reach.
    means: the mean number in the system.
    averages: the mean of its time average since time 0, which is what a simulation reports.
    """

    laws: Floats
    means: Floats
    averages: Floats

    def quantiles(self, level: float) -> Ints:
        below = np.cumsum(self.laws, axis=1)[:, :-1] < share(level, "level")
        return below.sum(axis=1)


def transient(queue: Queue, initial: int, times: ArrayLike) -> Transient:
    """The number in the system at each of `times`, from `initial` at time 0. Any load will do."""
    start, moments = initial_number(queue, initial), array(times, "times", 1)
    end = float(moments.max(initial=0))
    top = _highest_state(queue, start, end)
    within_limit(top * max(len(moments), 1), MAX_STATES, "The number of chances to list")
    states = np.arange(math.floor(top) + 1.0)
    # In units of the larger rate, so that no product overflows.
    unit = max(queue.arrival_rate, queue.service_rate)
    sources = np.ones_like(states) if queue.population is None else queue.population - states
    ups = np.append(queue.arrival_rate / unit * sources[:-1], 0)
    downs = queue.service_rate / unit * np.minimum(states, queue.servers)
    pace = float((ups + downs).max()) or 1.0
    steps = pace * (unit * end) + poisson_reach(pace * (unit * end), _NEGLIGIBLE)
    within_limit(steps, MAX_STEPS, "The number of steps to so late a time")
    within_limit(steps * len(states) * (1 + len(moments) / 30), MAX_WORK, "The work, in steps times states,")
    moves = np.array([np.roll(ups, 1), pace - (ups + downs), np.roll(downs, -1)]) / pace
    laws, averages = _mix_steps(moves, start, pace * (unit * moments), math.ceil(steps))
    return Transient(frozen(laws), frozen(laws @ states), frozen(averages))


def _highest_state(queue: Queue, start: int, end: float) -> float:
    births = queue.arrival_rate * end * (queue.population or 1)
    rise = births + poisson_reach(births, _NEGLIGIBLE)
    if queue.is_stable and rise > 1000:
        # Started empty, the queue stays below its equilibrium; a head start adds at most itself.
        rise = min(rise, 2 * queue.length_quantile(1 - 1e-12) + 30)
    return min(start + rise, queue.most_inside)


def _mix_steps(moves: Floats, start: int, ticks: Floats, steps: int) -> tuple[Floats, Floats]:
    """Average the laws after 0, 1, 2, … steps with Poisson(ticks) weights, a block of steps at a time.

    `moves` holds the chances of reaching each state from below, from itself and from above.
    """
    size = moves.shape[1]
    rows = min(steps, max(_BLOCK // max(size, len(ticks)), 1))
    padded = np.zeros((rows + 1, size + 2))
    block, neighbours = padded[:, 1:-1], sliding_window_view(padded, size, axis=1)
    block[rows, start] = 1
    laws, averages, summed = np.zeros((len(ticks), size)), np.zeros(len(ticks)), np.zeros(1)
    log_ticks = np.log(np.maximum(ticks, np.finfo(float).tiny))[:, None]
    for first in range(0, steps, rows):
        block[0] = block[rows]
        block[0, block[0] < 1e-200] = 0  # Subnormal numbers would slow each step a hundredfold.
        for before, after in zip(neighbours, block[1:], strict=False):
            np.einsum("ij,ij->j", moves, before, out=after)
        counts = np.arange(first, first + rows)
        logs = counts * log_ticks - ticks[:, None] - special.gammaln(counts + 1)
        weights = np.exp(logs, out=np.zeros_like(logs), where=logs > -200)
        laws += weights @ block[:rows]
        # Given j ticks, the j + 1 stays are equally long on average.
        summed = summed[-1] + np.cumsum(block[:rows] @ np.arange(size, dtype=float))
        averages += weights @ (summed / (counts + 1))
    totals = laws.sum(axis=1)
    return laws / totals[:, None], averages / totals
