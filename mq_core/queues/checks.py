"""Checks of a queue's arguments. Each returns the value in its working form."""

import math
from typing import Any

import numpy as np

from .._checks import real, whole
from ..errors import ModelError
from .lengths import MAX_STATES

MAX_SERVERS = MAX_STATES
MAX_PLACES = 10**18


def server_count(servers: Any, name: str = "number of servers", least: int = 1) -> float:
    return math.inf if _is_infinite(servers) else whole(servers, name, least, MAX_SERVERS)


def optional_count(count: Any, name: str) -> int | None:
    """None stands for no limit."""
    return None if count is None or _is_infinite(count) else whole(count, name, 1, MAX_PLACES)


def quantile_share(value: Any) -> float:
    if not 0 <= real(value, "share") < 1:
        raise ModelError(f"The share must be at least 0 and below 1; it is {value:g}.")
    return float(value)


def _is_infinite(count: Any) -> bool:
    return isinstance(count, float | np.floating) and count == math.inf
