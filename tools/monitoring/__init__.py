"""What measurements say: a collector's coefficients from its test, and an installation's health from its log."""

from .diagnosis import Diagnosis, diagnose
from .fitting import Fit, fit_collector

__all__ = ["Diagnosis", "Fit", "diagnose", "fit_collector"]
