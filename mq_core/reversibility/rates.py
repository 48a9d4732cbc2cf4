"""From a chain to its rates, and back."""

from typing import Any

import numpy as np

from .._checks import Floats
from ..chains import CTMC
from ..chains.moves import Moves


def moves_of(chain: CTMC) -> Moves:
    """The moves, sorted by source and then by target."""
    return chain._moves


def chain_of(rates: Floats, states: Any = None) -> CTMC:
    """The chain with these rates, which have 0 on the diagonal."""
    return CTMC(rates - np.diag(rates.sum(axis=1)), states)
