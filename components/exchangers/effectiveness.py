"""Effectiveness against the number of transfer units (Kays and London, Compact Heat Exchangers)."""

import math
from enum import IntEnum


class Arrangement(IntEnum):
    COUNTERFLOW = 1
    PARALLEL = 2
    SHELL_AND_TUBE = 3


def effectiveness(arrangement: float, units: float, ratio: float) -> float:
    """Effectiveness at `units` = UA / Cmin and `ratio` = Cmin / Cmax. A shell has one pass, its tubes 2, 4..."""
    if arrangement == Arrangement.PARALLEL:
        return -math.expm1(-units * (1 + ratio)) / (1 + ratio)
    if arrangement == Arrangement.SHELL_AND_TUBE:
        root = math.sqrt(1 + ratio * ratio)
        half = math.tanh(units * root / 2)
        return 2 * half / ((1 + ratio) * half + root)
    # In this form, counterflow tends smoothly to units / (1 + units) as the two rates meet.
    reach = -math.expm1(-units * (1 - ratio)) / (1 - ratio) if ratio < 1 else units
    return reach / (1 + ratio * reach)
