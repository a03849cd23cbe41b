"""Driving one component from a table of its inputs."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..components.core import Floats
from ..components.core.catalogue import AnyComponent
from ..components.core.errors import InputError, Problems, unknown
from ..components.core.records import layout, numbers
from ..components.core.values import bounds


def replay(component: AnyComponent, table: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    """Step `component` from its start state through `table`, and return one row of outputs per row.

    The table has ``time``, the end of each interval in seconds, and a column for any input that varies. The first
    interval is as long as the second.
    """
    columns = {str(name): np.asarray(table[name], dtype=float) for name in table}
    _check(component, columns)
    time = columns.pop("time")
    starts = np.concatenate([[2 * time[0] - time[1]], time[:-1]])
    slots = [layout(component.inputs).slots[name] for name in columns]
    rows = np.array(list(columns.values())).reshape(len(slots), len(time)).T
    outputs = component.output_slots()
    results = np.empty((len(time), layout(component.outputs).size))
    component.reset()
    for row, (start, end) in enumerate(zip(starts.tolist(), time.tolist(), strict=True)):
        component.time = start
        numbers(component.inputs)[slots] = rows[row]
        results[row] = numbers(component.step(end - start))
    return {"time": time} | {name: results[:, slot] for name, slot in outputs.items()}


def _check(component: AnyComponent, columns: Mapping[str, Floats]) -> None:
    if "time" not in columns:
        raise InputError(f"no column named 'time' among {', '.join(columns)}")
    problems, inputs, time = Problems(), layout(component.inputs), columns["time"]
    if len(time) < 2:
        problems.add("at least two rows are needed, since the first interval is as long as the second")
    for row in np.flatnonzero(~(np.diff(time) > 0))[:1]:
        problems.add(f"column time, row {row + 2}: {time[row + 1]:.10g} does not come after {time[row]:.10g}")
    for name, values in columns.items():
        if name == "time":
            continue
        if name not in inputs.slots:
            problems.add(f"column {name}: {unknown('input', name, inputs.slots)}")
            continue
        variable = inputs.variables[name.partition("[")[0]]
        for row in np.flatnonzero(~((variable.minimum <= values) & (values <= variable.maximum)))[:1]:
            problems.add(f"column {name}, row {row + 1}: {values[row]:g} is out of range; valid: {bounds(variable)}")
    problems.raise_any()
