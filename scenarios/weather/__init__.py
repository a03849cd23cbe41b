"""Weather: where it comes from, and how it reaches the blocks."""

from .signals import PLANE_SIGNALS, SIGNALS, Exposure, Weather
from .sources import open_weather

__all__ = ["PLANE_SIGNALS", "SIGNALS", "Exposure", "Weather", "open_weather"]
