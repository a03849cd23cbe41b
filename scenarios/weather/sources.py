"""Choosing the weather that a scenario's ``[weather]`` table asks for."""

from pathlib import Path

from ...components.core.errors import InputError, unknown
from ...components.core.records import layout
from ...components.core.values import Values
from .signals import Exposure, Weather


def open_weather(source: Values, folder: Path) -> Weather:
    """The weather that the keys of `source` describe. Paths start at `folder`."""
    from .files import default_weather, open_file

    if "file" in source:
        return open_file(source, folder)
    if source:
        raise InputError(*(f"weather: {unknown('key', key, ['file', *layout(Exposure).public])}" for key in source))
    return default_weather()
