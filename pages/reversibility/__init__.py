"""Reversibility and truncation."""
