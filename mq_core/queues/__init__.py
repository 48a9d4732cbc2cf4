"""Single queues: M/M/c/K/N exactly, and customer by customer under other rules."""

from .model import Queue, QueueMetrics
from .run import QueueRun
from .samples import sample_quantile, sample_tail
from .staffing import erlang_b, erlang_c, fewest_servers, with_servers

__all__ = [
    "Queue",
    "QueueMetrics",
    "QueueRun",
    "erlang_b",
    "erlang_c",
    "fewest_servers",
    "sample_quantile",
    "sample_tail",
    "with_servers",
]
