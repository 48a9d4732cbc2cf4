"""Many short runs from a law, with room for all the jumps that they may make."""

import math

import numpy as np

from .._checks import Floats, Ints, within_limit
from .._random import Seed
from ..chains import CTMC, ensemble
from ..chains.model import dense_rates
from ..queues.lengths import poisson_reach
from .rates import chain_of

MAX_JUMPS_PER_RUN = 10_000


def poisson_ceiling(mean: float) -> int:
    """A count that a Poisson variable of this mean reaches with a chance below 1e-18."""
    return math.ceil(min(mean + poisson_reach(mean, 42), 1e18))


def runs_from(chain: CTMC, law: Floats, horizon: float, runs: int, seed: Seed) -> tuple[Floats, Ints]:
    """Run r enters states[k, r] at times[k, r]. The last row lies past `horizon`."""
    most = horizon * float(chain.exit_rates.max())
    within_limit(most, MAX_JUMPS_PER_RUN, "At the fastest rate, the number of jumps in one run")
    # The runs enter through one extra state, which jumps by `law` within 1% of the horizon.
    # Passing `law` to `ensemble` would draw another sample, and copied links show this one.
    rates = np.pad(dense_rates(chain), (0, 1))
    rates[-1, :-1] = law * (10_000 / horizon)
    paths = ensemble(chain_of(rates), runs, 1.01 * horizon, len(law), seed, max_jumps=poisson_ceiling(most))
    return paths.times[1:] - paths.times[1], paths.states[1:]
