"""Whether a series of positive terms converges, judged from samples of its tail.

Terms that fall like 1/(n·(log n)^q) converge exactly when q > 1 (Bertrand's test). Any series has
such a local q at each n: it runs off to ±∞ for geometric terms and for powers other than 1/n. The
verdict is the sign of the margin q − 1, given only if that sign is clear of rounding error, has
lasted, and shows no trend toward changing. Callers silence NumPy's warnings.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._checks import Floats
from ..formulas.rounding import EPSILON
from .excess import Excess

_CLEAR = 4  # A margin counts when it is this many times its error.
_SHORTEST_RUN = 6
_SLOW_TRENDS_SHOW = 8  # Below this log n, terms in 1/n hide them.


@dataclass(frozen=True)
class Series:
    """The margin q − 1 and its error at increasing `states`. `pointwise` if read from neighbouring terms."""

    states: Floats
    margin: Floats
    error: Floats
    excess: Excess
    pointwise: bool

    @classmethod
    def from_powers(cls, states: Floats, powers: Floats, error: Floats) -> "Series":
        """From the p for which the terms fall like n^−p from each state to the next."""
        # Close to p = 1 a term in 1/n would hide a small excess, so extrapolate it away.
        weight = np.append(0, states[:-1] / np.diff(states))[: len(states)] * (np.abs(powers - 1) < 1e-3)
        sharper = powers + weight * np.diff(powers, prepend=powers[:1])
        scale, blur = np.log(states), error + 4 * EPSILON * np.abs(powers)
        excess = Excess(states, powers - 1, blur)
        return cls(states, (sharper - 1) * scale - 1, blur * (1 + 2 * weight) * scale, excess, pointwise=True)

    @classmethod
    def from_terms(cls, states: Floats, logs: Floats, error: Floats) -> "Series":
        """From the logarithms of the terms themselves."""
        scale = np.log(states)
        stride, blur = np.diff(np.log(scale)), error + 4 * EPSILON * (np.abs(logs) + scale)
        falls, blur, steps = -np.diff(logs + scale), blur[1:] + blur[:-1], np.diff(scale)
        # A term c/n in the logarithms adds c/x to the power between two states, where x is this mean of them.
        excess = Excess(steps / -np.diff(1 / states), falls / steps, blur / steps)
        return cls(np.exp(steps / stride), falls / stride - 1, blur / stride, excess, pointwise=False)

    @property
    def powers(self) -> Floats:
        return 1 + (self.margin + 1) / np.log(self.states)

    @property
    def signs(self) -> Floats:
        """The sign of each margin, or 0 where it is within rounding error."""
        return np.where(np.abs(self.margin) > _CLEAR * self.error, np.sign(self.margin), 0.0)

    def falling_from(self) -> float:
        """The state after the last at which the terms fall too slowly; ∞ if that is the last of all."""
        slow = np.flatnonzero(self.signs < 0)
        return float(np.append(self.states, math.inf)[slow[-1] + 1 if len(slow) else 0])

    def power_law_from(self) -> float:
        """The state from which the terms fall like one power of n, or ∞."""
        clear = self.signs != 0
        states, powers = self.states[clear], self.powers[clear]
        steady = np.logical_and.accumulate(np.abs(powers[::-1] / powers[-1:] - 1) < 0.1).sum()
        return float(states[-steady]) if steady >= _SHORTEST_RUN else math.inf

    def converges(self, after: float) -> bool | None:
        """The verdict of the samples beyond the state `after`, or None."""
        kept = self.states > after
        scale, signs, error = np.log(self.states[kept]), self.signs[kept], self.error[kept]
        edges = [0, *(np.flatnonzero(np.diff(signs)) + 1), len(signs)]
        runs = [
            (start, end) for start, end in pairwise(edges) if end - start >= _SHORTEST_RUN and signs[start]
        ]
        if not runs:
            return None
        start, end = runs[-1]
        sign, last = signs[start], scale[end - 1]
        margin = sign * self.margin[kept]
        fades_into_rounding = (margin[end:] + _CLEAR * error[end:] >= margin[end - 1] / 4).all()
        reversals = np.count_nonzero(np.diff(signs[(scale > last / 2) & (signs != 0)]))
        # A short reach, as when a function overflows, supports only a plainly geometric verdict.
        too_near = last < 6 and margin[end - 1] < 0.1 * last * math.exp(last)
        if not fades_into_rounding or reversals > 1 or too_near:
            return None
        run = slice(start, end)
        if self._lasts(scale[run], margin[run], error[run], sign):
            return None if sign < 0 and self.excess.stays_positive(after) else bool(sign > 0)
        return True if sign < 0 and _just_above_one(scale[run], -margin[run], error[run]) else None

    def _lasts(self, scale: Floats, margin: Floats, error: Floats, sign: float) -> bool:
        """Whether the positive `margin` will stay so, judged also by Raabe's and the ratio test's margins."""
        late = slice(min(int(np.searchsorted(scale, 0.55 * scale[-1])), len(scale) - _SHORTEST_RUN), None)
        raabe, blur = ((margin + sign) / scale)[late], (error / scale)[late]
        levels = [(raabe, blur)]
        if not self.pointwise and raabe.min() > 50 and raabe[-1] == raabe.max():
            return True  # Faster than any power; the uneven sample would only fake a bend.
        if self.pointwise:
            levels.append(((raabe + sign) * np.exp(-scale[late]), blur * np.exp(-scale[late])))
        if any(_wavers(*level) for level in levels):
            return any(values.min() > np.ptp(values) / 8 for values, _ in levels)
        return not (
            _sinks(scale, margin, error) or any(_heads_for_zero(scale[late], *level) for level in levels)
        )


def _wavers(values: Floats, error: Floats) -> bool:
    moves = np.diff(values)
    return int(np.count_nonzero(np.diff(np.sign(moves[np.abs(moves) > error[1:] + error[:-1]])))) >= 3


def _sinks(scale: Floats, margin: Floats, error: Floats) -> bool:
    """Whether the last change in the margin that can be seen is a fall that is not dying out."""
    stride = np.minimum(0.15 * scale, (scale - scale[0]) / 2)
    before, earlier = (np.interp(scale - count * stride, scale, margin) for count in (1, 2))
    fall = before - margin
    visible = np.abs(fall) > 2 * (error + np.interp(scale - stride, scale, error))
    seen = np.flatnonzero(visible & (scale >= min(7, scale[-1])))[-1:]
    return bool(((fall > 0) & ((fall > 0.6 * (earlier - before)) | (fall > 0.1 * margin)))[seen].any())


def _just_above_one(scale: Floats, margin: Floats, error: Floats) -> bool:
    """Whether p has settled above 1, though too close to it for q to pass 1 within the sample."""
    excess = (margin + 1) / scale
    sharp = np.flatnonzero(error < 0.01 * np.abs(margin + 1))
    late = sharp[scale[sharp] > 0.75 * scale[sharp].max(initial=0)]
    steady = len(late) >= _SHORTEST_RUN and np.ptp(excess[late]) < 0.03 * excess[late].min()
    return bool(steady and (np.abs(excess - excess[late[-1]]) < excess[late[-1]] + error)[late[-1] :].all())


def _heads_for_zero(scale: Floats, values: Floats, error: Floats) -> bool:
    """Whether positive `values` are on their way to a zero, or to a peak after which they could be."""
    picks = np.unique(np.searchsorted(scale, np.linspace(scale[0], scale[-1], 4)))
    scale, values, error = scale[picks], values[picks], error[picks]
    if len(picks) < 4 or (values <= _CLEAR * error).any():
        return False
    rises, noise = np.diff(values), np.sum(error + 8 * EPSILON * scale * values)
    bends = np.diff(np.diff(np.log(values)) / np.diff(scale)) / (scale[2:] - scale[:-2])
    blur = np.sum(error / values + 8 * EPSILON * scale) / np.diff(scale).min() ** 2
    dives = bool(bends[1] < min(0.9 * bends[0], -blur))
    if dives or scale[-1] < _SLOW_TRENDS_SHOW:
        return dives and bool(rises[-1] < 0 or scale[-1] >= _SLOW_TRENDS_SHOW)
    if noise < -rises[-1] < 0.4 * values[-2]:
        # A slow fall is safe only if it goes like a + b/log n with a ≥ 0.
        limits = np.diff(values * scale) / np.diff(scale)
        return bool(limits[2] < max(-1e-3 * values[-1], limits[1] + 0.3 * rises[-1]))
    if rises.min() > 100 * noise:
        # A slow rise is safe only if its slope fades no faster than a power of log n.
        middles = np.diff(scale) / np.diff(np.log(scale))
        fading = -np.diff(np.log(rises / np.diff(scale))) / np.diff(np.log(middles))
        return bool(0.1 < 1.05 * fading[0] < fading[1] < 4 and rises[-1] > 0.01 * values[-1])
    return False
