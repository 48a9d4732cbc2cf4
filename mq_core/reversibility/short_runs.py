"""Many short runs from a law, with room for all the jumps that they may make."""

import math

from .._checks import Floats, Ints, within_limit
from .._random import Seed
from ..chains import CTMC, ensemble
from ..queues.lengths import poisson_reach

MAX_JUMPS_PER_RUN = 10_000


def poisson_ceiling(mean: float) -> int:
    """A count that a Poisson variable of this mean reaches with a chance below 1e-18."""
    return math.ceil(min(mean + poisson_reach(mean, 42), 1e18))


def runs_from(chain: CTMC, law: Floats, horizon: float, runs: int, seed: Seed) -> tuple[Floats, Ints]:
    """Run r enters states[k, r] at times[k, r]. The last row lies past `horizon`."""
    most = horizon * float(chain.exit_rates.max())
    within_limit(most, MAX_JUMPS_PER_RUN, "At the fastest rate, the number of jumps in one run")
    paths = ensemble(chain, runs, horizon, law, seed, max_jumps=poisson_ceiling(most))
    return paths.times, paths.states
