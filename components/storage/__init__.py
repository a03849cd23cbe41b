"""Heat stores."""

from .tank import StratifiedTank
from .unpressurised import UnpressurisedTank

__all__ = ["StratifiedTank", "UnpressurisedTank"]
