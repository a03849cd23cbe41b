import pytest
from heliofmu.components import InputError
from heliofmu.scenarios import Scenario, bundled, load

SOLAR = "pump > return_pipe > collector > flow_pipe > tank.coil_1 > pump"


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"colector.area": 3}, "did you mean 'collector'"),
        ({"collector.aera": 3}, "did you mean 'area'"),
        ({"collector.area": -3}, "collector.area: -3 is out of range; valid: 0.001 to"),
        ({"collector.type": "Colector"}, "did you mean 'Collector'"),
        ({"pump.signal": "regulator.signl"}, "did you mean 'signal'"),
        ({"regulator.hot_temperature": "collector.heat_flow"}, "wrong unit: it takes degC"),
        ({"collector.fluid": "gilotherm-th"}, "wrong fluid"),
        ({"circuits.hot_water.fluid": "glycol"}, "wrong fluid"),
        ({"circuits.solar.path": SOLAR.removesuffix(" > pump")}, "open circuit"),
        ({"circuits.solar.path": [SOLAR, "valve.hot > collector"]}, "collector.inlet is fed twice"),
        ({"circuits.solar.path": SOLAR.replace("coil_1", "coil_9")}, "tank.coil_1, tank.coil_2"),
        ({"collector.inlet.temperature": "tank.top_temperature"}, "fed twice"),
        ({"flow_pipe.type": "Pump"}, "each set the flow"),
        ({"pump.type": "Pipe"}, "nothing sets the flow"),
        ({"simulation.step": "2 h"}, "valid: 1 to 3600 s"),
        ({"weather.sky": "blue"}, "perez, hdkr, isotropic"),
    ],
)
def test_a_fault_is_named(overrides, message):
    with pytest.raises(InputError) as error:
        load("solar-dhw", overrides=overrides)
    assert message in str(error.value)


def test_all_faults_are_reported_at_once():
    faults = {
        "tank.volum": 1,
        "pump.signal": "nobody.signal",
        "circuits.solar.path": SOLAR.replace("coil", "coyl"),
        "simulation.step": 0,
    }
    with pytest.raises(InputError) as error:
        load("solar-dhw", overrides=faults)
    assert len(error.value.problems) == 4


def test_a_circuits_fluid_reaches_all_its_blocks_and_no_other():
    blocks = load("solar-dhw").check({"circuits.solar.fluid.specific_heat": 3900}).components
    assert blocks["collector"].parameters.fluid.specific_heat == 3900
    assert blocks["tank"].parameters.coil_1_fluid.specific_heat == 3900
    assert blocks["tank"].parameters.fluid.specific_heat == 4182


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("format = 1", "format = 2"), "format = 2 is not one that this version reads"),
        (("format = 1", ""), "format is missing"),
        (("[weather]", "[wether]"), "did you mean 'weather'"),
        (("area = 4.6", "area = = 4.6"), "not valid TOML.*line 15"),
    ],
)
def test_a_faulty_file_is_named(tmp_path, edit, message):
    (tmp_path / "mine.toml").write_text(bundled()["solar-dhw"].read_text().replace(*edit))
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        load(tmp_path / "mine.toml")


OWN_BLOCK = """
from heliofmu.components.core import OK, Component, Kernels, Record, output

class Outputs(Record):
    signal = output("1", "Never on")

def step(parameters, inputs, state, next_state, outputs, time, dt):
    outputs.signal = 0.0
    return OK

class Off(Component[Record, Record, Record, Outputs]):
    kernels = Kernels(step)
"""


def test_a_users_block_is_found_beside_the_scenario_file(tmp_path):
    (tmp_path / "blocks.py").write_text(OWN_BLOCK)
    text = bundled()["solar-dhw"].read_text().replace('"regulator.signal"', '"off.signal"')
    (tmp_path / "mine.toml").write_text(text + '\n[components.off]\ntype = "blocks:Off"\n')
    assert load(tmp_path / "mine.toml").run(3600).summary["energy_kwh"]["solar"] == 0


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"simulation.step": 1, "simulation.duration": "50 year"}, "steps; the limit is 1,000,000,000"),
        ({"simulation.output_interval": 1}, "would record over"),
    ],
)
def test_a_run_beyond_a_limit_is_refused_before_it_starts(overrides, message):
    with pytest.raises(InputError, match=message):
        load("solar-dhw").run(overrides=overrides)


def test_too_many_components_are_refused():
    scenario = Scenario()
    for number in range(1001):
        scenario.add(f"clock_{number}", "Schedule")
    with pytest.raises(InputError, match="has 1,001; the limit is 1,000"):
        scenario.check()


def test_the_summary_gives_the_step_that_was_taken():
    assert load("technical-water-flow-switch").run(3600, {"simulation.duration": "1 d"}).summary["step"] == 60


def test_a_circulation_return_must_lead_back_to_its_loop():
    scenario = Scenario()
    for name, kind in (("draw", "HotWaterDraw"), ("loop", "CirculationLoop"), ("mixer", "Mixer")):
        scenario.add(name, kind)
    scenario.circuit("water", ["draw > loop > mixer > draw", "loop.return > mixer.branch"])
    with pytest.raises(InputError, match=r"loop\.return must lead back to loop"):
        scenario.check()
