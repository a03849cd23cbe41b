import importlib
import math
import sys

import numpy as np
import pytest
from heliofmu.components import Collector, HeatExchanger, InputError, Pump, RunError, StratifiedTank, catalogue
from heliofmu.components.core import FLUIDS, OK, Component, Kernels, Record, output, real
from heliofmu.components.core.records import layout, numbers
from iapws import IAPWS97
from scp.propylene_glycol import PropyleneGlycol
from support import COMPONENTS, varied_inputs


@pytest.mark.parametrize(
    ("kind", "name", "given", "expected"),
    [
        (StratifiedTank, "volume", "300 L", 0.3),
        (StratifiedTank, "insulation_thickness", "5 cm", 0.05),
        (StratifiedTank, "initial_temperature", "300 K", 26.85),
        (StratifiedTank, "initial_temperature", "68 degF", 20),
        (StratifiedTank, "heater_hysteresis", "9 degF", 5),
        (StratifiedTank, "heater_power", "2.4 kW", 2400),
        (Pump, "mass_flow", "180 L/h", 0.05),
        (Pump, "mass_flow", "360 kg/h", 0.1),
        (Collector, "fr_ul", "13 kJ/(h.m2.K)", 13 / 3.6),
        (Collector, "a1", "3.6 W/m2K", 3.6),
        (Collector, "a5", "7 kJ/m²K", 7000),
        (Collector, "tilt", "0.5 rad", math.degrees(0.5)),
        (StratifiedTank, "insulation_conductivity", "0.035 W/mK", 0.035),
    ],
)
def test_quantities_are_converted(kind, name, given, expected):
    assert kind({name: given}).parameter_values()[name] == pytest.approx(expected)


def test_a_volume_flow_is_weighed_with_the_blocks_fluid():
    assert Pump(fluid="gilotherm-th", mass_flow="1 L/s").parameters.mass_flow == pytest.approx(0.86)


def test_every_fault_of_a_block_is_reported_at_once():
    with pytest.raises(InputError) as error:
        StratifiedTank(volum=1, nodes=2.5, heater_power="3 L", fluid="beer", height_to_diameter=math.nan)
    text = str(error.value)
    assert len(error.value.problems) == 5
    for part in ("did you mean 'volume'", "whole number", "cannot be converted to W", "gilotherm-th", "finite"):
        assert part in text


def test_a_parameter_selects_the_law_that_uses_it():
    assert HeatExchanger(effectiveness=0.5).parameter_values()["sizing"] == "effectiveness"
    with pytest.raises(InputError, match="alternatives"):
        HeatExchanger(effectiveness=0.5, ua=100)


def test_water_matches_iapws():
    water = Pump().parameters.fluid
    cold, hot = (IAPWS97(T=273.15 + t, P=0.3) for t in (10, 60))
    assert water.specific_heat == pytest.approx((hot.h - cold.h) * 1000 / 50, rel=1e-3)
    assert water.density == pytest.approx(cold.rho, rel=1e-3)
    assert water.conductivity == pytest.approx(IAPWS97(T=323.15, P=0.3).k, rel=1e-2)


def test_glycol_matches_melinder():
    mixture = PropyleneGlycol(0.4)
    assert FLUIDS["glycol"]["specific_heat"] == pytest.approx(mixture.specific_heat(50), rel=1e-3)
    assert FLUIDS["glycol"]["density"] == pytest.approx(mixture.density(50), rel=1e-3)


@pytest.mark.parametrize("name", COMPONENTS)
def test_defaults_are_within_bounds_and_described(name):
    for record in catalogue()[name].records:
        for variable in layout(record).public.values():
            assert variable.description
            assert np.all(
                (variable.minimum <= np.array(variable.default)) & (variable.default <= np.array(variable.maximum))
            )


