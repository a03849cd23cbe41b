"""The documentation page that travels in an FMU."""

from itertools import groupby
from pathlib import Path

from ..components.core.values import bounds
from .description import markup_bytes
from .interface import Exposed, Interface


def documentation_page(interface: Interface) -> bytes:
    from jinja2 import Environment, StrictUndefined

    tables: dict[str, list[list[str]]] = {"input": [], "output": [], "parameter": []}
    for _, elements in groupby(interface.variables, lambda item: item.variable.name):
        items = list(elements)
        if items[0].causality in tables:
            tables[items[0].causality].append(_row(items))
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    template = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(source)
    return markup_bytes(template.render(interface=interface, tables=tables))


def _row(elements: list[Exposed]) -> list[str]:
    """One variable, or one array."""
    first, variable = elements[0], elements[0].variable
    name = first.name if len(elements) == 1 else f"{first.name} to {elements[-1].name.removeprefix(variable.name)}"
    unit = variable.unit if first.kind == "real" else ""
    if not first.is_settable:
        return [name, unit, "flow-weighted mean" if variable.weight else variable.statistic.value, variable.description]
    starts = [_start(item) for item in elements]
    start = ", ".join(starts) if len(set(starts)) > 1 else starts[0]
    choices = ", ".join(f"{value}: {choice}" for value, choice in enumerate(variable.choices, 1))
    return [name, unit, start, choices or bounds(variable), variable.description]


def _start(item: Exposed) -> str:
    return str(bool(item.start)).lower() if item.kind == "flag" else f"{item.start:.6g}"
