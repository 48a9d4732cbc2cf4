"""Reversibility and truncation."""

__all__: list[str] = []
