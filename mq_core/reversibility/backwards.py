"""A chain that starts out of equilibrium, read backwards. Its rates then vary with time."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from .._checks import Floats, positive, whole, within_limit
from .._random import Seed
from ..chains import CTMC
from ..chains.model import dense_rates
from ..chains.transient import MAX_RESULT_SIZE
from ..chains.validation import read_law, state_indices
from ..errors import ModelError
from ..estimates import Estimate, area_under_steps
from .counting import poisson_rate
from .short_runs import runs_from

MAX_WINDOWS = 10_000


def reversed_rates_at(chain: CTMC, initial_law: ArrayLike, times: ArrayLike) -> Floats:
    """result[i, x, y] = p_y q_yx / p_x, where p is the law at times[i] of the chain run forwards.

    The diagonal is 0, and so is the row of a state where the chain cannot be at that time.
    """
    rates, laws = dense_rates(chain), chain.transient(initial_law, times)
    within_limit(laws.size * len(rates), MAX_RESULT_SIZE, "The number of rates asked for")
    inflows, here = laws[..., None, :] * rates.T, laws[..., None]
    with np.errstate(over="ignore"):
        return np.divide(inflows, here, out=np.zeros_like(inflows), where=here > 0)


def reversed_rate_by_window(
    chain: CTMC,
    initial_law: ArrayLike,
    move: tuple[int | str, int | str],
    horizon: float,
    *,
    windows: int = 8,
    runs: int = 1000,
    seed: Seed = None,
) -> list[tuple[float, Estimate | None]]:
    """The rate of the backward `move` (x, y) in each equal window of 0 … horizon: (exact, counted).

    Both are the forward jumps from y to x in that window over the time spent in x.
    """
    rates, law = dense_rates(chain), read_law(initial_law, chain.states)
    ends = state_indices(move, chain.states, "state")
    if len(ends) != 2:
        raise ModelError("The move must be a pair of different states.")
    x, y = ends
    count = whole(windows, "number of windows", 1, MAX_WINDOWS)
    edges = np.linspace(0, positive(horizon, "horizon"), count + 1)

    times, states = runs_from(chain, law, edges[-1], runs, seed)
    inside = (states[:-1] == x) & (times[:-1] < edges[-1])
    changes = np.concatenate([[0], times[:-1][inside], np.minimum(times[1:][inside], edges[-1]), edges[-1:]])
    order = np.argsort(changes)
    present = np.cumsum(np.repeat([0.0, 1, -1, 0], [1, inside.sum(), inside.sum(), 1])[order])
    exposures = np.diff(area_under_steps(changes[order], present, edges))
    counts = np.histogram(times[1:][(states[:-1] == y) & (states[1:] == x)], edges)[0]

    shares = _mean_laws(chain, rates, law, edges)
    exact = np.divide(shares[:, y] * rates[y, x], shares[:, x], out=np.zeros(count), where=shares[:, x] > 0)
    return list(zip(exact.tolist(), map(poisson_rate, counts.tolist(), exposures.tolist()), strict=True))


def _mean_laws(chain: CTMC, rates: Floats, law: Floats, edges: Floats) -> Floats:
    """The law averaged over each window. The mean of P(t) is a corner of one block exponential."""
    size = len(rates)
    block = np.eye(2 * size, k=size)
    block[:size, :size] = (rates - np.diag(chain.exit_rates)) * edges[1]
    return chain.transient(law, edges[:-1]) @ np.maximum(linalg.expm(block)[:size, size:], 0)
