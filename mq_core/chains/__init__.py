"""Finite Markov chains in continuous time."""

from .model import CTMC

__all__ = ["CTMC"]
