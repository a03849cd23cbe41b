"""Scenario files, the user's and the bundled ones."""

import tomllib
from pathlib import Path
from typing import Any

from ..components.core.errors import InputError, Problems, unknown
from ..components.core.output_files import PathLike
from ..components.core.values import Values, flatten
from .scenario import SETTINGS, Scenario
from .text import read_text

FORMAT = 1
BUNDLED = Path(__file__).with_name("bundled")
_TABLES = (*SETTINGS, "components", "circuits")


def bundled() -> dict[str, Path]:
    """The bundled scenarios' files by name."""
    return {path.stem: path for path in sorted(BUNDLED.glob("*.toml"), key=lambda path: path.stem)}


def find_scenario(name: PathLike) -> Path:
    if str(name) in bundled():
        return bundled()[str(name)]
    path = Path(name)
    if not path.is_file():
        looks_like_file = path.suffix or len(path.parts) > 1
        raise InputError(f"{path}: no such file" if looks_like_file else unknown("scenario", str(name), bundled()))
    return path


def load(name: PathLike, weather: PathLike | None = None, overrides: Values | None = None) -> Scenario:
    """A bundled scenario or a scenario file, checked. `weather` replaces the file's own."""
    path = find_scenario(name)
    problems = Problems()
    document = read_document(path, problems)
    scenario = Scenario(path.stem, description=str(document.get("description", "")), folder=path.absolute().parent)
    for block, table in document["components"].items():
        scenario.add(block, table.pop("type", None), **table)
    for circuit, table in document["circuits"].items():
        scenario.circuit(circuit, **table)
    scenario.set({section: document[section] for section in SETTINGS})
    later = flatten(overrides or {})
    scenario.set(later if weather is None else {"weather.file": str(Path(weather).absolute()), **later})
    with problems.at(f"{name}: "):
        scenario.check()
    problems.raise_any()
    return scenario


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: not valid TOML: {error}") from None


def read_document(path: Path, problems: Problems) -> dict[str, Any]:
    """A scenario file's tables, each present and of the right shape. Those that are not are added to `problems`."""
    document = read_toml(path)
    version = document.get("format")
    if version is None:
        problems.add(f"{path}: format is missing; start the file with format = {FORMAT}")
    elif version != FORMAT or isinstance(version, bool):
        raise InputError(f"{path}: format = {version!r} is not one that this version reads; valid: {FORMAT}")
    keys = ("format", "description", *_TABLES)
    for key in document:
        if key not in keys:
            problems.add(f"{path}: {unknown('key', key, keys)}")
    for section in _TABLES:
        if not isinstance(document.setdefault(section, {}), dict):
            problems.add(f"{path}: {section} must be a table, as in [{section}]")
            document[section] = {}
    for section in ("components", "circuits"):
        for name in [name for name, table in document[section].items() if not isinstance(table, dict)]:
            problems.add(f"{path}: {section}.{name} must be a table, as in [{section}.{name}]")
            del document[section][name]
    return document
