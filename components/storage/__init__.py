"""Heat stores."""

from .tank import StratifiedTank

__all__ = ["StratifiedTank"]
