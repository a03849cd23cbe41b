"""The sun on each month's reference day (SOLO2018, 7.3.4 and 7.3.5). Angles are in degrees."""

import numpy as np

from ...components.core import Floats

REFERENCE_DAYS = np.array([15, 45, 74, 105, 135, 166, 196, 227, 258, 288, 319, 349])
# In 7.3.4 the print leaves the 80 degrees outside the conversion to radians.
DECLINATIONS = 23.45 * np.sin(np.radians(0.986 * REFERENCE_DAYS - 80))


def incidence_cosine(latitude: float, tilt: float, azimuth: float, hours: Floats) -> Floats:
    """A row for each month and a column for each of the solar `hours`. `azimuth` is a compass bearing."""
    place, slope, from_south = np.radians([latitude, tilt, azimuth - 180])
    declination, hour_angle = np.radians(DECLINATIONS)[:, None], np.radians(15 * (hours - 12))
    meridian = np.cos(declination) * np.cos(hour_angle)
    up = np.sin(place) * np.sin(declination) + np.cos(place) * meridian
    south = np.sin(place) * meridian - np.cos(place) * np.sin(declination)
    west = np.cos(declination) * np.sin(hour_angle)
    cosine: Floats = up * np.cos(slope) + (south * np.cos(from_south) + west * np.sin(from_south)) * np.sin(slope)
    return np.clip(cosine, -1, 1)


def incidence_modifier(angles: Floats) -> Floats:
    """The one curve that SOLO2018 takes for every collector."""
    return np.clip(1 - 7e-7 * angles**3, 0, 1)


def incidence_factors(latitude: float, tilt: float, azimuth: float) -> Floats:
    """Each month's mean modifier at 10 h and at noon, with the angle in whole degrees."""
    angles = np.degrees(np.arccos(incidence_cosine(latitude, tilt, azimuth, np.array([10.0, 12.0]))))
    factors: Floats = incidence_modifier(np.rint(angles)).mean(axis=1)
    return factors


def peak_irradiances(latitude: float) -> Floats:
    """PSolMax in W/m2. The print is for the north; a southern site is taken as its mirror image."""
    declinations = DECLINATIONS if latitude >= 0 else -DECLINATIONS
    peaks: Floats = 650 + 800 * np.sin(np.radians(1.8 * (60 - abs(latitude) + declinations)))
    return peaks
