from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, parse_settings


def command(
    file: Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="A SOLO2018 project.")],
    new: Annotated[bool, typer.Option("--new", help="First write PROJECT.toml, as a commented example.")] = False,
    weather: Annotated[Path | None, typer.Option(metavar="FILE", help="A weather file, in place of [site].")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in collectors.area_m2=60. May be repeated."),
    ] = None,
    classic: Annotated[bool, typer.Option("--classic", help="Take the defaults of the classic SOLO.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write monthly.csv and report.html here.")] = None,
    as_json: Json = False,
) -> None:
    """Work out a hot-water system's months by SOLO2018."""
    from ...components.core.errors import InputError, Problems
    from ...components.core.output_files import write_text
    from ..console import print_json, print_table, print_warnings
    from ..solo import EXAMPLE, load_project, solve, write_solution
    from ..solo.tables import heading, monthly_table

    if new:
        if file.exists():
            raise InputError(f"{file}: already exists; give another name")
        write_text(file, EXAMPLE.read_text(encoding="utf-8"))
    project = load_project(file, weather, parse_settings(settings) | ({"defaults": "classic"} if classic else {}))
    problems = Problems()
    with problems.at(f"{file}: "):
        solution = solve(project)
    problems.raise_any()
    if out:
        write_solution(solution, out, file.stem)
    print_warnings(solution.warnings)
    if as_json:
        print_json(solution.summary)
        return
    print(f"{heading(solution)}\n")
    print_table(*monthly_table(solution), numeric=True)
