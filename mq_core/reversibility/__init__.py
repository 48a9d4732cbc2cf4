"""Running time backwards, and cutting states away."""

from .backwards import reversed_rate_by_window, reversed_rates_at
from .burke import Departures, departure_rate, opening_departures
from .circulation import with_circulation
from .counting import counted_chances, counted_rates, stationary_path
from .cutting import Truncation, boundary, queue_chain, truncation
from .cycles import CycleTest, cycle_test
from .kelly import Guess, KellyCheck
from .shared_room import SharedRoom, SharedRoomRun
from .steps import StepChain

__all__ = [
    "CycleTest",
    "Departures",
    "Guess",
    "KellyCheck",
    "SharedRoom",
    "SharedRoomRun",
    "StepChain",
    "Truncation",
    "boundary",
    "counted_chances",
    "counted_rates",
    "cycle_test",
    "departure_rate",
    "opening_departures",
    "queue_chain",
    "reversed_rate_by_window",
    "reversed_rates_at",
    "stationary_path",
    "truncation",
    "with_circulation",
]
