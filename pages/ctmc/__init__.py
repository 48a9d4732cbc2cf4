"""CTMC and jump chain."""
