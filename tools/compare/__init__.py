"""Comparing our results with another program's, or with measurements."""

from .comparison import Comparison, compare
from .pair import Pair
from .report import write_comparison

__all__ = ["Comparison", "Pair", "compare", "write_comparison"]