@pytest.mark.parametrize("name", COMPONENTS)
def test_compiled_kernel_equals_its_python_source(name):
    compiled = catalogue()[name]()
    _, _, state, outputs = compiled.records
    for dt, values in varied_inputs(compiled, 6):
        before, after, plain = state(numbers(compiled.state).copy()), state(numbers(compiled.state).copy()), outputs()
        time = compiled.time
        compiled.step(dt, values)
        assert compiled.kernels.step(compiled.parameters, compiled.inputs, before, after, plain, time, dt) == OK
        np.testing.assert_allclose(numbers(plain), numbers(compiled.outputs), rtol=1e-8, atol=1e-6)
        np.testing.assert_allclose(numbers(after), numbers(compiled.state), rtol=1e-8, atol=1e-6)


@pytest.mark.parametrize("name", COMPONENTS)
def test_a_step_of_zero_changes_nothing(name):
    component = catalogue()[name]()
    _, values = next(varied_inputs(component, 1))
    start = numbers(component.state).copy()
    first = numbers(component.step(0, values)).copy()
    np.testing.assert_array_equal(numbers(component.state), start)
    np.testing.assert_array_equal(numbers(component.step(0)), first)


class Inputs(Record):
    divisor = real(1, "1", "Divisor")


class Outputs(Record):
    quotient = output("1", "Quotient")


def divide(parameters, inputs, state, next_state, outputs, time, dt):
    outputs.quotient = 1 / inputs.divisor
    return OK


def allocate(parameters, inputs, state, next_state, outputs, time, dt):
    outputs.quotient = np.ones(int(inputs.divisor)).sum()
    return OK


def test_a_value_that_is_not_finite_is_named():
    class Divider(Component[Record, Inputs, Record, Outputs]):
        kernels = Kernels(divide)

    with pytest.raises(RunError, match="Divider at 0 s: quotient is not a finite number"):
        Divider().step(1, divisor=0)


def test_a_kernel_that_allocates_is_refused_with_advice():
    class Allocator(Component[Record, Inputs, Record, Outputs]):
        kernels = Kernels(allocate)

    with pytest.raises(InputError, match="compiled=False"):
        Allocator().step(1)


BLOCK = """
from heliofmu.components.core import *
from edited_helper import law
class Outputs(Record):
    value = output("1", "Value")
def step(parameters, inputs, state, next_state, outputs, time, dt):
    outputs.value = law(dt)
    return OK
class Block(Component[Record, Record, Record, Outputs]):
    kernels = Kernels(step)
"""


def test_editing_a_helper_in_another_file_recompiles(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "edited_block.py").write_text(BLOCK)
    for factor in (2, 3):
        (tmp_path / "edited_helper.py").write_text(f"def law(x):\n    return {factor} * x\n")
        for module in ("edited_block", "edited_helper"):
            sys.modules.pop(module, None)
        importlib.invalidate_caches()
        assert importlib.import_module("edited_block").Block().step(10).value == 10 * factor


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HELIOFMU_CACHE", str(tmp_path / "file" / "cache"))

    class Divider(Component[Record, Inputs, Record, Outputs]):
        kernels = Kernels(divide)

    assert Divider().step(1, divisor=4).quotient == 0.25


@pytest.mark.parametrize(
    ("values", "message"),
    [({"tilt": "45 %"}, "cannot be converted to deg"), ({"eta0_b": "0.5 rad"}, "cannot be converted to 1")],
)
def test_an_angle_and_a_pure_number_are_not_confused(values, message):
    with pytest.raises(InputError, match=message):
        Collector(values)


def test_an_element_beyond_those_in_use_is_refused():
    with pytest.raises(InputError, match=r"sensor_heights\[2\]: only 1 are in use"):
        StratifiedTank({"sensor_heights": [0.1]}, {"sensor_heights[2]": 0.5})


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("Collector", {"test_flow": 0.001}, "test_flow is not used"),
        ("StratifiedTank", {"u_value": 1, "wall_thickness": 0.01}, "not used with u_value"),
        ("StratifiedTank", {"heater_power": 1, "relief_temperature": 50}, "thrown away"),
        ("HotWaterDraw", {"slots": 12}, "cuts or pads"),
        ("Schedule", {"hourly_profile": [1] * 23}, "has 23 values"),
    ],
)
def test_a_value_that_would_mislead_is_warned_of(name, values, message):
    assert message in catalogue()[name](values).warnings()[0]
    assert catalogue()[name]().warnings() == []
