"""Birth–death processes."""

from ..formulas import Formula
from .model import BirthDeath, PartialSums
from .simulation import BirthDeathPath
from .verdicts import Classification, Safeguards

__all__ = ["BirthDeath", "BirthDeathPath", "Classification", "Formula", "PartialSums", "Safeguards"]
