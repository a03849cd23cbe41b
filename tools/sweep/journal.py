"""A sweep's CSV file, which grows as designs finish and is also what an interrupted sweep resumes from."""

import csv
import io
import json
from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...components import InputError
from ...components.core.output_files import write_text
from ...scenarios.tables.writing import as_text
from .figures import FIGURES, NOTES

Row = Mapping[str, Any]


def finished_rows(path: Path, identities: Container[str]) -> dict[str, dict[str, Any]]:
    """The figures already in the file, by design. A last line that was cut short is dropped."""
    try:
        text = path.read_bytes().decode("utf-8-sig", errors="replace") if path.exists() else ""
        reader = csv.DictReader(io.StringIO(text[: text.rfind("\n") + 1], newline=""))
        rows = {row["design"]: _figures(row) for row in reader}
        if (not text or "design" in (reader.fieldnames or ())) and all(identity in identities for identity in rows):
            return rows
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (KeyError, TypeError, ValueError, csv.Error):
        pass
    raise InputError(
        f"{path}: holds something other than designs of this sweep, on this scenario and weather; "
        "give another name, or --restart to replace it"
    )


def _figures(row: Row) -> dict[str, Any]:
    notes = {name: row[name].removeprefix("'") for name in NOTES}
    return notes if row["error"] else notes | {name: json.loads(row[name]) for name in FIGURES}


def rewrite(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    write_text(path, _lines(columns, [dict(zip(columns, columns, strict=True)), *rows]))


def append(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    try:
        with path.open("a", encoding="utf-8", newline="") as file:
            file.write(_lines(columns, rows))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _lines(columns: Sequence[str], rows: Iterable[Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> str:
    """Each row is one line, and no text starts as a spreadsheet's formula would."""
    if isinstance(value, str):
        return as_text(" ".join(value.split()))
    return "" if value is None else json.dumps(value, default=str)
