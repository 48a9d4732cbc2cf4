"""Adding a flow round a ring, which changes the rates but not π."""

from typing import Any

import numpy as np

from .._checks import real
from ..chains import CTMC
from ..chains.model import dense_rates
from ..chains.validation import quoted, state_indices
from ..errors import ModelError
from .rates import chain_of


def with_circulation(chain: CTMC, flow: float, ring: Any = None) -> CTMC:
    """The chain with `flow` added to each arrow round `ring`, by default all the states in order.

    Each state gains as much inflow as outflow, so π stays. A negative flow goes round the other way.
    """
    rates, amount = dense_rates(chain), real(flow, "circulation")
    states = np.arange(len(rates)) if ring is None else state_indices(ring, chain.states, "state of the ring")
    if len(states) < 3:
        raise ModelError(f"A ring needs at least 3 different states; this one has {len(states)}.")
    if amount == 0:
        return chain
    with np.errstate(divide="ignore", over="ignore"):
        extra = abs(amount) / chain.stationary()[states]
    if np.isinf(extra).any():
        raise ModelError(
            f"In equilibrium the chain is never, or too seldom, in state "
            f"{quoted(chain.states[states[extra.argmax()]])} for that flow to pass through it."
        )
    rates[states, np.roll(states, -1 if amount > 0 else 1)] += extra
    return chain_of(rates, chain.states)
