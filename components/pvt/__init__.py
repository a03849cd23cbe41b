"""Hybrid modules, which give electricity and heat."""

from .module import PVTModule
from .rated import RatedPVTModule

__all__ = ["PVTModule", "RatedPVTModule"]
