"""Running many designs of one scenario, on this machine's cores or on a Dask cluster."""

from .designs import Range
from .study import sweep

__all__ = ["Range", "sweep"]
