"""The equal intervals on which weather is recorded, and where the sun is during each."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...components.core import Floats
from ...components.core.calendar import DAY, YEAR
from ..tables import Intervals
from .daylight import extraterrestrial_at
from .signals import Plane
from .sun import Direction, Site, equation_of_time, incidence_cosine, sun_direction

GRID = 300.0
"""The sun's position and the readings are resolved to this many seconds, whatever the step of the run."""


@dataclass(frozen=True)
class Grid:
    """`rows` intervals from `start`, in local standard time, each cut in `parts` of no more than `GRID`.

    solar_time: the rows follow the true sun, so that each is moved by the equation of time from where `start` puts it.
    """

    site: Site
    start: float
    interval: float
    rows: int
    solar_time: bool = False

    @property
    def parts(self) -> int:
        return math.ceil(self.interval / GRID)

    @property
    def duration(self) -> float:
        return self.rows * self.interval

    @property
    def is_year(self) -> bool:
        return math.isclose(self.duration, YEAR)

    @property
    def intervals(self) -> Intervals:
        return Intervals.between(self.start + np.arange(self.rows + 1.0) * self.interval)

    @cached_property
    def times(self) -> Floats:
        """The middle of each part."""
        times = self.start + (np.arange(self.rows * self.parts) + 0.5) * self.interval / self.parts
        return times - equation_of_time(self.site, times) if self.solar_time else times

    @cached_property
    def sun(self) -> Direction:
        return sun_direction(self.site, self.times)

    @cached_property
    def outside(self) -> Floats:
        """Each row's irradiance outside the atmosphere."""
        return extraterrestrial_at(self.times[self.parts // 2 :: self.parts])

    @cached_property
    def sunlit(self) -> Floats:
        """The share of each row during which the sun is up."""
        return self.by_row((self.sun[2] > 0).astype(float))

    @cached_property
    def height(self) -> Floats:
        """Each row's mean cosine of the zenith angle, the night counting as zero."""
        return self.by_row(np.maximum(self.sun[2], 0))

    def facing(self, plane: Plane) -> Floats:
        """Each part's cosine of incidence on `plane`: zero at night, and when the sun is behind it."""
        return np.where(self.sun[2] > 0, np.maximum(incidence_cosine(self.sun, plane), 0), 0.0)

    def by_row(self, values: Floats) -> Floats:
        """Each row's mean of `values`, which has one for each part."""
        means: Floats = values.reshape(-1, self.parts) @ np.full(self.parts, 1 / self.parts)
        return means

    def on_the_clock(self, values: Floats) -> Floats:
        """`values`, one for each part, in standard time.

        Each day in solar time moves as a whole, so that a part is dropped or repeated only at midnight.
        """
        if not self.solar_time:
            return values
        width, parts = self.interval / self.parts, np.arange(len(values))
        days = np.floor((self.start + self.site.solar_lead + (parts + 0.5) * width) / DAY)
        moved = parts + np.round(equation_of_time(self.site, (days + 0.5) * DAY) / width).astype(int)
        on_time: Floats = np.take(values, moved, mode="wrap" if self.is_year else "clip")
        return on_time
