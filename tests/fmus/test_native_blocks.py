import math
import re
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from fmpy import extract, read_model_description
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from fmu_support import Hosted
from heliofmu.components import Collector, HeatExchanger, Pipe, StratifiedTank, catalogue
from heliofmu.components.core.records import layout
from heliofmu.fmus import export_native
from support import COMPONENTS, output_values, stream, varied_inputs

VERSIONS = pytest.mark.parametrize("fmi", [1, 2, 3])
MID_YEAR = 200 * 86400 + 30_000.0


def assert_equal(host, component):
    expected = output_values(component)
    np.testing.assert_allclose(host.get(expected), list(expected.values()), rtol=1e-9, atol=1e-9)


@VERSIONS
@pytest.mark.parametrize("name", COMPONENTS)
def test_every_component_validates_and_equals_python_from_mid_year(name, fmi, native):
    assert validate_fmu(str(native(name, fmi))) == []
    component = catalogue()[name]()
    (_, first), *steps = varied_inputs(component, 25)
    host = Hosted(native(name, fmi), MID_YEAR, first)
    component.reset(MID_YEAR)
    component.step(0, first)
    assert_equal(host, component)
    for dt, inputs in steps:
        host.step(dt, inputs)
        component.step(dt, inputs)
        assert_equal(host, component)


@pytest.mark.parametrize("name", COMPONENTS)
def test_every_component_steps_with_all_its_inputs_at_zero(name, native):
    host = Hosted(native(name, 1))
    for _ in range(3):
        host.step(600, dict.fromkeys(host.names("input"), 0.0))
    assert np.isfinite(host.get(host.names("output"))).all()
    assert host.log == []


@pytest.mark.parametrize("name", COMPONENTS)
def test_a_saved_state_restores_every_component_in_another_instance(name, native):
    first, second = Hosted(native(name)), Hosted(native(name), None)
    steps = list(varied_inputs(catalogue()[name](), 12))
    for dt, inputs in steps[:6]:
        first.step(dt, inputs)
    saved = first.fmu.serializeFMUState(first.fmu.getFMUState())
    second.fmu.setFMUState(second.fmu.deserializeFMUState(saved))
    second.time = first.time
    for dt, inputs in steps[6:]:
        first.step(dt, inputs)
        second.step(dt, inputs)
        assert first.get(first.names("output")) == second.get(first.names("output"))


@VERSIONS
def test_parameters_of_every_type_reach_the_kernels(fmi, native):
    values = {"volume": 0.5, "nodes": 4, "conduction": False, "losses": 3, "initial_temperature": 50}
    host = Hosted(native("StratifiedTank", fmi), values=values)
    tank = StratifiedTank(values | {"losses": "ua"})
    assert host.get(["stored_heat"]) == pytest.approx([500 * 4182 * 50])
    host.step(900, stream("port_1_inlet", 0.05, 10))
    tank.step(900, stream("port_1_inlet", 0.05, 10))
    assert_equal(host, tank)


def test_outputs_follow_each_value_set_during_initialisation(native):
    host = Hosted(native("StratifiedTank"), None)
    host.enter()
    for temperature in (30, 60):
        host.set({"initial_temperature": temperature})
        assert host.get(["top_temperature"]) == [temperature]


@pytest.mark.parametrize("chosen", [{}, {"losses": "insulation"}])
def test_a_parameter_selects_its_law_as_it_does_in_python(chosen, native):
    values = {"loss_coefficient": 9.0, "initial_temperature": 60}
    host = Hosted(native("StratifiedTank"), values=dict.fromkeys(chosen, 1) | values)
    tank = StratifiedTank(values | chosen)
    tank.step(0)
    assert_equal(host, tank)
    assert (tank.outputs.heat_loss == pytest.approx(9 * 40)) == (not chosen)


@VERSIONS
def test_reset_equals_a_fresh_instance(fmi, native):
    used = Hosted(native("Collector", fmi), 500, {"area": 9, "beam_irradiance": 800})
    used.step(3600)
    used.fmu.reset()
    used.initialise()
    fresh = Hosted(native("Collector", fmi))
    for host in (used, fresh):
        host.step(600, {"diffuse_irradiance": 300})
    assert used.get(used.variables) == fresh.get(used.variables)


def test_a_step_change_crosses_a_chain_of_fmus_within_its_step(native):
    collector, exchanger = Hosted(native("Collector")), Hosted(native("HeatExchanger"))
    collector.step(600, stream("inlet", 0.03, 20) | {"beam_irradiance": 900})
    hot = stream("hot_inlet", *collector.get(["outlet.mass_flow", "outlet.temperature"]))
    exchanger.step(600, hot | stream("cold_inlet", 0.03, 20))
    outlet = Collector().step(600, stream("inlet", 0.03, 20), beam_irradiance=900).outlet
    expected = HeatExchanger().step(600, stream("hot_inlet", 0.03, outlet.temperature) | stream("cold_inlet", 0.03, 20))
    assert exchanger.get(["heat_flow"]) == pytest.approx([expected.heat_flow]) and expected.heat_flow > 100


