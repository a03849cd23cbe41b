"""Weather recorded at equal intervals, as the series that feed a scheme."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...components.core import KELVIN, Floats
from ...components.core.calendar import MONTH_STARTS, YEAR
from ..period import Period
from ..series import Series
from ..series.monthly import by_month
from .daylight import Daylight
from .signals import SIGNALS, Exposure, Plane, Weather
from .sun import Site

GRID = 300.0
"""The sun's position and the readings are resolved to this many seconds, whatever the step of the run."""


@dataclass(eq=False)
class RecordedWeather(Weather):
    """A year of rows from 1 January 00:00, local standard time.

    The irradiances are means over each `interval`. The other columns are readings at its end, between which the
    series are linear.
    """

    name: str
    site: Site
    interval: float
    global_horizontal: Floats
    direct_normal: Floats
    diffuse_horizontal: Floats
    air_temperature: Floats
    dew_point: Floats
    wind_speed: Floats
    sky_temperature: Floats
    warnings: tuple[str, ...] = ()
    _made: dict[tuple[object, ...], dict[str, Series]] = field(default_factory=dict, repr=False)

    def series(self, signal: str, plane: Plane, exposure: Exposure) -> Series:
        key = (signal, exposure.wind_factor) if signal in SIGNALS else (plane, exposure.sky, exposure.albedo)
        if key not in self._made:
            if len(self._made) > 30:  # A sweep over tilts would otherwise keep every plane.
                del self._made[next(iter(self._made))]
            made = {signal: self._on_site(signal, exposure)} if signal in SIGNALS else self._in_plane(plane, exposure)
            self._made[key] = made
        return self._made[key][signal]

    @cached_property
    def _parts(self) -> int:
        return math.ceil(self.interval / GRID)

    @cached_property
    def _times(self) -> Floats:
        return (np.arange(len(self.air_temperature) * self._parts) + 0.5) * self.interval / self._parts

    @cached_property
    def _daylight(self) -> Daylight:
        irradiances = self.global_horizontal, self.direct_normal, self.diffuse_horizontal
        return Daylight(self.site, self._times, self._parts, *irradiances)

    def _fine(self, values: Floats, weight: Series | None = None) -> Series:
        return Series(values, self.interval / self._parts, weight=weight)

    def _between(self, readings: Floats) -> Series:
        before = np.roll(readings, 1)[:, None]
        shares = (np.arange(self._parts) + 0.5) / self._parts
        return self._fine((before + (readings[:, None] - before) * shares).ravel())

    def _on_site(self, signal: str, exposure: Exposure) -> Series:
        if signal == "global_irradiance":
            return self._fine(self._daylight.total)
        if signal == "mains_temperature":
            edges = np.linspace(0, YEAR, len(self.air_temperature) + 1)
            days = Period().by_month(edges, self.air_temperature) * 365 / len(self.air_temperature)
            return by_month(mains_temperatures(days / np.diff(MONTH_STARTS)))
        return self._between(getattr(self, signal) * (exposure.wind_factor if signal == "wind_speed" else 1))

    def _in_plane(self, plane: Plane, exposure: Exposure) -> dict[str, Series]:
        values = self._daylight.on(plane, exposure.sky, exposure.albedo)
        beam = self._fine(values.pop("beam_irradiance"))
        made = {name: self._fine(item, beam if name.endswith("angle") else None) for name, item in values.items()}
        depression = sky_depression(self.air_temperature, self.sky_temperature, plane[0])
        return made | {"beam_irradiance": beam, "sky_depression": self._between(depression)}


def mains_temperatures(monthly_air: Floats) -> Floats:
    """Halfway between each month's air temperature and the year's (the ESM2 rule of SOLO2018), and 1 degC at least."""
    return np.maximum((monthly_air + np.average(monthly_air, weights=np.diff(MONTH_STARTS))) / 2, 1.0)


def sky_depression(air: Floats, sky: Floats, tilt: float) -> Floats:
    """The air's temperature less the radiant one of the sky and the ground, taken at the air's, that a plane sees."""
    view = (1 + math.cos(math.radians(tilt))) / 2
    return air + KELVIN - (view * (sky + KELVIN) ** 4 + (1 - view) * (air + KELVIN) ** 4) ** 0.25


def estimated_sky_temperature(air: Floats, dew_point: Floats, opaque_tenths: Floats | float = 0.0) -> Floats:
    """The sky's temperature from Clark and Allen's emissivity, with Walton's factor for cloud, as EnergyPlus has it."""
    cloud = 1 + 0.0224 * opaque_tenths - 0.0035 * opaque_tenths**2 + 0.00028 * opaque_tenths**3
    emissivity = np.minimum((0.787 + 0.764 * np.log((dew_point + KELVIN) / 273)) * cloud, 1.0)
    return (air + KELVIN) * emissivity**0.25 - KELVIN
