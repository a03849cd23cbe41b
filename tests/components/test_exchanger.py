import math

import pytest
from heliofmu.components import HeatExchanger
from support import stream, varied_inputs


def kays_and_london(arrangement, units, ratio):
    if arrangement == "parallel":
        return (1 - math.exp(-units * (1 + ratio))) / (1 + ratio)
    if arrangement == "shell-and-tube":
        root = math.hypot(1, ratio)
        return 2 / (1 + ratio + root * (1 + math.exp(-units * root)) / (1 - math.exp(-units * root)))
    if ratio == 1:
        return units / (1 + units)
    return (1 - math.exp(-units * (1 - ratio))) / (1 - ratio * math.exp(-units * (1 - ratio)))


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel", "shell-and-tube"])
@pytest.mark.parametrize(("hot", "cold"), [(0.1, 0.1), (0.05, 0.2), (0.3, 0.1)])
def test_heat_follows_the_textbook_effectiveness(arrangement, hot, cold):
    inputs = stream("hot_inlet", hot, 70) | stream("cold_inlet", cold, 20)
    rate = min(hot, cold) * 4182
    expected = kays_and_london(arrangement, 800 / rate, min(hot, cold) / max(hot, cold)) * rate * 50
    assert HeatExchanger(arrangement=arrangement, ua=800).step(60, inputs).heat_flow == pytest.approx(expected)


@pytest.mark.parametrize("sizing", [{"effectiveness": 0.6}, {"ua": 300, "flow_exponent": 0.7}])
def test_both_sides_carry_the_same_heat_at_every_step(sizing):
    exchanger = HeatExchanger(sizing, hot_fluid="glycol")
    for dt, inputs in varied_inputs(exchanger, 100):
        outputs, hot, cold = exchanger.step(dt, inputs), exchanger.inputs.hot_inlet, exchanger.inputs.cold_inlet
        given = hot.mass_flow * 3802 * (hot.temperature - outputs.hot_outlet.temperature)
        taken = cold.mass_flow * 4182 * (outputs.cold_outlet.temperature - cold.temperature)
        assert (given, taken) == pytest.approx((outputs.heat_flow, outputs.heat_flow), abs=1e-8)


def test_ua_follows_the_flows_to_their_exponent():
    inputs = stream("hot_inlet", 0.05, 70) | stream("cold_inlet", 0.05, 20)
    varying = HeatExchanger(ua=1000, flow_exponent=0.7, hot_film_share=0.5, cold_film_share=0.5)
    assert varying.step(1, inputs).heat_flow == pytest.approx(
        HeatExchanger(ua=1000 * 0.5**0.7).step(1, inputs).heat_flow
    )
