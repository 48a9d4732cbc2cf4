"""From rates to a chain."""

from typing import Any

import numpy as np

from .._checks import Floats
from ..chains import CTMC


def chain_of(rates: Floats, states: Any = None) -> CTMC:
    """The chain with these rates, which have 0 on the diagonal."""
    return CTMC(rates - np.diag(rates.sum(axis=1)), states)
