"""Birth–death processes."""

from ..formulas import Formula

__all__ = ["Formula"]
