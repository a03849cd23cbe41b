import math

import numpy as np
import pvlib
import pytest
from heliofmu.components import Collector
from heliofmu.components.collectors.incidence import b0_modifier, biaxial_modifier, table_modifier
from scipy.optimize import brentq
from support import settle, stream

SUN = {"beam_irradiance": 800, "diffuse_irradiance": 150, "air_temperature": 20}
INLET_RATED = {"area": 2, "fr_ta": 0.7, "fr_ul": 4, "test_flow": 0.02, "a5": 0, "kd": 1}


def test_steady_state_is_the_iso_9806_equation():
    a = {"a1": 10, "a2": 0.01, "a3": 1.5, "a4": 0.4, "a6": 0.02, "a7": 0.03, "a8": 2e-7}
    collector = Collector(a, area=2, eta0_b=0.8, kd=0.9, iam_table=[1, 1, 1, 0.95, 0.9, 0.8, 0.6, 0.3, 0])
    outputs = settle(
        collector, SUN | stream("inlet", 0.5, 45) | {"wind_speed": 1, "incidence_angle": 45, "sky_depression": 15}
    )
    excess, wind = (45 + outputs.outlet.temperature) / 2 - 20, 1 - 3
    long_wave = 5.670374419e-8 * (278.15**4 - 293.15**4)
    expected = (
        0.8 * (0.925 * 800 + 0.9 * 150) - a["a1"] * excess - a["a2"] * excess**2 - a["a3"] * wind * excess
        + a["a4"] * long_wave - a["a6"] * wind * 950 - a["a7"] * wind * long_wave - a["a8"] * excess**4
    )  # fmt: skip
    assert outputs.heat_flow / 2 == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("factor", [0.1, 1, 10])
def test_heat_follows_duffie_and_beckmans_flow_correction(factor):
    test_rate = 0.02 * 4182
    local = -test_rate * math.log(1 - 4 / test_rate)
    correction = factor * test_rate * -math.expm1(-local / (factor * test_rate)) / 4
    outputs = Collector(INLET_RATED).step(60, SUN | stream("inlet", 0.04 * factor, 50))
    assert outputs.heat_flow == pytest.approx(2 * correction * (0.7 * 950 - 4 * 30), rel=1e-9)


def test_modules_in_series_are_modules_in_turn():
    module, temperature = {"area": 2, "segments": 2}, 30
    for _ in range(3):
        temperature = settle(Collector(module), SUN | stream("inlet", 0.02, temperature)).outlet.temperature
    field = Collector(module, area=24, modules_in_series=3, strings=4)
    assert settle(field, SUN | stream("inlet", 0.08, 30)).outlet.temperature == pytest.approx(temperature, abs=1e-6)


def test_area_and_flow_scale_together():
    small, large = (Collector(area=4 * n).step(300, SUN | stream("inlet", 0.05 * n, 40)) for n in (1, 100))
    assert large.outlet.temperature == pytest.approx(small.outlet.temperature, abs=1e-9)
    assert large.heat_flow == pytest.approx(100 * small.heat_flow)


def test_stagnation_is_where_gain_equals_loss():
    outputs = settle(Collector(), SUN)
    excess = brentq(lambda x: 0.78 * (800 + 0.91 * 150) - 3.6 * x - 0.014 * x * x, 0, 400)
    assert outputs.outlet.temperature == pytest.approx(20 + excess, abs=1e-3)
    assert outputs.heat_flow == 0


@pytest.mark.parametrize("dt", [1, 60, 1800])
def test_a_stopped_collector_cools_exponentially(dt):
    collector = Collector(a2=0, initial_temperature=80)
    for _ in range(1800 // dt):
        outputs = collector.step(dt, air_temperature=10)
    assert outputs.temperature == pytest.approx(10 + 70 * math.exp(-3.6 * 1800 / 7000), abs=1e-6)


@pytest.mark.parametrize("weather", [SUN, {"air_temperature": -5}])
def test_outlet_is_bounded_and_continuous_as_the_flow_vanishes(weather):
    outlets = [
        settle(Collector(), weather | stream("inlet", flow, 40)).outlet.temperature
        for flow in [*np.logspace(-1, -9, 33), 0]
    ]
    assert np.all(np.diff(outlets) * np.sign(outlets[-1] - 40) > -1e-6)
    assert outlets[-2] == pytest.approx(outlets[-1], abs=1e-3)


def test_a_sunlit_collector_never_cools_its_fluid_at_start_up():
    collector = Collector(initial_temperature=20)
    assert all(collector.step(1, SUN | stream("inlet", 0.06, 20)).heat_flow > 0 for _ in range(120))


def test_hot_fluid_in_the_dark_has_a_negative_gain():
    assert settle(Collector(), stream("inlet", 0.06, 60)).heat_flow < -600


def test_gain_less_loss_less_delivery_is_stored():
    collector, stored = Collector(segments=4), 0.0
    for dt, flow in [(600, 0), (45, 0.05), (3600, 0.002), (300, 0.1)]:
        outputs = collector.step(dt, SUN | stream("inlet", flow, 35))
        stored += (outputs.optical_gain - outputs.heat_loss - outputs.heat_flow) * dt
    assert stored == pytest.approx(7000 * 4 * (collector.state.temperatures[:4].mean() - 20), rel=1e-9)


def test_a_modifier_typed_as_b0_is_warned_of():
    assert "b0 is 0.108" in Collector(b0=0.94).warnings()[0]
    assert Collector(b0=0.1).warnings() == []


@pytest.mark.parametrize("angle", [0, 25, 60, 84, 89, 90, 120])
def test_b0_modifier_matches_pvlib(angle):
    assert b0_modifier(angle, 0.2) == pytest.approx(float(pvlib.iam.ashrae(angle, 0.2)))


def test_biaxial_modifier_reduces_to_each_table_in_its_own_plane():
    along, across = np.linspace(0.9, 0, 9), np.array([1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.2, 0.7, 0])
    assert biaxial_modifier(35, 0, along, across) == pytest.approx(table_modifier(35, along))
    assert biaxial_modifier(35, 35, along, across) == pytest.approx(1.25)
