"""Solar thermal collectors."""

from .collector import Collector
from .evacuated_tube import EvacuatedTubeCollector

__all__ = ["Collector", "EvacuatedTubeCollector"]
