from pathlib import Path
from typing import Annotated

import typer

from ..options import Settings, parse_settings


def command(
    name: Annotated[str, typer.Argument(metavar="COMPONENT")],
    inputs: Annotated[Path, typer.Argument(metavar="INPUTS.csv", help="time, and a column per input.")],
    out: Annotated[Path, typer.Option(metavar="OUTPUTS.csv", help="The table of outputs to write.")],
    settings: Settings = None,
) -> None:
    """Drive one component from a table of its inputs."""
    from ...components.core.catalogue import find_component
    from ...components.core.errors import InputError, Problems
    from ...scenarios import replay
    from ...scenarios.tables import read_table, write_table
    from ..console import print_warnings

    if out.resolve() == inputs.resolve():
        raise InputError(f"--out {out}: is the input file; give another name")
    problems = Problems()
    with problems.at():
        component = find_component(name)(parse_settings(settings))
    with problems.at():
        table = read_table(inputs)
    problems.raise_any()
    print_warnings(component.warnings())
    with problems.at(f"{inputs}: "):
        outputs = replay(component, dict(table))
    problems.raise_any()
    write_table(out, outputs)
