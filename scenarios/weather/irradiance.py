"""Working out the irradiances that a weather file leaves out, from those that it has."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...components.core import Floats
from .grid import Grid
from .signals import Plane
from .sky import hdkr, isotropic

LOW_SUN = 0.052
"""Within three degrees of the horizon, a beam cannot be told from horizontal figures, and all light is diffuse."""

_ALBEDO = 0.2
_CLEAREST = 0.85
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class MeasuredPlane:
    """Each row's `total` irradiance in a `plane`, and its `diffuse` part if that was measured too."""

    plane: Plane
    total: Floats
    diffuse: Floats | None = None

    def lies_in(self, plane: Plane) -> bool:
        (tilt, azimuth), (own_tilt, own_azimuth) = plane, self.plane
        return abs(tilt - own_tilt) < 0.5 and (tilt < 0.5 or abs((azimuth - own_azimuth + 180) % 360 - 180) < 0.5)

    def matched(self, modelled: Mapping[str, Floats], grid: Grid) -> dict[str, Floats]:
        """The `modelled` irradiances in this plane, scaled so that each row has the measured total."""
        facing, diffuse = grid.facing(self.plane), modelled["diffuse_irradiance"]
        if self.diffuse is None:
            beam = grid.by_row(modelled["beam_irradiance"])
            beam *= self.total / np.maximum(beam + grid.by_row(diffuse), _TINY)
        else:
            beam = self.total - self.diffuse
        beam = np.clip(beam, 0, grid.outside * grid.by_row(facing))
        ground_share = modelled["ground_irradiance"] / np.maximum(diffuse, _TINY)
        diffuse = spread(self.total - beam, diffuse, grid.parts)
        return {
            "beam_irradiance": spread(beam, facing, grid.parts),
            "diffuse_irradiance": diffuse,
            "ground_irradiance": ground_share * diffuse,
        }


def spread(means: Floats, shape: Floats, parts: int) -> Floats:
    """`parts` values for each of `means`, which keep that mean and follow `shape` unless it is zero throughout."""
    weights = shape.reshape(-1, parts) + 1e-30
    return np.ravel(means[:, None] * weights / weights.mean(axis=1, keepdims=True))


def diffuse_fraction(clearness: Floats) -> Floats:
    """The hourly correlation of Erbs, Klein and Duffie (1982)."""
    cloudy = np.polyval([12.336, -16.638, 4.388, -0.1604, 0.9511], clearness)
    return np.where(clearness <= 0.22, 1 - 0.09 * clearness, np.where(clearness <= 0.8, cloudy, 0.165))


def complete(
    grid: Grid, total: Floats | None, normal: Floats | None, diffuse: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """The global, direct normal and diffuse irradiances, from any two of them or from the global alone."""
    if total is not None and normal is not None and diffuse is not None:
        return total, normal, diffuse
    up = grid.height / np.maximum(grid.sunlit, _TINY)
    if total is None:
        assert normal is not None and diffuse is not None
        return normal * up + diffuse, normal, diffuse
    if normal is None:
        if diffuse is None:
            diffuse = total * diffuse_fraction(total / np.maximum(grid.outside * grid.height, _TINY))
        normal = np.where(up > LOW_SUN, (total - diffuse) / np.maximum(up, LOW_SUN), 0.0)
    normal = np.clip(normal, 0, np.minimum(grid.outside * grid.sunlit, total / np.maximum(up, _TINY)))
    return total, normal, np.maximum(total - normal * up, 0)


def global_behind(measured: MeasuredPlane, grid: Grid) -> Floats:
    """The global horizontal irradiance that would give the `measured` total, by bisection on each row."""
    tilt, sunlit = np.radians(measured.plane[0]), np.maximum(grid.sunlit, _TINY)
    up, facing = grid.height / sunlit, grid.by_row(grid.facing(measured.plane)) / sunlit
    ground = _ALBEDO * (1 - isotropic(tilt))
    low = np.zeros(grid.rows)
    high = np.where(up > LOW_SUN, _CLEAREST * grid.outside * grid.height, measured.total / (isotropic(tilt) + ground))
    for _ in range(20):
        total, normal, diffuse = complete(grid, (low + high) / 2, None, None)
        from_sky = diffuse * hdkr(tilt, facing, up, normal, diffuse, grid.outside * sunlit)
        short = normal * facing + from_sky + ground * total < measured.total
        low, high = np.where(short, total, low), np.where(short, high, total)
    return low
