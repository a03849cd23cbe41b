import pytest
from heliofmu.components import DifferentialRegulator, InputError, Schedule, Thermostat


def signals(block, name, values):
    return [block.step(60, {name: value}).signal for value in values]


def test_regulator_has_hysteresis():
    regulator = DifferentialRegulator(on_difference=6, off_difference=2, cold_temperature=30)
    assert signals(regulator, "hot_temperature", [35, 36, 33, 31.9, 35]) == [0, 1, 1, 0, 0]


def test_tank_limit_holds_until_the_tank_has_cooled():
    regulator = DifferentialRegulator(hot_temperature=100, max_tank_temperature=80)
    assert signals(regulator, "tank_temperature", [79, 80, 76, 74]) == [1, 0, 0, 1]


def test_collector_limit_stops_the_pump():
    assert signals(DifferentialRegulator(), "hot_temperature", [100, 131, 127, 120]) == [1, 0, 0, 1]


def test_crossed_thresholds_are_refused():
    with pytest.raises(InputError, match="off_difference must not exceed"):
        DifferentialRegulator(on_difference=2, off_difference=5)


def test_thermostat_heats_and_cools_through_its_band():
    assert signals(Thermostat(), "temperature", [52, 49, 54, 56, 52]) == [0, 1, 1, 0, 0]
    assert signals(Thermostat(mode="cooling"), "temperature", [58, 61, 56, 54]) == [0, 1, 1, 0]


def test_schedule_gives_its_mean_over_a_step():
    clock = Schedule()
    clock.reset(5.75 * 3600)
    assert clock.step(3600).signal == pytest.approx(0.75)
