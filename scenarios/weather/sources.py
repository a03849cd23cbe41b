"""Choosing the weather that a scenario's ``[weather]`` table asks for."""

from pathlib import Path

from ...components.core.errors import InputError, unknown
from ...components.core.records import layout
from ...components.core.values import Values
from .signals import Exposure, Weather


def open_weather(source: Values, folder: Path) -> Weather:
    """The weather that the keys of `source` describe. Paths start at `folder`."""
    from .files import default_weather, read_weather

    if stray := [key for key in source if key != "file"]:
        raise InputError(*(f"weather: {unknown('key', key, ['file', *layout(Exposure).public])}" for key in stray))
    return read_weather(folder / str(source["file"])) if "file" in source else default_weather()
