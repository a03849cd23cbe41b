import tracemalloc
from functools import cache

import numpy as np
import pytest
from heliofmu.scenarios import Scenario, load

SCENARIOS = ["benchmark-dhw", "solar-dhw", "collective-dhw"]


@cache
def year(name, step):
    return load(name).run(step=step)


@pytest.mark.parametrize("name", SCENARIOS)
def test_yield_barely_depends_on_the_step_and_the_balance_closes(name):
    for step in (60, 300, 3600):
        summary = year(name, step).summary
        assert summary["solar_fraction"] == pytest.approx(year(name, 60).summary["solar_fraction"], abs=0.01)
        assert summary["balance_error"] < 1e-6
        assert summary["unconverged_steps"] == 0


def test_an_hourly_run_keeps_the_pumps_starts_and_hours():
    fine, coarse = (year("solar-dhw", step).summary["components"]["pump"] for step in (60, 3600))
    assert coarse["running_hours"] == pytest.approx(fine["running_hours"], rel=0.05)
    assert coarse["starts"] == pytest.approx(fine["starts"], rel=0.25)


def test_demand_is_the_drawn_volume_times_its_lift():
    summary = year("benchmark-dhw", 3600).summary
    assert summary["energy_kwh"]["demand"] == pytest.approx(365 * 200 * 4182 * 40 / 3.6e6)
    assert sum(summary["monthly"]["energy_kwh"]["solar"]) == pytest.approx(summary["energy_kwh"]["solar"])


def test_a_hot_tank_is_tempered_and_keeps_its_surplus():
    rows = year("benchmark-dhw", 300).timeseries
    hot = rows[rows["tank.port_1_outlet.temperature"] > 70]
    assert len(hot) > 100
    np.testing.assert_allclose(hot["draw.tap.temperature"], 55, atol=1e-4)
    assert (hot["tank.port_1_outlet.mass_flow"] < 0.75 * hot["draw.tap.mass_flow"]).all()


def test_a_pump_that_never_stops_has_its_night_losses_in_the_balance():
    results = load("benchmark-dhw").run(step=3600, overrides={"pump.signal": 1})
    assert results.timeseries["collector.heat_flow"].min() < -500
    assert results.summary["balance_error"] < 1e-6


def test_a_run_repeats_exactly_and_overrides_do_not_stick():
    scenario = load("benchmark-dhw")
    larger = scenario.run(step=3600, overrides={"collector.area": 8})
    assert larger.summary["solar_fraction"] > year("benchmark-dhw", 3600).summary["solar_fraction"]
    assert scenario.run(step=3600).timeseries.equals(year("benchmark-dhw", 3600).timeseries)


def test_a_system_a_hundred_times_larger_has_the_same_solar_fraction():
    base = {"tank.losses": "ua", "tank.conduction": False}
    small, large = (
        load("benchmark-dhw").run(3600, base | {
            "collector.area": 5.96 * n, "pump.mass_flow": 0.091 * n, "tank.volume": 0.3 * n,
            "tank.loss_coefficient": 2.6 * n, "draw.daily_volume": 0.2 * n,
        }).summary
        for n in (1, 100)
    )  # fmt: skip
    assert large["solar_fraction"] == pytest.approx(small["solar_fraction"], abs=1e-4)


def test_memory_does_not_grow_with_the_number_of_steps():
    scenario, peaks = load("benchmark-dhw", overrides={"simulation.duration": "10 d"}), []
    scenario.run()
    for step in (600, 1):
        tracemalloc.start()
        assert scenario.run(step=step).summary["balance_error"] < 1e-6
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_a_pump_does_not_run_on_because_its_tank_is_cooling_fast():
    scenario = Scenario()
    for name, kind in (("tank", "StratifiedTank"), ("draw", "HotWaterDraw"), ("collector", "Collector")):
        scenario.add(name, kind)
    scenario.add("backup", "InlineHeater")
    scenario.add("pump", "Pump", signal="regulator.signal")
    sensors = {"hot_temperature": "collector.temperature", "cold_temperature": "tank.bottom_temperature"}
    scenario.add("regulator", "DifferentialRegulator", **sensors)
    scenario.circuit("water", "draw > tank.port_1 > backup > draw")
    scenario.circuit("solar", "pump > collector > tank.coil_1 > pump")
    fine, coarse = (scenario.run(step).summary["solar_fraction"] for step in (60, 3600))
    assert coarse == pytest.approx(fine, abs=0.01)


def test_a_long_output_interval_changes_the_table_and_not_the_summary():
    hourly, weekly = year("solar-dhw", 3600), load("solar-dhw").run(3600, {"simulation.output_interval": "7 d"})
    assert weekly.summary == hourly.summary
    hours, week = hourly.timeseries[168:336], weekly.timeseries.iloc[1]
    assert weekly.timeseries["time"].tolist() == [*range(604800, 31536000, 604800), 31536000]
    assert week["collector.heat_flow"] == pytest.approx(hours["collector.heat_flow"].mean())
    assert week["pump.starts"] == hours["pump.starts"].sum()
    assert week["tank.peak_temperature"] == hours["tank.peak_temperature"].max()
    assert week["tank.top_temperature"] == hours["tank.top_temperature"].iloc[-1]
    weighted = np.average(hours["collector.outlet.temperature"], weights=hours["collector.outlet.mass_flow"])
    assert week["collector.outlet.temperature"] == pytest.approx(weighted)
