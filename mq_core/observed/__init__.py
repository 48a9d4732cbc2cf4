"""Statistics of observed logs: are these events Poisson, and what does this queue do?"""

from .customers import CustomerLog
from .events import EventLog
from .samples import sample_customers, sample_events
from .verdict import Verdict

__all__ = ["CustomerLog", "EventLog", "Verdict", "sample_customers", "sample_events"]
