"""Erlang's loss formula solved for the circuits and for the load."""

import math
from bisect import bisect_left

from scipy.optimize import brentq

from .._checks import non_negative, positive, whole, within_limit
from ..errors import ModelError
from ..queues import erlang_b

MAX_CIRCUITS = 1_000_000


def circuits_for(load: float, target: float) -> int:
    """The fewest circuits on which `load` erlangs lose a share of at most `target`."""
    load, target = non_negative(load, "load"), _read_target(target)
    if not load:
        return 0
    # No link carries more than it has circuits.
    fewest = load * (1 - target)
    within_limit(fewest, MAX_CIRCUITS, "The number of circuits")
    start, reach = int(fewest), 8
    while erlang_b(load, min(start + reach, MAX_CIRCUITS)) > target:
        within_limit(start + reach + 1, MAX_CIRCUITS, "The number of circuits")
        reach *= 2
    choices = range(start, min(start + reach, MAX_CIRCUITS))
    return start + bisect_left(choices, True, key=lambda count: erlang_b(load, count) <= target * (1 + 1e-14))


def load_for(circuits: int, target: float) -> float:
    """The load in erlangs at which `circuits` lose exactly the share `target`."""
    count, target = whole(circuits, "number of circuits", 1, MAX_CIRCUITS), _read_target(target)
    log_odds = math.log(target) - math.log1p(-target)

    def excess(log_load: float) -> float:
        # B/(1 − B) = load · E(load, C − 1)/C keeps its digits as B nears 1.
        blocking = max(erlang_b(math.exp(log_load), count - 1), 5e-324)
        return log_load + math.log(blocking) - math.log(count) - log_odds

    low, high = math.log(target) - 1, math.log(count) - math.log1p(-target) + 1
    return math.exp(brentq(excess, low, high, xtol=1e-16, rtol=1e-15, maxiter=500))


def _read_target(target: float) -> float:
    share = positive(target, "blocking target")
    if share >= 1:
        raise ModelError(f"The blocking target is a share of calls, so it must be below 1; it is {share:g}.")
    return share
