"""Laws of the wait and the sojourn under FIFO. Each tail is summed on its own, so both keep their digits."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from .._checks import Floats, within_limit
from ..errors import ModelError
from .checks import quantile_share
from .lengths import MAX_STATES, UNDERFLOW, Lengths, peaked_weights, poisson_reach

_FOR_EVER = 1e300  # Stands in for an infinite time, which would give ∞ · 0.


class Delay:
    """The law of a time that cannot be negative."""

    def sides(self, times: Floats) -> tuple[Floats, Floats]:
        """P(T ≤ t) and P(T > t) at each t ≥ 0."""
        raise NotImplementedError

    def chance(self, t: ArrayLike, *, longer: bool) -> Any:
        """P(T > t) if `longer`, else P(T ≤ t): a float for one time, an array for several."""
        try:
            times = np.array(math.nan if np.iscomplexobj(t) else t, dtype=float)
        except (TypeError, ValueError, OverflowError):
            times = np.array(math.nan)
        if np.isnan(times).any():
            raise ModelError("The time must be a number, or an array of numbers.")
        with np.errstate(over="ignore"):
            side = self.sides(np.maximum(times.ravel(), 0))[longer].reshape(times.shape)
        chances = np.where(times < 0, float(longer), np.minimum(side, 1))
        return chances if chances.ndim else float(chances)

    def quantile(self, share: float, scale: float) -> float:
        """The shortest time that `share` of customers do not exceed. The search starts at `scale`."""
        share = quantile_share(share)

        def excess(time: float) -> float:
            if share < 0.5:
                return self.chance(time, longer=False) - share
            return 1 - share - self.chance(time, longer=True)

        if excess(0) >= 0:
            return 0.0
        # Imported here because scipy.optimize would add a quarter of a second to `import mq_core`.
        from scipy.optimize import brentq

        high = min(scale, sys.float_info.max)
        while excess(high) < 0:
            if 2 * high == math.inf:
                raise ModelError(
                    "The rates are so small that this time overflows. Choose a longer time unit."
                )
            high *= 2
        while excess(high / 2) > 0:
            high /= 2
        return high * brentq(lambda part: excess(high * part), 0.5, 1, xtol=1e-16)


@dataclass(frozen=True)
class ExponentialWait(Delay):
    """No wait with chance `prompt`, an Exp(rate) wait with chance `delayed`."""

    prompt: float
    delayed: float
    rate: float

    def sides(self, times: Floats) -> tuple[Floats, Floats]:
        decay = self.rate * times
        return self.prompt - self.delayed * np.expm1(-decay), self.delayed * np.exp(-decay)


@dataclass(frozen=True)
class ExponentialSojourn(Delay):
    """An exponential wait followed by an exponential service. The two rates may be equal."""

    wait: ExponentialWait
    service_rate: float

    def sides(self, times: Floats) -> tuple[Floats, Floats]:
        slower, faster = sorted((self.wait.rate, self.service_rate))
        slow = np.minimum(slower * times, _FOR_EVER)
        lead = np.clip((faster - slower) * np.minimum(times, _FOR_EVER), 1 / _FOR_EVER, _FOR_EVER)
        one_stage = slow * np.exp(-slow)
        both = special.gammainc(2, slow) - one_stage * (np.expm1(-lead) + special.gammainc(2, lead) / lead)
        not_both = np.exp(-slow) + one_stage * special.exprel(-lead)
        served, not_served = ExponentialWait(0, 1, self.service_rate).sides(times)
        prompt, delayed = self.wait.prompt, self.wait.delayed
        return prompt * served + delayed * both, prompt * not_served + delayed * not_both


@dataclass(frozen=True, eq=False)
class Ticks(Delay):
    """The time of the J-th tick of a Poisson clock of the given `rate`.

    below[i] is P(J ≤ first + i) and above[i] is P(J > first + i). They are 0 and 1 at i = 0 unless
    `first` is 0. Past the tables, `above` shrinks by the factor exp(−decay) with each tick.
    """

    rate: float
    first: float
    below: Floats
    above: Floats
    decay: float = UNDERFLOW

    @classmethod
    def waiting(cls, seen: Lengths, servers: int, service_rate: float) -> "Ticks":
        """Whoever finds n ≥ c customers waits for n − c + 1 departures, which come at rate cμ."""
        first, chances = 0.0, np.append(seen.below(servers), seen.head[servers:])
        if seen.beyond:
            low, high = seen.tail.support()
            within_limit(high - low, MAX_STATES, "The number of queue lengths that a wait depends on")
            if low > 1:
                first, chances = low - 1.0 + len(chances) - 1, np.zeros(1)
            places = low + np.arange(high - low + 1)
            chances = np.append(chances, seen.beyond * seen.tail.chances(places))
        above = np.append(np.cumsum(chances[:0:-1])[::-1], 0.0)
        return cls(servers * service_rate, first, np.cumsum(chances), above)

    def then_served(self, servers: int) -> "Ticks":
        """After the wait, each tick ends this customer's own service with chance 1/c."""
        goes_on = 1 - 1 / servers
        # Each table y becomes z, where z[j + 1] = goes_on · z[j] + (1 − goes_on) · y[j].
        sources = np.vstack([[0, 1], (1 - goes_on) * np.column_stack([self.below, self.above])])
        band = np.broadcast_to([[1.0], [-goes_on]], (2, len(sources)))
        below, above = linalg.lapack.dtbtrs(band, sources, uplo="L")[0].T
        decay = -math.log1p(-1 / servers) if servers > 1 else UNDERFLOW
        return Ticks(self.rate, self.first, below, above, decay)

    def sides(self, times: Floats) -> tuple[Floats, Floats]:
        pairs = [self._after(min(self.rate * time, _FOR_EVER)) for time in times.tolist()]
        below, above = np.reshape(pairs, (-1, 2)).T
        return below, above

    def _after(self, mean: float) -> tuple[float, float]:
        """Average both tables over a Poisson number of ticks."""
        reach, end = poisson_reach(mean), len(self.below) - 1
        if mean + reach < self.first:
            return 0.0, 1.0
        if mean - reach > self.first + end + UNDERFLOW / self.decay:
            return 1.0, 0.0
        within_limit(2 * reach, MAX_STATES, "The number of terms in the sum for so long a time")
        ticks = np.arange(max(math.floor(mean - reach), 0), math.ceil(mean + reach), dtype=float)
        weights = peaked_weights(mean / ticks[1:])
        places = np.clip(ticks - self.first, 0, end).astype(int)
        fall = -self.decay * np.maximum(ticks - self.first - end, 0)
        below = weights @ (self.below[places] - self.above[places] * np.expm1(fall))
        above = weights @ (self.above[places] * np.exp(fall))
        return below / (below + above), above / (below + above)
