"""The law at time t, from finite chains that are cut off ever higher."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from .._checks import Floats
from ..chains import CTMC
from ..errors import TooLarge
from ..formulas.wide import widen
from .survey import Survey

MAX_TRANSIENT_STATES = 100_000
MAX_TRANSIENT_WORK = 3e9
_INSTANT = 100  # A stay this many binary orders shorter than all that matters may as well take no time.


def transient(
    survey: Survey,
    times: Floats,
    max_state: int,
    start: int,
    tolerance: float,
    explosive: bool,
    share_above: Callable[[int], float],
) -> Floats:
    """Paths that pass the cut are dropped, which can only lower each chance.

    Holding them at the cut instead brings them back too soon, so the two results enclose the truth.
    Holding is also right if the equilibrium puts next to nothing above the cut (`share_above`). An explosive
    chain would be brought back from infinity, so there two successive cuts are compared.
    """
    previous = np.full(1, np.inf)
    cut = max(max_state, start) + (16 if explosive else 48)
    while True:
        cut = int(min(cut, survey.top))
        births, deaths = _rates(survey, cut, times, start, explosive)
        _check_work(cut, float(max(births.max(), deaths.max())), float(times.max(initial=0)))
        kept = min(max_state, cut) + 1
        dropped = _law(births, np.append(deaths[1:], 0), start, times)
        law, lost = dropped[:, :kept], dropped[:, -1].max(initial=0)
        if lost <= tolerance:
            break
        other = previous if explosive else _law(births[:-1], deaths[1:], start, times)[:, :kept]
        if np.abs(law - other).sum(axis=1).max() <= tolerance:
            break
        if not explosive and share_above(cut) <= tolerance * share_above(start - 1) / 100:
            law = other
            break
        previous, cut = law, 2 * cut
    return np.pad(law, ((0, 0), (0, max_state + 1 - kept)))


def _rates(survey: Survey, cut: int, times: Floats, start: int, explosive: bool) -> tuple[Floats, Floats]:
    """An explosive chain's fastest states are slowed down, with their chances of going up unchanged."""
    with np.errstate(all="ignore"):
        rungs = survey.checked(survey.between(0, cut))
        births, deaths = rungs.births.value, rungs.deaths.value
        orders = np.maximum(births.exponent, deaths.exponent)
        fastest = max(orders[start], -np.log2(times[times > 0].min(initial=math.inf))) + _INSTANT
        excess = np.floor(np.fmax(orders - fastest, 0)) if explosive and fastest > -math.inf else 0.0
        ups, downs = (widen(rate.fraction, rate.exponent - excess).floats() for rate in (births, deaths))
        return ups, downs


def _check_work(cut: int, fastest: float, latest: float) -> None:
    """The cheaper of stepping through the jumps and squaring a matrix."""
    jumps = fastest * latest
    work = min(jumps * (5000 + 10 * cut), cut**3 * math.log2(2 + jumps) / 10)
    if cut > MAX_TRANSIENT_STATES or fastest > 1e300 or work > MAX_TRANSIENT_WORK:
        raise TooLarge(
            f"The law at time {latest:g} needs at least {cut:,} states, with rates up to {fastest:.3g}. "
            "Ask for an earlier time or a looser tolerance."
        )


def _law(ups: Floats, downs: Floats, start: int, times: Floats) -> Floats:
    exits = np.append(ups, 0) + np.append(0, downs)
    if len(exits) > 200:
        generator = sparse.diags_array([downs, -exits, ups], offsets=[-1, 0, 1])
    else:
        generator = np.diag(downs, -1) - np.diag(exits) + np.diag(ups, 1)
    return CTMC(generator).transient(np.arange(len(exits)) == start, times)
