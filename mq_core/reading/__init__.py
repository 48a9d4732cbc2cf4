"""Readers for typed and saved models."""

__all__: list[str] = []
