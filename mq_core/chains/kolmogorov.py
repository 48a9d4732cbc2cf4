"""Routes to P(t) other than the exponential: Kolmogorov's differential equations, and closed forms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Floats, array, within_limit
from ..errors import ModelError
from .model import CTMC, dense_rates
from .validation import state_index

MAX_INTEGRATED_STATES = 500
MAX_INTEGRATED_JUMPS = 1e8


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """`laws` has a row per time. `name` is "telegraph", "two-state" or "Poisson"."""

    name: str
    laws: Floats


def forward(chain: CTMC, start: int | str, times: ArrayLike) -> Floats:
    """Row `start` of P(t) at each time, by integrating P′ = PQ numerically."""
    return _integrate(_generator(chain).T, state_index(start, chain.states, "starting state"), times)


def backward(chain: CTMC, target: int | str, times: ArrayLike) -> Floats:
    """Column `target` of P(t) at each time, by integrating P′ = QP numerically."""
    return _integrate(_generator(chain), state_index(target, chain.states, "target"), times)


def difference_quotients(chain: CTMC, start: int | str, steps: ArrayLike) -> Floats:
    """Row `start` of (P(h) − I)/h for each step h. It tends to that row of Q as h shrinks."""
    first, lengths = state_index(start, chain.states, "starting state"), array(steps, "steps", 1)
    if not lengths.all():
        raise ModelError("Each step must be above 0.")
    changes = chain.transient(np.arange(len(chain.states)) == first, lengths)
    # Summed from the other entries, because P_xx(h) − 1 would lose its digits.
    changes[:, first] = 0
    changes[:, first] = -changes.sum(axis=1)
    return changes / lengths[:, None]


def merged_transitions(chain: CTMC, state: int | str, times: ArrayLike) -> Floats:
    """A 2×2 matrix per time for an observer who sees only "in `state`" and "elsewhere".

    A start elsewhere is spread evenly over the other states. Such a process is seldom Markov.
    """
    inside = np.arange(len(chain.states)) == state_index(state, chain.states, "state")
    if inside.all():
        raise ModelError("A chain with one state has no other states to merge.")
    groups = np.array([inside, ~inside], dtype=float)
    return np.stack([chain.transient(group / group.sum(), times) @ groups.T for group in groups], axis=-2)


def closed_form(chain: CTMC, start: int | str, times: ArrayLike) -> ClosedForm | None:
    """The law at each time by a textbook formula, for two states or a counter with one rate; else None."""
    rates, size = dense_rates(chain), len(chain.states)
    first, moments = state_index(start, chain.states, "starting state"), array(times, "times", 1)[:, None]
    if size == 2 and rates.any():
        leave, back = rates[first, 1 - first], rates[1 - first, first]
        exponent = -(leave + back) * moments
        laws = np.hstack([back + leave * np.exp(exponent), -leave * np.expm1(exponent)]) / (leave + back)
        return ClosedForm("telegraph" if leave == back else "two-state", laws[:, :: -1 if first else 1])
    if first < size - 1 and rates.any() and np.array_equal(rates, rates.max() * np.eye(size, k=1)):
        counts, means = np.arange(size - 1 - first), rates.max() * moments
        chances = np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1))
        passed = np.zeros((len(moments), first))
        return ClosedForm("Poisson", np.hstack([passed, chances, special.gammainc(len(counts), means)]))
    return None


def _generator(chain: CTMC) -> Floats:
    within_limit(len(chain.states), MAX_INTEGRATED_STATES, "The number of equations")
    return dense_rates(chain) - np.diag(chain.exit_rates)


def _integrate(matrix: Floats, state: int, times: ArrayLike) -> Floats:
    """Solve u′ = matrix · u from the indicator of `state`, with a method that turns implicit when stiff."""
    # Imported here because it is slow to load and nothing else needs it.
    from scipy.integrate import odeint

    fastest = float(np.abs(matrix).max()) or 1.0
    asked = array(times, "times", 1)
    within_limit(
        fastest * float(asked.max(initial=0)), MAX_INTEGRATED_JUMPS, "The time times the fastest rate"
    )
    grid, places = np.unique(np.append(0, fastest * asked), return_inverse=True)
    unit, initial = matrix / fastest, np.eye(len(matrix))[state]
    tolerances = {"rtol": 1e-8, "atol": 1e-10, "mxstep": 100_000}
    solution = odeint(lambda u, _: unit.dot(u), initial, grid, Dfun=lambda *_: unit, **tolerances)
    return np.clip(solution[places[1:]], 0, 1)
