"""Finite Markov chains."""

__all__: list[str] = []
