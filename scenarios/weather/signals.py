"""What any source of weather offers to a scenario."""

from abc import ABC, abstractmethod
from enum import IntEnum

from ...components.core import Record, choice, real
from ..period import Period
from ..series import Series

SIGNALS = {
    "air_temperature": "degC",
    "dew_point": "degC",
    "wind_speed": "m/s",
    "global_irradiance": "W/m2",
    "mains_temperature": "degC",
}
"""The unit of each signal that is the same all over the site."""

PLANE_SIGNALS = {
    "beam_irradiance": "W/m2",
    "diffuse_irradiance": "W/m2",
    "ground_irradiance": "W/m2",
    "incidence_angle": "deg",
    "transverse_angle": "deg",
    "sky_depression": "K",
}
"""The unit of each signal that depends on the tilt and azimuth of the block that it feeds."""

Plane = tuple[float, float]


class Sky(IntEnum):
    PEREZ = 1
    HDKR = 2
    ISOTROPIC = 3


class Exposure(Record):
    """The keys of a scenario's ``[weather]`` table that apply to any source."""

    sky = choice(Sky.PEREZ, "Model of the sky's diffuse irradiance on a tilted plane")
    albedo = real(0.2, "1", "Reflectance of the ground", 0, 1)
    wind_factor = real(1, "1", "Wind speed at the blocks over that of the weather, usually measured at 10 m", 0, 10)


class Weather(ABC):
    """name: how a report names it. period: what a run covers by default. warnings: what the user should know."""

    name: str
    period: Period = Period()
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def series(self, signal: str, plane: Plane, exposure: Exposure) -> Series:
        """One of `SIGNALS` or `PLANE_SIGNALS`. The same arguments give the same object."""
