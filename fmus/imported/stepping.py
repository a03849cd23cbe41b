"""Making an FMU, which remembers where it is, behave as a pure step kernel.

The block's state holds only a version: a number that each step of the FMU changes. The master commits a step by
calling next with the version that the step gave, and takes it back by calling again with the one before.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...components.core import Floats
from ...components.core.errors import RunError
from ...components.core.records import Layout
from .instance import Instance
from .links import Link
from .mapping import Mapped
from .package import Package

START, LOST = 0, -1


class Channel:
    """Variables of one FMI type, which cross in one call, with their slots in a record."""

    def __init__(self, kind: str, links: dict[str, Link], record: Layout) -> None:
        self._kind, self._is_real = kind, kind.startswith(("Real", "Float"))
        self._references = [reference for link in links.values() for reference in link.references]
        elements = [(slot, link) for name, link in links.items() for slot in record.variables[name].elements().values()]
        self.slots = np.array([slot for slot, _ in elements], dtype=np.int64)
        self._factors = np.array([link.conversion.factor for _, link in elements])
        self._offsets = np.array([link.conversion.offset for _, link in elements])
        self._codes = {index: link.codes for index, (_, link) in enumerate(elements) if link.codes}

    def send(self, instance: Instance, data: Floats) -> None:
        values: list[Any] = ((data[self.slots] - self._offsets) / self._factors).tolist()
        if not self._is_real:
            values = [round(value) for value in values]
            for index, codes in self._codes.items():
                values[index] = codes[values[index] - 1]
        instance.set(self._kind, self._references, values)

    def receive(self, instance: Instance, data: Floats) -> None:
        data[self.slots] = instance.get(self._kind, self._references, len(self.slots)) * self._factors + self._offsets


def _channels(links: dict[str, Link], causality: str, record: Layout) -> list[Channel]:
    by_type: dict[str, dict[str, Link]] = {}
    for name, link in links.items():
        if link.causality == causality:
            by_type.setdefault(link.type, {})[name] = link
    return [Channel(kind, members, record) for kind, members in by_type.items()]


class Stepper:
    """Drives the FMU of one block. Nothing is loaded until the first step."""

    def __init__(self, package: Package, mapped: Mapped, records: Sequence[Layout]) -> None:
        self._package, self._mapped = package, mapped
        self._parameters, inputs, _, outputs = records
        self._inputs = _channels(mapped.links, "input", inputs)
        self._outputs = _channels(mapped.links, "output", outputs)
        # What the FMU does not give at an outlet is what came in.
        self._passed = [
            (inputs.slots[f"{passage.inlet}.{member}"], outputs.slots[f"{passage.outlet}.{member}"])
            for passage in mapped.passages
            for member in ("mass_flow", "temperature")
            if f"{passage.outlet}.{member}" not in mapped.links
        ]
        self._instance: Instance | None = None
        self._is_stepping = False
        self._count = START
        self._present = START  # the version that the FMU is at
        self._base = START  # the version from which it last stepped
        self._late_inputs = np.zeros(0)

    @property
    def warnings(self) -> Iterable[str]:
        return self._instance.log.warnings if self._instance else ()

    def step(self, parameters: Floats, inputs: Floats, version: int, outputs: Floats, time: float, dt: float) -> int:
        """Write the outputs, and return the version at the step's end."""
        is_new_run = version == START and self._is_stepping and (self._base != START or dt == 0)
        instance = self._start(parameters, inputs, time) if is_new_run or not self._instance else self._instance
        if dt == 0:
            self._observe(instance, inputs, time)
        elif version != self._present and version != self._base:
            raise RunError(f"{self._package.path.name} can go back one step, and no further")
        elif self._package.rolls_back:
            self._take_step(instance, inputs, version, time, dt)
        elif version == self._present:
            self._take_step(instance, self._late_inputs, version, time, dt)
        elif self._present == LOST:
            raise RunError(f"{self._package.path.name} has failed, and cannot roll back")
        self._late_inputs = inputs.copy()
        for channel in self._outputs:
            channel.receive(instance, outputs)
        for inlet, outlet in self._passed:
            outputs[outlet] = inputs[inlet]
        return self._present

    def _start(self, parameters: Floats, inputs: Floats, time: float) -> Instance:
        """Only the parameters that differ from their start values are set."""
        if self._instance:
            self._instance.close()
        self._instance, self._is_stepping, self._present, self._base = None, False, START, START
        instance = Instance(self._package)
        for name, link in self._mapped.links.items():
            if link.causality == "parameter" and self._is_changed(name, parameters):
                Channel(link.type, {name: link}, self._parameters).send(instance, parameters)
        for reference, text in self._mapped.strings.items():
            instance.set("String", [reference], [text])
        instance.enter_initialisation(time)
        self._send(instance, inputs)
        self._instance, self._late_inputs = instance, inputs.copy()
        return instance

    def _is_changed(self, name: str, parameters: Floats) -> bool:
        """A choice of one of our own FMUs is always sent, or a changed parameter would make it in our place."""
        link, slots = self._mapped.links[name], list(self._parameters.variables[name].elements().values())
        return bool(np.any(parameters[slots] != link.variable.default) or (link.codes and self._package.annotations))

    def _send(self, instance: Instance, inputs: Floats) -> None:
        for channel in self._inputs:
            channel.send(instance, inputs)

    def _observe(self, instance: Instance, inputs: Floats, time: float) -> None:
        """Once initialised, only our own FMUs take a step of zero. Others keep the outputs of their last step."""
        if not self._is_stepping:
            self._send(instance, inputs)
        elif self._package.annotations:
            self._send(instance, inputs)
            instance.step(time, 0.0)

    def _take_step(self, instance: Instance, inputs: Floats, version: int, time: float, dt: float) -> None:
        if not self._is_stepping:
            instance.exit_initialisation()
            self._is_stepping = True
        if version != self._present:
            instance.restore()
        elif self._package.rolls_back:
            instance.save()
        self._base, self._present = version, LOST
        self._send(instance, inputs)
        instance.step(time, dt)
        self._count += 1
        self._present = self._count
