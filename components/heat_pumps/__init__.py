"""Heat pumps."""

from .heat_pump import HeatPump

__all__ = ["HeatPump"]
