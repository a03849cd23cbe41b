"""Heat exchangers, and the plant that hot oil drives through them."""

from .absorption import AbsorptionGenerator
from .boiler import Boiler
from .evaporator import Evaporator
from .heat_exchanger import HeatExchanger

__all__ = ["AbsorptionGenerator", "Boiler", "Evaporator", "HeatExchanger"]
