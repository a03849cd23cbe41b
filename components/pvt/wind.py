"""Convection from a module's front to the air, in W/(m2.K) (Brottier, 2019, 3.6 and 3.8)."""

import math
from enum import IntEnum

NATURAL_CONVECTION = 4.5
STEEPEST_TILT = 60.0


class WindLaw(IntEnum):
    SARTORI_CHURCHILL = 1
    MCADAMS = 2
    CORRECTED = 3


def mcadams(wind_speed: float) -> float:
    """Eq. 82, which overstates the losses of an unglazed module."""
    return 5.7 + 3.8 * wind_speed


def sartori_churchill(wind_speed: float, length: float, tilt: float) -> float:
    """Eq. 86: Sartori's turbulent law over a characteristic `length`, joined to natural convection by Churchill's rule.

    As printed it is infinite on a wall, so tilts above 60 degrees count as 60.
    """
    reach = length * math.cos(math.radians(min(tilt, STEEPEST_TILT)))
    forced = 5.75 * max(wind_speed, 0.0) ** 0.8 * reach**-0.2
    return float((forced**3 + NATURAL_CONVECTION**3) ** (1 / 3))


def corrected(wind_speed: float) -> float:
    """Eq. 95, which the thesis fitted to one laboratory together with a back coefficient of 3 W/(m2.K)."""
    return 4.2 + 1.8 * wind_speed
