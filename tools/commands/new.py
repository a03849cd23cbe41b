from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[str, typer.Argument(metavar="SCENARIO", help="A bundled scenario.")],
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The copy to write.")],
) -> None:
    """Write a commented copy of a bundled scenario, to edit."""
    from ...components.core.errors import InputError, unknown
    from ...components.core.output_files import write_text
    from ...scenarios import bundled

    if name not in bundled():
        raise InputError(unknown("scenario", name, bundled()))
    if file.exists():
        raise InputError(f"{file}: already exists; give another name")
    write_text(file, bundled()[name].read_text(encoding="utf-8"))
    print(f"Wrote {file}. Run it with: heliofmu run {file}")
