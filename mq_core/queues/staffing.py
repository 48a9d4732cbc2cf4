"""How many servers: Erlang's two formulas, and the fewest servers that meet a target."""

import bisect
import math
from dataclasses import replace

from .._checks import non_negative, one_of, positive
from ..errors import NoEquilibrium, TooLarge
from .checks import MAX_SERVERS, server_count
from .lengths import Lengths
from .model import Queue

TARGETS = ("p_wait", "p_block", "mean_wait", "mean_in_queue")


def erlang_b(load: float, servers: float) -> float:
    """The share of arrivals lost by M/M/c/c: (aᶜ/c!) / Σ aⁿ/n! over n ≤ c, where a = λ/μ is the load."""
    load, servers = non_negative(load, "load"), server_count(servers, least=0)
    return 0.0 if servers == math.inf else Lengths.listed(load, servers, servers).at_top


def erlang_c(load: float, servers: float) -> float:
    """The share of arrivals who wait in M/M/c. The load a = λ/μ must be below c."""
    load, servers = non_negative(load, "load"), server_count(servers, least=0)
    if load >= servers:
        raise NoEquilibrium(
            f"The load is {load:g}, not below the {servers} servers, so there is no equilibrium."
        )
    lost = erlang_b(load, servers)
    return lost and servers * lost / (servers - load + load * lost)


def with_servers(queue: Queue, servers: int) -> Queue:
    """The same queue, with the same number of waiting places, at another number of servers."""
    if queue.capacity is None:
        return replace(queue, servers=servers)
    return replace(queue, servers=servers, capacity=queue.capacity - int(queue.servers) + servers)


def fewest_servers(queue: Queue, measure: str, target: float) -> int:
    """The fewest servers that give an equilibrium with `measure` at most `target`, as in `with_servers`.

    `measure` is "p_wait", "p_block", "mean_wait" or "mean_in_queue".
    """
    one_of(measure, TARGETS, "measure")
    target = positive(target, "target")

    def is_enough(servers: int) -> bool:
        staffed = with_servers(queue, servers)
        return staffed.is_stable and getattr(staffed.metrics(), measure) <= target

    enough = 1
    while not is_enough(enough):
        enough *= 2
        if enough > MAX_SERVERS // 8:
            raise TooLarge(f"The target needs more than {enough // 2:,} servers, where the search ends.")
    return bisect.bisect_left(range(enough), True, lo=enough // 2 + 1, key=is_enough) if enough > 1 else 1
