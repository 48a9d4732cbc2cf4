"""Poisson processes, the laws that tend to them, and streams that are not Poisson."""

from .events import EventRuns
from .process import PoissonProcess

__all__ = ["EventRuns", "PoissonProcess"]
