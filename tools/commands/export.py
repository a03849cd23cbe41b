from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..options import Settings, parse_settings


class Runtime(StrEnum):
    PYTHON = "python"


def command(
    name: Annotated[str, typer.Argument(metavar="COMPONENT")],
    out: Annotated[Path, typer.Option(metavar="FILE.fmu", help="The FMU to write.")],
    runtime: Annotated[Runtime, typer.Option(help="What runs the block inside the FMU.")] = Runtime.PYTHON,
    settings: Settings = None,
) -> None:
    """Export a component as an FMI 2 co-simulation FMU."""
    from ...components.core.catalogue import find_component
    from ...fmus import export_python
    from ..console import print_warnings

    component = find_component(name)(parse_settings(settings))
    print_warnings(component.warnings())
    export_python(component, out)
    print(f"Wrote {out}")
