"""Poisson process."""
