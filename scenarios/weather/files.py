"""Weather files: EPW and TMY3, read by pvlib and then checked."""

import importlib.util
import io
from pathlib import Path

import numpy as np

from ...components.collectors.exposure import STEFAN_BOLTZMANN
from ...components.core import KELVIN, Floats
from ...components.core.calendar import HOUR, MONTH_STARTS, clock_text
from ...components.core.errors import InputError, Problems, unknown
from ...components.core.records import layout
from ...components.core.values import Values
from ..text import read_text
from .recorded import RecordedWeather, estimated_sky_temperature
from .signals import Exposure
from .sun import Site

HOURS = 8760
LONGEST_GAP = 6

# pvlib's name for each column, with ours and the range outside which a value is a missing-value code.
_COLUMNS = {
    "ghi": ("global irradiance", 0, 2000),
    "dni": ("direct irradiance", 0, 1500),
    "dhi": ("diffuse irradiance", 0, 1500),
    "temp_air": ("air temperature", -90, 70),
    "wind_speed": ("wind speed", 0, 90),
}


def default_weather() -> RecordedWeather:
    spec = importlib.util.find_spec("pvlib")
    assert spec and spec.origin
    weather = read_weather(Path(spec.origin).with_name("data") / "723170TYA.CSV")
    weather.warnings += (f"no weather was given, so this is the typical year that pvlib ships: {weather.name}",)
    return weather


def open_file(source: Values, folder: Path) -> RecordedWeather:
    """The weather of a ``[weather]`` table that names a file."""
    if stray := [key for key in source if key != "file"]:
        raise InputError(*(f"weather: {unknown('key', key, ['file', *layout(Exposure).public])}" for key in stray))
    return read_weather(folder / str(source["file"]))


def read_weather(path: Path) -> RecordedWeather:
    """A year of hourly weather. Both formats label each hour by its end, in local standard time."""
    from pvlib import iotools

    text = read_text(path).lstrip()
    is_epw = text.startswith("LOCATION")
    if not is_epw and "Date (MM/DD/YYYY)" not in text[:500]:
        raise InputError(f"{path}: not a weather file of a known format; valid: EPW, TMY3")
    try:
        # pvlib downloads a name that starts with http and cannot decode Latin-1, so it is given text.
        if is_epw:
            rows, header = iotools.read_epw(io.StringIO(text))
            month, day, hour = (rows[name].to_numpy(int) for name in ("month", "day", "hour"))
        else:
            rows, header = iotools.read_tmy3(io.StringIO(text), map_variables=True)
            month, day = np.array([date.split("/")[:2] for date in rows["Date (MM/DD/YYYY)"]], int).T
            hour = np.array([clock.split(":")[0] for clock in rows["Time (HH:MM)"]], int)
        wanted = [*_COLUMNS, "temp_dew", *(["ghi_infrared", "opaque_sky_cover"] if is_epw else ["OpqCld (tenths)"])]
        table = rows[wanted].to_numpy(float)
        site = Site(float(header["latitude"]), float(header["longitude"]), float(header["TZ"]))
    except Exception as error:  # pvlib and pandas raise many kinds.
        reason = str(error).partition("\n")[0]
        raise InputError(f"{path}: not a valid {'EPW' if is_epw else 'TMY3'} file: {reason}") from None
    if not (abs(site.latitude) <= 90 and abs(site.longitude) <= 180):
        raise InputError(f"{path}, line 1: latitude {site.latitude:g} and longitude {site.longitude:g} are not a place")
    columns = dict(zip(wanted, table[_year_order(path, month, day, hour)].T, strict=True))
    problems, warnings = Problems(), list[str]()
    for key, (label, low, high) in _COLUMNS.items():
        with problems.at(f"{path}: "):
            columns[key] = _filled(label, columns[key], low, high, warnings)
    problems.raise_any()
    air, cloud = columns["temp_air"], columns[wanted[-1]]
    dew_point = np.where(np.abs(columns["temp_dew"]) < 90, np.minimum(columns["temp_dew"], air), air - 5)
    sky = estimated_sky_temperature(air, dew_point, np.where((cloud >= 0) & (cloud <= 10), cloud, 0.0))
    if is_epw:
        infrared = columns["ghi_infrared"]
        sky = np.where((infrared > 30) & (infrared < 700), (np.abs(infrared) / STEFAN_BOLTZMANN) ** 0.25 - KELVIN, sky)
    place = str(header["city" if is_epw else "Name"]).strip('" ')
    return RecordedWeather(
        f"{place} ({path.name})", site, HOUR, columns["ghi"], columns["dni"], columns["dhi"], air, dew_point,
        columns["wind_speed"], sky, tuple(warnings),
    )  # fmt: skip


def _year_order(path: Path, month: Floats, day: Floats, hour: Floats) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """The row of each hour of a 365-day year. The rows' own years mean nothing in a typical year."""
    kept = np.flatnonzero((month != 2) | (day != 29))
    position = ((np.take(MONTH_STARTS, month.astype(int) - 1) + day - 1) * 24 + hour - 1)[kept].astype(int) % HOURS
    counts = np.bincount(position, minlength=HOURS)
    for wrong in np.flatnonzero(counts != 1)[:1]:
        raise InputError(
            f"{path}: {counts[wrong]} rows for the hour from {clock_text(wrong * HOUR)}; "
            f"a year needs one for each of its {HOURS} hours"
        )
    return kept[np.argsort(position)]


def _filled(label: str, values: Floats, low: float, high: float, warnings: list[str]) -> Floats:
    """`values` with short runs of missing ones interpolated."""
    valid = (values >= low) & (values <= high)
    if valid.all():
        return values
    bounds = np.flatnonzero(np.diff(np.concatenate([[True], valid, [True]]))).reshape(-1, 2)
    for first, stop in bounds:
        if stop - first > LONGEST_GAP:
            raise InputError(
                f"the {label} is missing or out of range ({values[first]:g}) for {stop - first} hours from "
                f"{clock_text(first * HOUR)}; valid: {low} to {high}, with gaps of at most {LONGEST_GAP} hours"
            )
    warnings.append(f"weather: {(~valid).sum()} missing values of {label} were interpolated")
    hours = np.arange(len(values))
    return np.interp(hours, hours[valid], values[valid])
