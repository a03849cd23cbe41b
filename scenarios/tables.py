"""Tables of numbers in files."""

import csv
import io
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ..components.core import Floats
from ..components.core.errors import InputError, Problems
from ..components.core.output_files import writing
from .text import read_text


def read_table(path: Path) -> dict[str, Floats]:
    """The columns of a CSV file with one row of names, then numbers."""
    try:
        lines = list(csv.reader(io.StringIO(read_text(path))))
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file: {error}") from None
    rows = [(number, cells) for number, cells in enumerate(lines, 1) if any(cell.strip() for cell in cells)]
    if len(rows) < 2:
        raise InputError(f"{path}: expected a row of column names, then rows of numbers")
    names = [name.strip() for name in rows[0][1]]
    problems = Problems()
    for name in names:
        if names.count(name) > 1:
            problems.add(f"{path}: two columns are named {name!r}")
    table = np.zeros((len(rows) - 1, len(names)))
    for row, (number, cells) in zip(table, rows[1:], strict=True):
        if len(problems.found) >= 10:
            break
        if len(cells) != len(names):
            problems.add(f"{path}, line {number}: {len(cells)} values for {len(names)} columns")
            continue
        for column, cell in enumerate(cells):
            try:
                row[column] = float(cell)
            except ValueError:
                row[column] = math.nan
            if not math.isfinite(row[column]):
                problems.add(f"{path}, line {number}, column {names[column]}: {cell!r} is not a number")
    problems.raise_any()
    return dict(zip(names, table.T, strict=True))


def write_table(path: Path, columns: Mapping[str, Floats]) -> None:
    """Write columns of numbers as CSV, to twelve significant digits."""
    with writing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(columns)
        np.savetxt(file, np.column_stack(list(columns.values())) + 0.0, fmt="%.12g", delimiter=",")
