import numpy as np
import pytest
from fmpy import simulate_fmu
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from fmu_support import Hosted
from heliofmu.components import InputError
from heliofmu.scenarios import Scenario, bundled, load
from heliofmu.scenarios.series import Series

DAY = 86400.0
JUNE = {"simulation.start": 160 * DAY, "simulation.duration": 2 * DAY}


def assert_matches(path, results, **options):
    """Every column of a run, against the FMU as FMPy runs it by default."""
    rows = simulate_fmu(path, validate=False, output_interval=results.case.simulation.output_interval, **options)
    assert set(rows.dtype.names) == set(results.columns)
    for name, column in results.columns.items():
        np.testing.assert_allclose(rows[name][1:], column, rtol=1e-9, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("name", bundled())
def test_every_bundled_scenario_exports_as_it_is_and_equals_its_run(name, tmp_path):
    scenario = load(name)
    period = scenario.prepare().period
    scenario.set({"simulation.duration": min(period.duration, 2 * DAY), "simulation.warm_up": min(period.warm_up, DAY)})
    scenario.export(tmp_path / "system.fmu")
    assert_matches(tmp_path / "system.fmu", scenario.run())


@pytest.mark.parametrize("fmi", [1, 2, 3])
def test_solar_dhw_validates_and_equals_its_run_from_mid_year(fmi, native):
    assert validate_fmu(str(native("solar-dhw", fmi))) == []
    results = load("solar-dhw").run(overrides=JUNE)
    assert results.summary["energy_kwh"]["solar"] > 5
    assert_matches(native("solar-dhw", fmi), results, start_time=160 * DAY, stop_time=162 * DAY)


def test_solar_dhw_equals_its_run_for_a_whole_year(native):
    results = load("solar-dhw").run()
    names = ["collector.heat_flow", "tank.top_temperature"]
    rows = simulate_fmu(native("solar-dhw"), validate=False, output=names, output_interval=3600)
    for name in names:
        np.testing.assert_allclose(rows[name][1:], results.columns[name], rtol=1e-9, atol=1e-9)


def test_the_host_sets_a_blocks_parameters_by_their_dotted_names(native):
    values = {"tank.volume": 0.5, "collector.area": 7.0, "tank.u_value": 2.0, "tank.ambient_temperature": 5.0}
    results = load("solar-dhw").run(overrides=JUNE | values)
    assert_matches(native("solar-dhw"), results, start_time=160 * DAY, stop_time=162 * DAY, start_values=values)


def test_what_one_block_cannot_change_alone_is_not_a_parameter(native):
    parameters = Hosted(native("solar-dhw"), None).names("parameter")
    assert "collector.area" in parameters
    assert not {"collector.tilt", "collector.azimuth", "pump.fluid.density"} & set(parameters)


def test_a_warm_up_runs_during_initialisation(tmp_path):
    scenario = load("solar-dhw", overrides=JUNE | {"simulation.warm_up": 1.3 * DAY})
    scenario.export(tmp_path / "system.fmu")
    assert_matches(tmp_path / "system.fmu", scenario.run())


def test_weather_from_the_host_gives_what_the_embedded_weather_does(tmp_path):
    """At a step of five minutes, that of the weather's own series, the two are the same numbers."""
    scenario = load("solar-dhw", overrides=JUNE | {"simulation.output_interval": 300})
    scenario.export(tmp_path / "system.fmu", overrides={"export.weather": "host", "export.inputs": []})
    assert (tmp_path / "system.fmu").stat().st_size < 300_000
    case, host = scenario.prepare(), Hosted(tmp_path / "system.fmu", None)
    named = {".".join(at): at for at in case.series} | {
        f"weather.{name}": at for at, name in case.system.weather.items()
    }
    assert {"weather.air_temperature", "collector.beam_irradiance"} <= set(host.names("input"))

    def weather(time):
        series = {name: case.series[named[name]] for name in host.names("input")}
        return {name: item.values[int(time // item.interval)] for name, item in series.items()}

    host.initialise(160 * DAY, weather(160 * DAY))
    for expected in scenario.run().columns["tank.top_temperature"]:
        host.step(300, weather(host.time))
        assert host.get(["tank.top_temperature"]) == pytest.approx([expected], abs=1e-9)


def test_the_table_chooses_what_is_exposed_and_an_input_replaces_its_wire(tmp_path):
    table = {"inputs": ["pump.signal"], "outputs": ["pump.outlet", "tank.temperatures"]}
    load("solar-dhw").export(tmp_path / "system.fmu", overrides={"export": table})
    host = Hosted(tmp_path / "system.fmu")
    assert host.names("input") == ["pump.signal"]
    assert len(host.names("output")) == 2 + 10
    assert "tank.ambient_temperature" in host.names("parameter")
    host.step(600, {"pump.signal": 0.5})
    assert host.get(["pump.outlet.mass_flow"]) == pytest.approx([0.5 * 0.180 * 1013 / 3600])


def test_every_fault_of_the_table_is_reported_at_once():
    table = {"inputs": ["tank.ambiant_temperature"], "outputs": "tank.heat_loss", "weather": "file", "output": []}
    with pytest.raises(InputError) as error:
        load("solar-dhw", overrides={"export": table})
    for part in ("did you mean 'tank.ambient_temperature'", "not a list", "embedded, host", "did you mean 'outputs'"):
        assert part in str(error.value)


def test_a_saved_state_holds_the_whole_run_with_the_regulators_memory(native):
    first, second = Hosted(native("solar-dhw"), 160 * DAY), Hosted(native("solar-dhw"), None)
    first.step(9.5 * 3600)
    second.fmu.setFMUState(second.fmu.deserializeFMUState(first.fmu.serializeFMUState(first.fmu.getFMUState())))
    second.time = first.time
    for dt in (7.5, 333, 3600, 20_000):
        first.step(dt)
        second.step(dt)
        assert first.get(first.names("output")) == second.get(first.names("output"))


def test_a_series_that_ends_is_not_stepped_beyond(tmp_path):
    scenario = Scenario()
    scenario.add("clock", "Schedule", enable=Series(np.ones(24), 3600, repeats=False))
    scenario.export(tmp_path / "system.fmu", overrides={"simulation.duration": DAY})
    host = Hosted(tmp_path / "system.fmu")
    host.step(DAY)
    with pytest.raises(FMICallException):
        host.step(60)
    assert host.log == ["time 86460 s is out of range; valid: 0 to 86400 s"]
