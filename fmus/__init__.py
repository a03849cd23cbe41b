"""FMI: packing blocks as FMUs, and running other people's FMUs as blocks."""

from .imported.block import import_fmu
from .native.export import export_native
from .python_export import export_python

__all__ = ["export_native", "export_python", "import_fmu"]
