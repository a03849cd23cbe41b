"""Carrying values between a block's record and an FMU, in the units of each."""

import ctypes

import numpy as np

from ...components.core import Floats
from ...components.core.records import Layout
from .instance import Instance
from .links import Link


class Channel:
    """Variables of one FMI type, which cross in one call through a buffer that is made once."""

    def __init__(self, fmi: int, kind: str, links: dict[str, Link], record: Layout) -> None:
        from fmpy import fmi2, fmi3

        elements = [(slot, link) for name, link in links.items() for slot in record.variables[name].elements().values()]
        references = [reference for link in links.values() for reference in link.references]
        buffer = (getattr(fmi2 if fmi == 2 else fmi3, f"fmi{fmi}{kind}") * len(elements))()
        self._arguments = [(ctypes.c_uint32 * len(references))(*references), len(references), buffer]
        self._arguments += [len(elements)] if fmi == 3 else []
        self._getter, self._setter = f"fmi{fmi}Get{kind}", f"fmi{fmi}Set{kind}"
        self._values = np.ctypeslib.as_array(buffer)
        self._slots = np.array([slot for slot, _ in elements])
        self._factors = np.array([link.conversion.factor for _, link in elements])
        self._offsets = np.array([link.conversion.offset for _, link in elements])
        self._codes = {index: link.codes for index, (_, link) in enumerate(elements) if link.codes}

    def send(self, instance: Instance, data: Floats) -> None:
        values = (data[self._slots] - self._offsets) / self._factors
        for index, codes in self._codes.items():
            values[index] = codes[int(values[index]) - 1]
        self._values[:] = values if self._values.dtype.kind == "f" else values.round()
        instance.exchange(self._setter, self._arguments)

    def receive(self, instance: Instance, data: Floats) -> None:
        instance.exchange(self._getter, self._arguments)
        data[self._slots] = self._values * self._factors + self._offsets


def channels(fmi: int, links: dict[str, Link], causality: str, record: Layout) -> list[Channel]:
    """As few as carry all the links of that causality."""
    by_type: dict[str, dict[str, Link]] = {}
    for name, link in links.items():
        if link.causality == causality:
            by_type.setdefault(link.type, {})[name] = link
    return [Channel(fmi, kind, members, record) for kind, members in by_type.items()]
