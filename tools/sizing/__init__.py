"""Sizing a technical-water system by the SOCOL rules."""

from .brief import Brief, CoilRating, PlateRating, VesselBrief
from .design import Design, size
from .rules import (
    Exchanger,
    Vessel,
    dtu_peak,
    exchanger,
    expansion_vessel,
    in_solar_conditions,
    instantaneous_peak,
    ten_minute_peak,
)
from .schemes import SCHEMES, discharge_exchanger, loop_exchanger

__all__ = [
    "SCHEMES",
    "Brief",
    "CoilRating",
    "Design",
    "Exchanger",
    "PlateRating",
    "Vessel",
    "VesselBrief",
    "discharge_exchanger",
    "dtu_peak",
    "exchanger",
    "expansion_vessel",
    "in_solar_conditions",
    "instantaneous_peak",
    "loop_exchanger",
    "size",
    "ten_minute_peak",
]
