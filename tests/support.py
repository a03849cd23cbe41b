"""What the tests of every component share."""

import numpy as np
from heliofmu.components import catalogue
from heliofmu.components.core.records import layout, numbers

COMPONENTS = list(catalogue())

# The range over which an input of each unit is varied, within its own bounds.
USUAL = {
    "kg/s": (0, 0.08),
    "degC": (5, 70),
    "K": (0, 15),
    "W/m2": (0, 500),
    "W": (0, 3000),
    "m/s": (0, 6),
    "deg": (0, 85),
    "1": (0, 1),
}


def varied_inputs(component, count, seed=1):
    """`count` pairs of an uneven step and a value for every input. One flow in four is zero."""
    random, inputs = np.random.default_rng(seed), layout(component.inputs)
    for _ in range(count):
        values = {}
        for variable in inputs.public.values():
            low, high = USUAL.get(variable.unit, (variable.default, variable.default))
            for name in variable.elements():
                stopped = variable.unit == "kg/s" and random.random() < 0.25
                value = np.clip(0 if stopped else random.uniform(low, high), variable.minimum, variable.maximum)
                values[name] = float(value)
        yield float(random.choice([1, 7.5, 60, 333, 900, 3600])), values


def output_values(component):
    """Every output by name."""
    return {name: float(numbers(component.outputs)[slot]) for name, slot in layout(component.outputs).slots.items()}


def stream(port, mass_flow, temperature):
    """The inputs of a fluid port."""
    return {f"{port}.mass_flow": mass_flow, f"{port}.temperature": temperature}


def settle(component, inputs, steps=48):
    """The outputs after many hours of constant inputs."""
    for _ in range(steps):
        outputs = component.step(3600, inputs)
    return outputs
