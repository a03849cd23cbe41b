"""What the heat is for."""

from .draw import HotWaterDraw

__all__ = ["HotWaterDraw"]
