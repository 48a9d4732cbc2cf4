"""Readers for chains and tables of numbers, as people type, print and save them."""

from .chain import read_chain
from .mends import Mendable
from .table import NumberTable, read_table

__all__ = ["Mendable", "NumberTable", "read_chain", "read_table"]
