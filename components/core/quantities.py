"""Constants and totals that several families need."""

from .variables import Floats

KELVIN = 273.15
STEFAN_BOLTZMANN = 5.670374419e-8
KWH = 3.6e6


def total_kwh(powers: Floats, durations: Floats) -> float:
    """The energy of recorded powers in W, each lasting its duration in s."""
    return float(powers @ durations / KWH)
