"""The stated limits. Each is well above real use, and whatever passes one is refused at once."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 500 * MEGABYTE
"""A table or a weather file, once unpacked. A year of minutes in thirty of TRNSYS's wide columns is 400 MB."""

MAX_TOML_BYTES = 5 * MEGABYTE
"""A scenario or a project."""

MAX_TABLE_ROWS = 10_000_000
"""The rows of a table, and the values of a series once its rows are put at equal steps."""

MAX_DESIGNS = 1_000_000
"""The designs of a sweep."""
