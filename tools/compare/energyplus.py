"""The stretch of time that each value in EnergyPlus's output stands for."""

import numpy as np

from ...components.core.calendar import DAY, HOUR, MONTH_STARTS, YEAR
from ...scenarios.tables import Intervals, Times


def reported_intervals(times: Times, frequency: str, whole: Times) -> Intervals:
    """The intervals of a column of that `frequency`, which has values at these `times` of the `whole` table.

    A day's, a month's or a run's value is in its last row, and may cover only part of it, such as a design day.
    """
    own, unbroken = times.intervals(), times.intervals(gaps=False)
    if frequency in ("timestep", "each call", "detailed"):
        return Intervals(np.where(unbroken.durations > HOUR, own.starts, unbroken.starts), own.ends)
    if frequency == "hourly":
        return Intervals(np.maximum(own.ends - HOUR, np.append(-np.inf, own.ends[:-1])), own.ends)
    rows = whole.intervals()
    if frequency == "monthly" and rows.step > 2 * DAY:
        return own
    last_days = np.ceil(rows.ends / DAY - 1) * DAY
    first_days = np.where(whole.seconds % DAY == 0, whole.seconds, last_days)
    since = np.maximum.accumulate(np.where(np.diff(rows.ends, prepend=-np.inf) > 1.5 * DAY, first_days, -np.inf))
    places = np.minimum(np.searchsorted(whole.seconds, times.seconds), len(rows) - 1)
    days, since = last_days[places], since[places] if rows.step <= DAY else rows.starts[0]
    months = np.searchsorted(MONTH_STARTS, days % YEAR / DAY, side="right") - 1
    starts = {
        "daily": days,
        "monthly": days // YEAR * YEAR + np.take(MONTH_STARTS, months) * DAY,
        "annual": days // YEAR * YEAR,
    }.get(frequency, np.full(len(days), -np.inf))
    return Intervals(np.minimum(np.maximum(starts, since), days), days + DAY)
