"""Formulas typed by users, read by a parser of our own and never by `eval`."""

from .formula import Formula

__all__ = ["Formula"]
