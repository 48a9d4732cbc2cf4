"""Poisson processes, the laws that tend to them, and streams that are not Poisson."""

from .coins import PoissonBinomial
from .events import EventRuns
from .intensity import PlanarProcess, PointRuns, VaryingProcess
from .process import PoissonProcess
from .renewal import RenewalProcess
from .scatter import FixedScatter
from .statistics import running_mean, sample_correlation, sample_variance

__all__ = [
    "EventRuns",
    "FixedScatter",
    "PlanarProcess",
    "PointRuns",
    "PoissonBinomial",
    "PoissonProcess",
    "RenewalProcess",
    "VaryingProcess",
    "running_mean",
    "sample_correlation",
    "sample_variance",
]
