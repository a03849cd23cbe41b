"""Regulators and clocks. Their signals run from 0 (off) to 1 (on)."""

from .differential import DifferentialRegulator
from .schedule import Schedule
from .thermostat import Thermostat

__all__ = ["DifferentialRegulator", "Schedule", "Thermostat"]
