"""Finding measured quantities in a table whose columns others have named."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...scenarios.tables import Column, Table
from ...scenarios.tables.labels import plain


@dataclass(frozen=True)
class Quantity:
    """names: what its column may be called, the likeliest first. words: failing those, what its name may contain."""

    unit: str
    minimum: float
    maximum: float
    names: tuple[str, ...] = ()
    words: tuple[str, ...] = ()


def find_column(table: Table, name: str, quantity: Quantity, chosen: Mapping[str, str]) -> Column | None:
    """The column that the user has `chosen` for the quantity `name`, or else the one that its name gives away."""
    if name in chosen:
        return table.column(chosen[name])
    if column := table.first_of((name, *quantity.names)):
        return column
    found = [column for column in table.columns if set(plain(column.stem).split()) & set(quantity.words)]
    return found[0] if len(found) == 1 else None
