"""The sun's direction through a typical year."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...components.core import Floats
from ...components.core.calendar import DAY, HOUR

# 1 January 2022, in Unix time. That year lies midway between leap days, so it is nearest to a typical one.
_YEAR_START = 1_640_995_200


@dataclass(frozen=True)
class Site:
    """Degrees north and east, and the hours by which local standard time is ahead of UTC."""

    latitude: float
    longitude: float
    utc_offset: float


@cache
def _almanac() -> tuple[Floats, Floats, Floats]:
    """Each day's UTC time, with the declination and the equation of time as angles, from NREL's algorithm.

    Both change so slowly that interpolating between days is good to 0.001 degree. At the North Pole, the sun's
    elevation is its declination.
    """
    from pvlib import spa

    times = np.arange(-2, 369, dtype=np.float64) * DAY
    position = spa.solar_position(_YEAR_START + times, 90, 0, 0, 1013.25, 12, 69, 0.5667)
    return times, np.radians(position[3]), np.radians(position[5] / 4)


def sun_direction(site: Site, times: Floats) -> tuple[Floats, Floats, Floats]:
    """The east, north and up parts of a unit vector towards the sun, without refraction, at local standard times."""
    days, declinations, corrections = _almanac()
    universal = times - site.utc_offset * HOUR
    sine = np.interp(universal, days, np.sin(declinations))
    cosine = np.sqrt(1 - sine * sine)
    turns = universal / DAY + site.longitude / 360
    hour_angle = 2 * np.pi * (turns - np.floor(turns) - 0.5) + np.interp(universal, days, corrections)
    meridian, latitude = cosine * np.cos(hour_angle), np.radians(site.latitude)
    return (
        -cosine * np.sin(hour_angle),
        np.cos(latitude) * sine - np.sin(latitude) * meridian,
        np.sin(latitude) * sine + np.cos(latitude) * meridian,
    )
