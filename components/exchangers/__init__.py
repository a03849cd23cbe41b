"""Heat exchangers."""

from .heat_exchanger import HeatExchanger

__all__ = ["HeatExchanger"]
