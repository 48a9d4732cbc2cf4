"""The law at time t, from finite chains that are cut off ever higher."""

import numpy as np
from scipy import sparse

from .._checks import Floats
from ..chains import CTMC
from ..errors import TooLarge
from ..formulas.wide import widen
from .survey import Survey

MAX_TRANSIENT_STATES = 100_000
_FASTEST_EXPONENT = 500


def transient(
    survey: Survey, times: Floats, max_state: int, start: int, tolerance: float, *, explosive: bool
) -> Floats:
    """Paths that pass the cut are dropped, which can only lower each chance.

    Holding them at the cut instead brings them back too soon, so the two results enclose the truth.
    An explosive chain would be brought back from infinity, so there two successive cuts are compared.
    """
    result, previous = np.zeros((len(times), max_state + 1)), np.full(1, np.inf)
    cut = max(max_state, start) + (16 if explosive else 48)
    while cut <= MAX_TRANSIENT_STATES:
        cut = int(min(cut, survey.top))
        births, deaths = _rates(survey, cut)
        kept = min(max_state, cut) + 1
        law = _law(births, np.append(deaths[1:], 0), start, times)
        result[:, :kept] = law[:, :kept]
        if law[:, -1].max(initial=0) <= tolerance:
            return result
        other = previous if explosive else _law(births[:-1], deaths[1:], start, times)[:, :kept]
        if np.abs(law[:, :kept] - other).sum(axis=1).max() <= tolerance:
            return result
        previous, cut = law[:, :kept], 2 * cut
    raise TooLarge(f"The law at time {times.max():g} would need more than {MAX_TRANSIENT_STATES:,} states.")


def _rates(survey: Survey, cut: int) -> tuple[Floats, Floats]:
    """A state too fast for floats is slowed down, with its chances of going up and down unchanged."""
    with np.errstate(all="ignore"):
        rungs = survey.checked(survey.between(0, cut))
        births, deaths = rungs.births.value, rungs.deaths.value
        excess = np.maximum(np.maximum(births.exponent, deaths.exponent) - _FASTEST_EXPONENT, 0)
        return widen(births.fraction, births.exponent - excess).floats(), widen(
            deaths.fraction, deaths.exponent - excess
        ).floats()


def _law(ups: Floats, downs: Floats, start: int, times: Floats) -> Floats:
    exits = np.append(ups, 0) + np.append(0, downs)
    if len(exits) > 200:
        generator = sparse.diags_array([downs, -exits, ups], offsets=[-1, 0, 1])
    else:
        generator = np.diag(downs, -1) - np.diag(exits) + np.diag(ups, 1)
    return CTMC(generator).transient(np.arange(len(exits)) == start, times)
