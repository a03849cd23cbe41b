"""What holds for every component, whatever its valid parameters and inputs."""

import os

import numpy as np
import pytest
from heliofmu.components import InputError, RunError, catalogue
from heliofmu.components.core import Flow, Statistic
from heliofmu.components.core.records import layout, numbers
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st
from support import COMPONENTS, USUAL

SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("HELIOFMU_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)


def values(variable):
    """Anything within the bounds."""
    if variable.kind == "choice":
        return st.sampled_from(variable.choices)
    low, high = max(variable.minimum, -1e12), min(variable.maximum, 1e12)
    if variable.kind != "real":
        return st.integers(int(low), int(high))
    usual = float(np.max(variable.default))
    near = st.floats(0.2, 5).map(lambda factor: min(max(usual * factor, low), high))
    return near | st.floats(low, high)


def usual_values(variable):
    low, high = np.clip(USUAL.get(variable.unit, [variable.default] * 2), variable.minimum, variable.maximum)
    return st.floats(low, high)


@st.composite
def some(draw, variables, most):
    chosen = draw(st.lists(st.sampled_from(variables), max_size=most)) if variables else []
    return {variable.name: draw(values(variable)) for variable in chosen}


def cases(kind):
    parameters, inputs = (list(layout(record).public.values()) for record in kind.records[:2])
    usual = st.fixed_dictionaries({variable.name: usual_values(variable) for variable in inputs})
    step = st.tuples(st.sampled_from([1, 60, 3600]) | st.floats(1, 3600), usual, some(inputs, 2))
    return st.tuples(some(parameters, 4), st.lists(step, min_size=1, max_size=3))


def declared(component, role):
    """The outputs that have a `role` in the heat balance."""
    data = numbers(component.outputs)
    return np.array([data[item.offset] for item in layout(component.outputs).public.values() if getattr(item, role)])


def carried(component):
    """The mass flow and the power of each port, counted positive into the block."""
    ports = {}
    for passage in component.passages:
        specific_heat = getattr(component.parameters, passage.fluid).specific_heat
        for sign, record, name in ((1, component.inputs, passage.inlet), (-1, component.outputs, passage.outlet)):
            port = getattr(record, name)
            ports[name] = sign * port.mass_flow * np.array([1, specific_heat * port.temperature])
    return np.array([[0, 0], *ports.values()]).T


def temperatures(record, slots=None):
    return [
        numbers(record)[slot]
        for item in layout(record).public.values()
        if item.unit == "degC" and (item.weight or item.statistic != Statistic.MEAN or slots is None)
        for name, slot in item.elements().items()
        if slots is None or name in slots
    ]


def step_twice(component, dt, inputs):
    """Step, roll back and step again, now with the flow that the block sets coming back to it."""
    start, time = numbers(component.state).copy(), component.time
    component.step(dt, inputs)
    closed = {
        f"{passage.inlet}.mass_flow": getattr(component.outputs, passage.outlet).mass_flow
        for passage in component.passages
        if passage.flow == Flow.SET
    }
    results = []
    for _ in range(2):
        numbers(component.state)[:], component.time = start, time
        results.append([numbers(component.step(dt, closed)).tobytes(), numbers(component.state).tobytes()])
    assert results[0] == results[1], "rollback is exact"


@pytest.mark.parametrize("name", COMPONENTS)
@SEEDED
@given(data=st.data())
def test_steps_are_finite_bounded_conservative_and_repeatable(name, data):
    kind = catalogue()[name]
    parameters, steps = data.draw(cases(kind))
    try:
        component = kind(parameters)
    except InputError:
        reject()
    given = temperatures(component.parameters)
    is_passive = not any(item.heat_in for item in layout(component.outputs).public.values())
    for dt, usual, extreme in steps:
        try:
            component.step(0, usual | extreme)
            before = declared(component, "stored")
            step_twice(component, dt, usual | extreme)
        except RunError as error:
            assert any(message in str(error) for message in kind.failures.values()), "only a stated failure"
            return

        given += temperatures(component.inputs)
        reached = temperatures(component.outputs, component.output_slots())
        assert min(reached, default=0) > -273.15 - 1e-6
        if is_passive and reached:
            assert min(given) - 1e-6 <= min(reached) <= max(reached) <= max(given) + 1e-6

        masses, powers = carried(component)
        if abs(masses.sum()) <= 1e-12 * abs(masses).sum():
            terms = [*powers, *declared(component, "heat_in"), *-declared(component, "heat_out")]
            terms += [*before / dt, *-declared(component, "stored") / dt]
            # A temperature is only held to about 1e-13 K, which an enormous flow turns into watts.
            round_off = 1e-6 + 1e-13 * 20_000 * abs(masses).sum()
            assert abs(sum(terms)) <= 1e-8 * sum(map(abs, terms)) + round_off, "energy is conserved"
