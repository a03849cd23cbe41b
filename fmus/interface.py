"""What an FMU shows its host, whatever the FMI version and the runtime."""

import inspect
from dataclasses import dataclass
from typing import Literal

from ..components.core import FluidPort
from ..components.core.catalogue import AnyComponent
from ..components.core.records import layout, numbers
from ..components.core.variables import Variable

Causality = Literal["parameter", "input", "output"]


@dataclass(frozen=True)
class Exposed:
    """One number. Its value reference is its `slot` in the FMU's memory plus one, as EnergyPlus refuses zero."""

    name: str
    causality: Causality
    variable: Variable
    slot: int
    start: float

    @property
    def reference(self) -> int:
        return self.slot + 1

    @property
    def kind(self) -> str:
        """Only parameters may be other than real, since some hosts exchange nothing else."""
        return self.variable.kind if self.causality == "parameter" else "real"


@dataclass(frozen=True)
class Interface:
    """ports: the name of each fluid port, which prefixes its two variables."""

    name: str
    description: str
    variables: tuple[Exposed, ...]
    ports: tuple[str, ...]


def component_interface(component: AnyComponent) -> Interface:
    """The interface of a block whose memory is its parameters, inputs and outputs, end to end.

    The start values are the component's own.
    """
    variables: list[Exposed] = []
    ports: list[str] = []
    first = 0
    causalities: tuple[Causality, ...] = ("parameter", "input", "output")
    for causality, record in zip(causalities, (component.parameters, component.inputs, component.outputs), strict=True):
        for variable in layout(record).public.values():
            for name, offset in variable.elements().items():
                variables.append(Exposed(name, causality, variable, first + offset, float(numbers(record)[offset])))
        ports += [name for name, group in layout(record).groups.items() if group.record is FluidPort]
        first += layout(record).size
    summary = (inspect.getdoc(type(component)) or "").partition("\n")[0]
    return Interface(type(component).__name__, summary, tuple(variables), tuple(ports))
