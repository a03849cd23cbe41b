"""Options that several commands share."""

import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO|FILE.toml", help="A bundled scenario, or a file.")]
WeatherFile = Annotated[Path | None, typer.Option("--weather", metavar="FILE", help="A weather file.")]
Step = Annotated[str | None, typer.Option("--step", metavar="DURATION", help='Seconds, or as in "1 min".')]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a value, as in tank.volume="300 L". May be repeated.'),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def parse_value(text: str) -> Any:
    """`text` as a TOML value, or else as a string."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    from ..components import InputError

    if faults := [f"--set {text}: expected KEY=VALUE" for text in settings or () if "=" not in text]:
        raise InputError(*faults)
    return {key.strip(): parse_value(value) for key, value in (text.split("=", 1) for text in settings or ())}
