"""FMI: describing blocks to hosts, and packing them as FMUs."""

from .python_export import export_python

__all__ = ["export_python"]
