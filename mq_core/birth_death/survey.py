"""The states examined when a model is built: all the low ones, and a sample of the rest as far as floats go."""

import math
from dataclasses import dataclass

import numpy as np

from .._checks import Floats, Ints
from ..errors import ModelError
from ..formulas.rounding import LAST_WHOLE, MOST_DOUBT, Rounded
from ..formulas.wide import choose, log_ratio, widen
from .rates import Rate

HEAD = 512
GRID = np.unique(np.floor(2.0 ** np.append(np.arange(1.6, 64, 0.5), np.arange(64, 961, 8))))
# A wave needs its phase, which rounding blurs further out.
_ROUGH_REACH = 2.0**40
_REFINEMENTS = 10
_ZERO, _POSITIVE, _INVALID, _LOST = range(4)


@dataclass(frozen=True)
class Rungs:
    """Both rates at some states. No death leaves state 0 and no birth leaves the capacity."""

    states: Floats
    births: Rounded
    deaths: Rounded

    def part(self, index: slice | Ints) -> "Rungs":
        return Rungs(self.states[index], self.births.part(index), self.deaths.part(index))

    def status(self) -> Ints:
        """A row for births and one for deaths."""
        return np.stack([_status(self.births), _status(self.deaths)])

    def computable(self) -> np.ndarray:
        return np.maximum(*self.status()) < _INVALID

    def weight_steps(self) -> Floats:
        """log(β_n/δ_(n+1)) between consecutive states."""
        return log_ratio(self.births.part(np.s_[..., :-1]).value, self.deaths.part(np.s_[..., 1:]).value)

    def resistance_steps(self) -> Floats:
        """log(δ_(n+1)/β_(n+1)) between consecutive states."""
        return log_ratio(self.deaths.value, self.births.value)[..., 1:]


class Survey:
    """Checks the rates and finds where the ladder ends. Callers silence NumPy's warnings.

    top: the last state, or ∞. reach: the last state whose rates are known to be computable.
    turns: where a formula changes its ways. seen: the rates at the states examined.
    """

    def __init__(self, birth: Rate, death: Rate, capacity: int | None) -> None:
        self.birth, self.death = birth, death
        self.top = math.inf if capacity is None else float(capacity)
        grid = np.unique(np.minimum(np.append([0, 1, 2], GRID), self.top))
        outlines = [birth.outline(grid), death.outline(grid)]
        self.rough = any(outline.rough for outline in outlines)
        self.elusive = any(outline.elusive for outline in outlines)
        turns = np.unique([turn for outline in outlines for turn in outline.turns])
        marks = np.append(turns, grid[-1])[:, None] + np.arange(-1, 3)
        states = np.unique(np.concatenate([np.arange(HEAD), grid, grid + 1, marks.ravel()]))
        last = min(self.top, _ROUGH_REACH if self.rough and capacity is None else math.inf)
        self.seen = self._examine(states[(states >= 0) & (states <= last)])
        self._find_top(declared=capacity is not None)
        self.reach = float(self.seen.states[-1])
        self.turns = turns[turns <= self.top]

    def at(self, states: Floats, *, careful: bool = True) -> Rungs:
        """The rates at increasing states up to the top."""
        births = self.birth.at(np.minimum(states, max(self.top - 1, 0)), careful=careful)
        deaths = self.death.at(np.maximum(states, 1), careful=careful)
        return Rungs(states, _zero_where(states >= self.top, births), _zero_where(states == 0, deaths))

    def between(self, low: float, high: float) -> Rungs:
        """The rates at all the states from `low` to `high`."""
        if high < min(HEAD, len(self.seen.states)):
            return self.seen.part(slice(int(low), int(high) + 1))
        return self.at(np.arange(low, high + 1.0), careful=False)

    def checked(self, rungs: Rungs) -> Rungs:
        bad = rungs.status() >= _INVALID
        if bad.any():
            first = int(np.argmax(bad.any(axis=0)))
            raise ModelError((self.birth if bad[0, first] else self.death).complaint(rungs.states[first]))
        return rungs

    @property
    def ceilings(self) -> Floats:
        """The states examined that have no way up."""
        return self.seen.states[self.seen.births.value.fraction == 0]

    @property
    def floors(self) -> Floats:
        """The states examined that have no way down."""
        return self.seen.states[self.seen.deaths.value.fraction == 0]

    def _examine(self, states: Floats) -> Rungs:
        """Closes in on the first state at which a rate vanishes, returns or goes wrong."""
        for _ in range(_REFINEMENTS):
            rungs = self.at(states)
            status = rungs.status()
            usable = np.logical_and.accumulate(rungs.computable())
            changes = np.diff(status).any(axis=0) & usable[:-1] & (status[:, 1:] != _LOST).all(axis=0)
            gaps = np.flatnonzero(changes & (np.diff(states) > 1) & (states[1:] <= LAST_WHOLE))
            if not len(gaps):
                break
            states = np.union1d(states, np.rint(np.linspace(states[gaps[0]], states[gaps[0] + 1], 128)))
        return rungs

    def _find_top(self, *, declared: bool) -> None:
        """Keeps the states below the first bad rate, which is an error unless births have stopped by then."""
        status = self.seen.status()
        bad = ~self.seen.computable()
        count = int(np.argmax(np.append(bad, True)))
        rising = np.flatnonzero(status[0, :count] == _POSITIVE)
        stop = int(rising[-1]) + 1 if len(rising) else 0
        invalid = count < len(bad) and (count < 2 or (status[:, count] == _INVALID).any())
        if stop < count and (invalid or (stop and not declared)):
            self.top, count = float(self.seen.states[stop]), stop + 1
        elif invalid:
            self.checked(self.seen)
        self.seen = self.seen.part(slice(count))


def _status(rates: Rounded) -> Ints:
    fraction = rates.value.fraction
    sound = np.where((fraction >= 0) & (fraction < math.inf), fraction > 0, _INVALID)
    return np.where(rates.doubt > MOST_DOUBT, _LOST, sound)


def _zero_where(closed: np.ndarray, rates: Rounded) -> Rounded:
    if not closed.any():
        return rates
    return Rounded(choose(closed, widen(0.0), rates.value), np.where(closed, 0.0, rates.doubt))
