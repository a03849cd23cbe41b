"""A project's site as SOLO2018 needs it: a latitude, and each month's air temperature and irradiation."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...components.core import Floats
from ...components.core.calendar import DAY, MONTHS
from ...components.core.errors import InputError, Problems
from ...scenarios.weather import Exposure, Weather, open_weather
from .needs import annual_mean, twelve
from .project import Collectors, Site
from .transposition import extraterrestrial_irradiation, plane_irradiation

TWILIGHT = 0.2
"""kWh/m2 a day that a polar month may have beyond what the sun gives on its reference day."""


@dataclass(frozen=True, eq=False)
class Climate:
    """irradiation: kWh/m2 a day in the collectors' plane, before the incidence correction."""

    name: str
    latitude: float
    air_temperature: Floats
    irradiation: Floats
    warnings: tuple[str, ...] = ()


def derive_climate(site: Site, collectors: Collectors) -> Climate:
    if site.weather is not None:
        problems = Problems()
        with problems.at("site: weather: "):
            climate = _from_file(Path(site.weather), collectors)
        problems.raise_any()
        return climate
    assert site.latitude is not None and site.air_temperature is not None
    air, name = twelve(site.air_temperature), f"monthly means at latitude {site.latitude:g}"
    warnings = _season_warnings(site.latitude, air)
    if site.plane_irradiation_kwh_m2_day is not None:
        return Climate(name, site.latitude, air, twelve(site.plane_irradiation_kwh_m2_day), warnings)
    assert site.horizontal_irradiation_kwh_m2_day is not None
    horizontal, outside = twelve(site.horizontal_irradiation_kwh_m2_day), extraterrestrial_irradiation(site.latitude)
    for i in np.flatnonzero(horizontal > outside + TWILIGHT)[:1]:
        raise InputError(
            f"site: horizontal_irradiation_kwh_m2_day is {horizontal[i]:g} in {MONTHS[i]}, but only {outside[i]:.2f} "
            f"reach the top of the atmosphere at latitude {site.latitude:g}; check the unit and the latitude's sign"
        )
    plane = plane_irradiation(horizontal, site.latitude, collectors.tilt, collectors.azimuth)
    return Climate(name, site.latitude, air, plane, warnings)


def _season_warnings(latitude: float, air: Floats) -> tuple[str, ...]:
    if abs(latitude) > 20 and np.sign(latitude) * (annual_mean(air) - air[6]) > 2:
        return (f"site: the seasons of air_temperature do not suit latitude = {latitude:g}; the south is negative",)
    return ()


def monthly_means(weather: Weather, signal: str, collectors: Collectors) -> Floats:
    """The means of a signal, just as it feeds a scenario's collectors."""
    series = weather.series(signal, (collectors.tilt, collectors.azimuth), Exposure())
    edges = series.start + series.interval * np.arange(len(series.values) + 1)
    seconds = weather.period.by_month(edges, np.diff(edges))
    if missing := [month for month, covered in zip(MONTHS, seconds, strict=True) if covered < DAY - 1]:
        raise InputError(f"{weather.name} has nothing for {', '.join(missing)}; SOLO2018 needs a whole year")
    return weather.period.by_month(edges, series.values * series.interval) / seconds


def daily_irradiation(weather: Weather, collectors: Collectors) -> Floats:
    """Each month's kWh/m2 a day in the collectors' plane."""
    beam, diffuse = (monthly_means(weather, f"{part}_irradiance", collectors) for part in ("beam", "diffuse"))
    return (beam + diffuse) * 24 / 1000


def _from_file(path: Path, collectors: Collectors) -> Climate:
    from ...scenarios.weather.recorded import RecordedWeather

    weather = open_weather({"file": str(path)}, Path())
    assert isinstance(weather, RecordedWeather)
    air = monthly_means(weather, "air_temperature", collectors)
    return Climate(weather.name, weather.site.latitude, air, daily_irradiation(weather, collectors), weather.warnings)
