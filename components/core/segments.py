"""A length of flowing fluid that stores heat and exchanges it with its surroundings: pipes and collectors."""

import math


def outlet_weight(conductance: float, rate: float) -> float:
    """The weight w that makes ``w * outlet + (1 - w) * inlet`` the mean of a steady exponential profile.

    It is 1/2 at high flow and tends to 1 as the flow stops. `conductance` and the capacity `rate` are in W/K.
    """
    if conductance >= 40 * rate:
        return 1 - rate / conductance if rate > 0 else 1.0
    units = conductance / rate
    if units < 0.2:
        square = units * units
        return 0.5 + units * (1 / 12 - square * (1 / 720 - square * (1 / 30240 - square / 1209600)))
    return 1 / -math.expm1(-units) - 1 / units


def relax(start: float, power: float, conductance: float, capacity: float, dt: float) -> tuple[float, float]:
    """The end and mean values of ``capacity dT/dt = power - conductance (T - start)`` over `dt`, exactly.

    With no capacity, the temperature is at once the steady one.
    """
    if capacity <= 0:
        steady = start + power / conductance if conductance > 0 else start
        return steady, steady
    x = conductance * dt / capacity
    if x < 0.01:
        rise = power * dt / capacity
        mean = 1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x / 720)))
        return start + rise * (1 - x * mean), start + rise * mean
    change, done = power / conductance, -math.expm1(-x)
    return start + change * done, start + change * (1 - done / x)


def advance_segment(
    start: float, entering: float, rate: float, source: float, conductance: float, capacity: float, dt: float
) -> tuple[float, float, float]:
    """Advance a segment that gains ``source - conductance * T`` watts, T being its mean over its length.

    Its state is its outlet temperature, so no outlet leaves the range of what entered or what the surroundings
    impose. The loss is taken on the exponential profile, so the steady state is exact for any number of segments.
    Returns the outlet temperature at the end, its mean over `dt`, and the mean of T over `dt`.
    """
    weight = outlet_weight(conductance, rate)
    power = source - conductance * (entering + weight * (start - entering)) - rate * (start - entering)
    end, mean = relax(start, power, conductance * weight + rate, capacity, dt)
    return end, mean, entering + weight * (mean - entering)


def substep_length(capacity: float, conductance: float, dt: float) -> float:
    """How long a chain of segments may be advanced at once: one time constant or five minutes, in 12 parts at most.

    Callers take whole substeps and then the remainder, which keeps results continuous in the flow, as the master's
    iteration needs.
    """
    if capacity <= 0:
        return dt
    return max(capacity / max(conductance, capacity / 300), dt / 12)
