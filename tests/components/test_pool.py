import pytest
from heliofmu.components import InputError, Pool, PriorityRegulator
from heliofmu.components.loads.pool import LOSSES, evaporation, vapour_pressure
from iapws import IAPWS97
from scipy.integrate import solve_ivp
from support import settle, stream, varied_inputs


def losses(outputs):
    return sum(getattr(outputs, name) for name in LOSSES)


@pytest.mark.parametrize("temperature", [5, 20, 28, 40])
def test_the_vapour_pressure_matches_iapws(temperature):
    assert vapour_pressure(temperature) == pytest.approx(IAPWS97(T=temperature + 273.15, x=0).P * 1e6, rel=3e-3)


def test_evaporation_matches_carriers_equation_in_its_own_units():
    inches_of_mercury = (vapour_pressure(28) - vapour_pressure(19)) / 3386.39
    btu_per_hour_and_square_foot = (95 + 0.425 * 100) * inches_of_mercury
    assert evaporation(28, 19, 0.508) == pytest.approx(3.15459 * btu_per_hour_and_square_foot, rel=0.01)


def test_the_backup_holds_the_set_point_and_gives_only_what_the_circuit_does_not():
    alone, helped = settle(Pool(), {}), settle(Pool(), stream("inlet", 1, 33))
    assert alone.temperature == helped.temperature == pytest.approx(28)
    assert alone.backup_heat_flow == pytest.approx(alone.demand) == pytest.approx(losses(alone))
    assert helped.backup_heat_flow == pytest.approx(alone.demand - 4182 * 5)
    assert alone.make_up_flow == pytest.approx(8000 / 86400 + alone.evaporation_loss / 2.435e6)
    assert Pool().step(0).backup_heat_flow == pytest.approx(alone.demand)


def test_a_weak_backup_leaves_demand_unmet():
    out = settle(Pool(backup_power="20 kW", volume=20), {}, 200)
    assert out.temperature < 26
    assert out.unmet == pytest.approx(out.demand - 20_000)


def test_an_unheated_pool_cools_as_an_adaptive_integration_does():
    values = {"backup_power": 0, "volume": 100, "air_temperature": 10, "dew_point": 5, "air_speed": 2}

    def cooling(time, temperature):
        return -losses(Pool(values, initial_temperature=temperature[0]).step(0)) / (100 * 1000 * 4182)

    exact = solve_ivp(cooling, (0, 6 * 3600), [28], rtol=1e-8).y[0, -1]
    assert exact < 20
    assert settle(Pool(values), {}, 6).temperature == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("volume", [16, 500])
def test_the_pools_balance_closes(volume):
    pool = Pool(volume=volume, ground_conductance=300)
    stored = pool.step(0).stored_heat
    for dt, inputs in varied_inputs(pool, 60):
        out = pool.step(dt, inputs)
        gains = out.heat_flow + out.backup_heat_flow + out.absorbed_sunlight
        assert (out.stored_heat - stored) / dt == pytest.approx(gains - losses(out), abs=1e-3)
        stored = out.stored_heat


@pytest.mark.parametrize("excess", [1e-11, 9e-11, 16])
def test_the_balance_closes_when_the_ground_dictates_the_temperature(excess):
    pool = Pool(ground_conductance=1e8, backup_power=0, volume=16, air_temperature=12, dew_point=12)
    pool = pool.with_values({"initial_temperature": 12 + excess})
    stored = pool.step(0).stored_heat
    out = pool.step(3600)
    assert (out.stored_heat - stored) / 3600 == pytest.approx(-losses(out), abs=1e-5)


def test_the_water_follows_an_overwhelming_flow_however_cold():
    out = settle(Pool(backup_power=0), stream("inlet", 1e6, -273), 3)
    assert out.temperature == pytest.approx(-273, abs=0.01)


def test_a_volume_that_cannot_fill_the_area_is_refused():
    with pytest.raises(InputError, match="depth"):
        Pool(volume="500 L")


def test_the_second_load_is_served_only_while_the_first_does_not_call():
    regulator = PriorityRegulator(first={"max_temperature": 60}, second={"on_difference": 2, "off_difference": 1})
    story = [
        (25, 20, (0, 0)),  # too cool for either
        (26, 20, (1, 0)),
        (35, 32, (1, 0)),  # both call, the first within its hysteresis
        (35, 34, (0, 1)),
        (35, 30, (0, 1)),  # the first waits for its on_difference
        (70, 59, (1, 0)),
        (70, 60, (0, 1)),  # the first is satisfied
        (28.5, 60, (0, 0)),
    ]
    for hot, first, served in story:
        out = regulator.step(60, hot_temperature=hot, first_temperature=first, second_temperature=28)
        assert (out.first_signal, out.second_signal, out.signal) == (*served, max(served))


def test_a_first_load_that_is_disabled_gives_way():
    out = PriorityRegulator().step(60, hot_temperature=50, first_enable=0)
    assert (out.first_signal, out.second_signal) == (0, 1)
    with pytest.raises(InputError, match="off_difference"):
        PriorityRegulator(second={"off_difference": 9})
