"""Values that follow the clock and the calendar. The year has 365 days and repeats; time zero is a Monday."""

import math
from collections.abc import Iterable, Mapping

from .records import Record
from .variables import array, integer

HOUR = 3600.0
DAY = 86400.0
YEAR = 365 * DAY
MONTH_STARTS = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365)
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MAX_SLOTS = 96
MAX_ABSENCES = 8


class Calendar(Record):
    """Parameters to inherit. `calendar_mean` multiplies the profiles together."""

    hourly_profile = array(
        [1] * 24, "1", "Value in each hour from midnight, or in any other number of equal slots", 0, 1e6,
        size=MAX_SLOTS, length="slots", sets_length=True,
    )  # fmt: skip
    slots = integer(24, "Slots in a day; a list given for hourly_profile sets it", 1, MAX_SLOTS)
    weekly_profile = array([1] * 7, "1", "Factor on each day from Monday, which 1 January is", 0, 1e3)
    monthly_profile = array([1] * 12, "1", "Factor on each month", 0, 1e3)
    absence_first_days = array(
        [], "1", "First day of each absence, 1 January being 1", 1, 365,
        size=MAX_ABSENCES, length="absences", sets_length=True,
    )  # fmt: skip
    absence_last_days = array(
        [], "1", "Last day of each absence; before the first, it runs over the new year", 1, 365,
        size=MAX_ABSENCES, length="absences", sets_length=True,
    )  # fmt: skip
    absences = integer(0, "Absences in a year; the lists of their days set it", 0, MAX_ABSENCES)


def calendar_warnings(calendar: Calendar, given: Iterable[Mapping[str, object]]) -> list[str]:
    """The slips that stretch a day's profile. `given` is the layers of values that the block was built from."""
    names, slots = {name.partition("[")[0] for layer in given for name in layer}, int(calendar.slots)
    if slots != 24 and "hourly_profile" not in names:
        return [f"slots = {slots} cuts or pads the default hourly_profile; give a list of that many values"]
    return [f"hourly_profile has {slots} values, so each lasts {24 / slots:.3g} h"] if 1440 % slots else []


def month_of(day_of_year: int) -> int:
    """The month, from 0, of a day counted from 0."""
    month = day_of_year // 31
    return month + 1 if day_of_year >= MONTH_STARTS[month + 1] else month


def _day_factor(calendar: Calendar, day: int) -> float:
    date = day % 365 + 1
    for i in range(int(calendar.absences)):
        first, last = calendar.absence_first_days[i], calendar.absence_last_days[i]
        if (first <= date <= last) if first <= last else (date >= first or date <= last):
            return 0.0
    return float(calendar.weekly_profile[day % 7] * calendar.monthly_profile[month_of(date - 1)])


def calendar_mean(calendar: Calendar, time: float, dt: float) -> float:
    """The exact mean of the profiles' product over a step, or with ``dt = 0`` its value from `time` on."""
    slots = int(calendar.slots)
    width = DAY / slots
    slot = math.floor(time / width)
    start, end, total = time, time + dt, 0.0
    while True:
        day = slot // slots
        value = float(calendar.hourly_profile[slot - day * slots]) * _day_factor(calendar, day)
        slot += 1
        if not slot * width < end:
            return value if start == time else (total + value * (end - start)) / dt
        total += value * (slot * width - start)
        start = slot * width


def clock_text(time: float) -> str:
    """A time as people read it, such as ``3 Feb 14:05:00``."""
    day, seconds = divmod(round(time) % int(YEAR), int(DAY))
    month = month_of(day)
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{day - MONTH_STARTS[month] + 1} {MONTHS[month]} {clock}"
