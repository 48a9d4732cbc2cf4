"""Jackson, closed and loss networks."""

from .closed import ClosedNetwork
from .dimensioning import circuits_for, load_for
from .jackson import JacksonNetwork
from .loss import LossNetwork
from .loss_run import LossRun
from .station_run import NetworkRun

__all__ = [
    "ClosedNetwork",
    "JacksonNetwork",
    "LossNetwork",
    "LossRun",
    "NetworkRun",
    "circuits_for",
    "load_for",
]