MISUSES = {
    "volume: -1 is out of range; valid: 0.001 to 1e+06 m3": (None, lambda host: host.set({"volume": -1})),
    "nodes: 51 is out of range": (None, lambda host: host.set({"nodes": 51})),
    "losses: 4 is out of range; valid: 1 to 3 (insulation": (None, lambda host: host.set({"losses": 4})),
    "ambient_temperature: nan is not a finite": (0, lambda host: host.set({"ambient_temperature": math.nan})),
    "port_1_inlet.mass_flow: inf is not a finite": (0, lambda host: host.set({"port_1_inlet.mass_flow": math.inf})),
    "port_1_inlet.mass_flow: -1 is out of range": (0, lambda host: host.set({"port_1_inlet.mass_flow": -1})),
    "cannot set parameter volume after initialisation": (0, lambda host: host.set({"volume": 1})),
    "heat_loss cannot be set": (0, lambda host: host.set({"heat_loss": 1})),
    "cannot step": (None, lambda host: host.fmu.doStep(0, 60)),
    "cannot terminate": (None, lambda host: host.fmu.terminate()),
    "call out of order": (0, lambda host: host.initialise()),
    "a step from 600 s, but the time is 0 s": (0, lambda host: host.fmu.doStep(600, 60)),
    "step size -60 s": (0, lambda host: host.fmu.doStep(0, -60)),
    "time 1e+300 s is out of range": (0, lambda host: host.fmu.doStep(0, 1e300)),
    "unknown value reference 0": (0, lambda host: host.fmu.getBoolean([0])),
    "not of the type": (0, lambda host: host.fmu.getBoolean([host.variables["volume"].valueReference])),
}


@VERSIONS
@pytest.mark.parametrize("message", MISUSES)
def test_a_misuse_gets_an_error_status_and_a_log_line_and_changes_nothing(message, fmi, native):
    start, misuse = MISUSES[message]
    host = Hosted(native("StratifiedTank", fmi), start)
    with pytest.raises(FMICallException) as error:
        misuse(host)
    assert error.value.status == 3
    assert len(host.log) == 1 and message in host.log[0]
    if start is None:
        host.initialise()
    host.step(60)
    assert host.get(["stored_heat"]) == pytest.approx([300 * 4182 * 20])


def test_parameters_that_contradict_each_other_are_refused_when_initialisation_ends(native):
    host = Hosted(native("DifferentialRegulator"), None)
    with pytest.raises(FMICallException):
        host.initialise(values={"off_difference": 50})
    assert host.log == ["DifferentialRegulator: off_difference must not exceed on_difference"]


def test_start_values_are_baked_into_the_binary_and_the_description(tmp_path):
    export_native(Pipe({"length": 31, "inlet.mass_flow": "36 kg/h"}), tmp_path / "pipe.fmu", fmi=1)
    host = Hosted(tmp_path / "pipe.fmu")
    assert host.get(["length", "outlet.mass_flow"]) == pytest.approx([31, 0.01])
    assert host.variables["length"].start == "31"


@pytest.mark.parametrize("fmi", [2, 3])
def test_the_description_has_units_bounds_terminals_and_a_page(fmi, native):
    description = read_model_description(native("Collector", fmi))
    variables = {variable.name: variable for variable in description.modelVariables}
    celsius = next(unit.baseUnit for unit in description.unitDefinitions if unit.name == "degC")
    assert (celsius.K, celsius.offset) == (1, 273.15)
    assert (variables["tilt"].unit, variables["tilt"].min, variables["tilt"].max) == ("deg", "0", "180")
    assert all(variable.description and variable.valueReference for variable in variables.values())
    with zipfile.ZipFile(native("Collector", fmi)) as archive:
        terminals = ElementTree.fromstring(archive.read("terminalsAndIcons/terminalsAndIcons.xml"))
        page = archive.read("documentation/index.html").decode()
    members = [member.get("variableName") for member in terminals.iter("TerminalMemberVariable")]
    assert members == ["inlet.mass_flow", "inlet.temperature", "outlet.mass_flow", "outlet.temperature"]
    assert all(name in page for name in layout(Collector.records[0]).public)


@pytest.mark.parametrize("name", ["StratifiedTank", "solar-dhw"])
def test_the_binary_needs_only_libc_and_libm_and_shows_only_fmi(name, native, tmp_path):
    (binary,) = extract(native(name), tmp_path).glob("binaries/*/*.so")
    dynamic = subprocess.run(["readelf", "-d", binary], capture_output=True, text=True, check=True).stdout
    assert set(re.findall(r"Shared library: \[(\w+)", dynamic)) <= {"libc", "libm"}
    symbols = subprocess.run(["nm", "-D", "--defined-only", binary], capture_output=True, text=True, check=True).stdout
    assert {line.split()[-1][:4] for line in symbols.splitlines()} == {"fmi2"}
