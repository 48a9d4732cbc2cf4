"""Single queues."""

from .model import Queue, QueueMetrics
from .run import QueueRun

__all__ = ["Queue", "QueueMetrics", "QueueRun"]
