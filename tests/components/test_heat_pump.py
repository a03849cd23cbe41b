import math

import pytest
from heliofmu.components import HeatPump, InputError
from support import stream, varied_inputs

ONE_POINT = {
    "rated_source_temperatures": [0],
    "rated_load_temperatures": [35],
    "rated_capacities": ["8 kW"],
    "rated_cops": [4.5],
}


def working(source, load, source_flow=1.0, load_flow=0.5):
    return stream("source_inlet", source_flow, source) | stream("load_inlet", load_flow, load)


def test_every_rating_point_is_met():
    pump = HeatPump()
    values = pump.parameter_values()
    names = ("source_temperatures", "load_temperatures", "capacities", "cops")
    for source, load, capacity, cop in zip(*(values[f"rated_{name}"] for name in names), strict=True):
        out = pump.step(60, working(source, load - capacity / (0.5 * 4182)))
        assert out.load_outlet.temperature == pytest.approx(load)
        assert (out.heat_flow, out.heat_flow / out.electric_power) == pytest.approx((capacity, cop), rel=1e-6)


@pytest.mark.parametrize("values", [{}, ONE_POINT])
def test_a_warmer_source_or_a_colder_load_gives_more_heat_for_less(values):
    def performance(source, load):
        out = HeatPump(values).step(60, working(source, load))
        return out.heat_flow, out.heat_flow / out.electric_power

    by_source = [performance(source, 45) for source in range(-5, 35, 3)]
    by_load = [performance(5, load) for load in range(57, 20, -3)]
    for series in (*zip(*by_source, strict=True), *zip(*by_load, strict=True)):
        assert list(series) == sorted(set(series))


def test_one_point_is_extended_at_a_constant_share_of_carnot():
    out = HeatPump(ONE_POINT).step(60, working(10, 50, load_flow=1e4))
    assert out.heat_flow == pytest.approx(8000 * math.exp(0.03 * 10 - 0.005 * 15), rel=1e-4)
    assert out.heat_flow / out.electric_power == pytest.approx(4.5 * (328.15 / 50) / (313.15 / 45), rel=1e-4)


def test_both_laws_of_thermodynamics_and_the_limits_hold_for_any_input():
    pump = HeatPump()
    for dt, inputs in varied_inputs(pump, 300):
        out, source, load = pump.step(dt, inputs), pump.inputs.source_inlet, pump.inputs.load_inlet
        taken = source.mass_flow * 3802 * (source.temperature - out.source_outlet.temperature)
        given = load.mass_flow * 4182 * (out.load_outlet.temperature - load.temperature)
        assert given == pytest.approx(taken + out.electric_power, abs=1e-6)
        assert taken / (source.temperature + 273.15) <= given / (out.load_outlet.temperature + 273.15) or (
            out.load_outlet.temperature < source.temperature
        )
        assert out.source_outlet.temperature >= -10 - 1e-9
        assert out.load_outlet.temperature <= max(65, load.temperature) + 1e-9


def test_it_holds_back_at_each_limit():
    cold, hot, dry = (
        HeatPump().step(60, inputs) for inputs in (working(-9.5, 40), working(10, 64), working(10, 40, 0))
    )
    assert cold.source_outlet.temperature == pytest.approx(-10)
    assert hot.load_outlet.temperature == pytest.approx(65)
    assert 0 < cold.limited < 1
    assert (dry.heat_flow, dry.limited) == (0, 1)
    assert HeatPump().step(60, working(60, 40)).heat_flow == HeatPump().step(60, working(35, 40)).heat_flow


def test_units_and_duty_scale_the_heat():
    one = HeatPump().step(60, working(10, 40)).heat_flow
    assert HeatPump(units=4).step(60, working(10, 40, 4, 2), signal=0.5).heat_flow == pytest.approx(2 * one)


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        (ONE_POINT | {"rated_cops": [9]}, "Carnot"),
        (ONE_POINT | {"rated_cops": [4, 3]}, "values given"),
        ({"rated_load_temperatures": [35] * 6}, "same source and load"),
        ({"min_source_temperature": 40}, "must be below"),
    ],
)
def test_impossible_ratings_are_refused(values, fault):
    with pytest.raises(InputError, match=fault):
        HeatPump(values)
