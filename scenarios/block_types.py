"""What a block's ``type`` means."""

from pathlib import Path

from ..components.compiler.kernels import Kind
from ..components.core import Component
from ..components.core.catalogue import find_component
from ..components.core.errors import InputError
from ..components.core.values import Values


def resolve_type(given: object, layers: list[Values], folder: Path) -> tuple[Kind, list[Values]]:
    """The class that `given` names, and the block's layers of values less any that only served to choose it."""
    for layer in layers:
        given = layer.get("type", given)
    layers = [{key: value for key, value in layer.items() if key != "type"} for layer in layers]
    if isinstance(given, type) and issubclass(given, Component):
        return given, layers
    if not isinstance(given, str):
        raise InputError("give a component's name, or module:Class for your own")
    return find_component(given, folder), layers
