"""Horizontal irradiance spread over the moments when the sun is up, and transposed to any plane."""

import numpy as np

from ...components.core import Floats
from ...components.core.calendar import DAY
from .signals import Plane, Sky
from .sun import Site, sun_direction


class Daylight:
    """Irradiance on a fine grid of `times`, of which each recorded interval holds `parts`.

    Each interval's irradiation is kept. In one where the sun rises or sets it goes to the sunlit parts, so that
    none falls from below the horizon. Diffuse light in an interval with no sun at all is twilight, and is isotropic.
    """

    def __init__(self, site: Site, times: Floats, parts: int, total: Floats, normal: Floats, diffuse: Floats) -> None:
        import pvlib

        east, north, up = sun_direction(site, times)
        risen = (up > 0).reshape(-1, parts)
        sunlit = risen.mean(axis=1, keepdims=True)
        spread = np.where(sunlit > 0, risen / np.maximum(sunlit, 1e-9), 1.0)
        self.total, self.diffuse = (total[:, None] * spread).ravel(), (diffuse[:, None] * spread).ravel()
        self._day = np.flatnonzero(risen)
        self._sun = east[self._day], north[self._day], up[self._day]
        outside = pvlib.irradiance.get_extra_radiation(np.arange(1, 366))
        self._extraterrestrial = outside[(times[self._day] / DAY).astype(int) % 365]
        self._normal = np.minimum((normal[:, None] * spread).ravel()[self._day], self._extraterrestrial)

    def on(self, plane: Plane, sky: float, albedo: float) -> dict[str, Floats]:
        """The irradiances and angles in `plane`. Circumsolar light counts as diffuse."""
        import pvlib

        tilt, azimuth = np.radians(plane)
        east, north, up = self._sun
        ahead = east * np.sin(azimuth) + north * np.cos(azimuth)
        across = east * np.cos(azimuth) - north * np.sin(azimuth)
        cosine = np.clip(ahead * np.sin(tilt) + up * np.cos(tilt), -1, 1)
        from_sky = self.diffuse * (1 + np.cos(tilt)) / 2
        if sky != Sky.ISOTROPIC:
            zenith, bearing = np.degrees(np.arccos(np.minimum(up, 1))), np.degrees(np.arctan2(east, north))
            diffuse, normal, outside = self.diffuse[self._day], self._normal, self._extraterrestrial
            with np.errstate(all="ignore"):
                if sky == Sky.PEREZ:
                    air_mass = pvlib.atmosphere.get_relative_airmass(zenith)
                    tilted = pvlib.irradiance.perez(*plane, diffuse, normal, outside, zenith, bearing, air_mass)
                else:
                    tilted = pvlib.irradiance.reindl(
                        *plane, diffuse, normal, diffuse + normal * up, outside, zenith, bearing
                    )
            from_sky[self._day] = np.where(diffuse > 0, tilted, 0.0)
        ground = albedo * self.total * (1 - np.cos(tilt)) / 2
        return {
            "beam_irradiance": self._by_day(self._normal * np.maximum(cosine, 0), 0),
            "diffuse_irradiance": from_sky + ground,
            "ground_irradiance": ground,
            "incidence_angle": self._by_day(np.degrees(np.arccos(cosine)), 90),
            "transverse_angle": self._by_day(np.degrees(np.arctan2(np.abs(across), cosine)), 90),
        }

    def _by_day(self, values: Floats, at_night: float) -> Floats:
        whole = np.full(len(self.total), float(at_night))
        whole[self._day] = values
        return whole
