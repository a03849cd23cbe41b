"""Heat exchangers, and the plant that hot oil drives through them."""

from .absorption import AbsorptionGenerator
from .evaporator import Evaporator
from .heat_exchanger import HeatExchanger

__all__ = ["AbsorptionGenerator", "Evaporator", "HeatExchanger"]
