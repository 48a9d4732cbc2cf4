"""The equilibrium law of the number in an M/M/c/K/N queue, built without subtraction or overflow."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._checks import Floats, within_limit

MAX_STATES = 10_000_000
UNDERFLOW = 746  # exp(−746) is 0 in double precision.

# 1/(eˣ − 1) − 1/x as a polynomial, highest power first. It is exact to rounding for x ≤ 1.
_REGULAR_PART = (special.bernoulli(22)[1:] / special.factorial(np.arange(1, 23)))[::-1].tolist()


def peaked_weights(ratios: Floats) -> Floats:
    """Weights with w[n + 1]/w[n] = ratios[n], for falling ratios. The largest weight is 1."""
    peak = int(np.count_nonzero(ratios > 1))
    below, above = np.cumprod(1 / ratios[:peak][::-1])[::-1], np.cumprod(ratios[peak:])
    weights = np.concatenate([below, [1.0], above])
    # A product of ratios above ½ sticks at the smallest subnormal number instead of reaching 0.
    weights[weights < np.finfo(float).tiny] = 0
    return weights


def poisson_reach(mean: float, exponent: float = UNDERFLOW) -> float:
    """A Poisson count strays this far from its mean with chance below exp(−exponent), by Bernstein's bound."""
    return math.sqrt(2 * exponent) * math.sqrt(mean) + 2 * exponent / 3


@dataclass(frozen=True)
class Geometric:
    """The law on 1 … size, which may be infinite, whose terms grow by the factor exp(slope)."""

    size: float
    slope: float

    @property
    def total(self) -> float:
        """The sum of the terms over the largest."""
        decay = abs(self.slope)
        return math.expm1(-decay * self.size) / math.expm1(-decay) if decay else self.size

    @property
    def mean(self) -> float:
        decay, span = abs(self.slope), abs(self.slope) * self.size
        if span <= 1:
            depth = _regular_part(decay) - self.size * _regular_part(span)
        else:
            depth = _one_over_expm1(decay) - (self.size * _one_over_expm1(span) if span < math.inf else 0)
        return self.size - depth if self.slope > 0 else 1 + depth

    def chances(self, places: Floats) -> Floats:
        return np.exp(self.slope * (places - (self.size if self.slope > 0 else 1))) / self.total

    def quantile(self, share: float) -> int:
        if self.slope == 0:
            return min(int(share * self.size) + 1, int(self.size))
        decay, nearer = abs(self.slope), 1 - share if self.slope > 0 else share
        depth = -math.log1p(min(nearer, 1 - 2**-53) * math.expm1(-decay * self.size)) // decay
        depth = min(depth, self.size - 1)
        return int(self.size - depth if self.slope > 0 else 1 + depth)

    def support(self) -> tuple[float, float]:
        """The first and last place whose chance does not underflow."""
        depth = min(UNDERFLOW // abs(self.slope) if self.slope else math.inf, self.size - 1)
        return (self.size - depth, self.size) if self.slope > 0 else (1, 1 + depth)


_NO_TAIL = Geometric(1, 0.0)


@dataclass(frozen=True, eq=False)
class Lengths:
    """The chances `head` of 0 … last, then a mass `beyond` spread over the later states by `tail`."""

    head: Floats
    beyond: float = 0.0
    tail: Geometric = _NO_TAIL

    @classmethod
    def listed(cls, load: float, servers: float, top: float, sources: int | None = None) -> "Lengths":
        """The law on 0 … top. With a number of `sources`, the load is per idle source."""
        within_limit(top, MAX_STATES, "The number of states to list")
        states = np.arange(top, dtype=float)
        with np.errstate(over="ignore"):
            births = load if sources is None else load * (sources - states)
        weights = peaked_weights(births / np.minimum(states + 1, servers))
        return cls(weights / weights.sum())

    def continued(self, tail: Geometric) -> "Lengths":
        """This law with `tail.size` more states, each exp(tail.slope) times as likely as the one before."""
        shrink = math.exp(-tail.slope * tail.size) if tail.slope > 0 else 1.0
        added = float(self.head[-1]) * math.exp(min(tail.slope, 0)) * tail.total
        return Lengths(self.head * (shrink / (shrink + added)), added / (shrink + added), tail)

    @property
    def last(self) -> int:
        return len(self.head) - 1

    @property
    def at_top(self) -> float:
        """The chance of the highest state, for a law that has one."""
        if self.tail is _NO_TAIL:
            return float(self.head[-1])
        return self.beyond * float(self.tail.chances(np.array(float(self.tail.size))))

    def chances(self, max_state: int) -> Floats:
        law = np.zeros(max_state + 1)
        law[: self.last + 1] = self.head[: max_state + 1]
        places = np.arange(1.0, min(max_state - self.last, self.tail.size) + 1)
        law[self.last + 1 : self.last + 1 + len(places)] = self.beyond * self.tail.chances(places)
        return law

    def below(self, level: int) -> float:
        """P(N < level), for a level no higher than last + 1; so too in the next three methods."""
        return min(float(self.head[:level].sum()), 1.0)

    def at_least(self, level: int) -> float:
        return min(float(self.head[level:].sum()) + self.beyond, 1.0)

    def mean_above(self, level: int) -> float:
        """E max(N − level, 0)."""
        listed = float(self.head[level:] @ np.arange(self.last + 1 - level, dtype=float))
        return listed + self.beyond * (self.last - level + self.tail.mean)

    def mean_up_to(self, level: int) -> float:
        """E min(N, level)."""
        return float(self.head[:level] @ np.arange(level, dtype=float)) + level * self.at_least(level)

    def quantile(self, share: float) -> int:
        if 1 - share < self.beyond:
            return self.last + self.tail.quantile(1 - (1 - share) / self.beyond)
        return min(int(np.searchsorted(np.cumsum(self.head), share)), self.last)


def _regular_part(x: float) -> float:
    value = 0.0
    for coefficient in _REGULAR_PART:
        value = value * x + coefficient
    return value


def _one_over_expm1(x: float) -> float:
    return math.exp(-x) / -math.expm1(-x)
