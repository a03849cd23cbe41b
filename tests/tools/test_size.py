import json
import math
from dataclasses import fields
from pathlib import Path

import pytest
from heliofmu.components import HeatExchanger
from heliofmu.tools.sizing import Brief, PlateRating, VesselBrief, expansion_vessel, size
from support import stream


def building(**keys):
    return size(Brief(**{"dwellings": 40} | keys)).building


def test_forty_dwellings_get_the_booklets_pump_switch_and_coil():
    flats, litres_a_minute = building(), 6.1 * 40**0.503
    assert flats.pump_flow_m3_h == pytest.approx(0.06 * litres_a_minute)
    assert flats.flow_switch_m3_h == pytest.approx(0.05 * flats.pump_flow_m3_h)
    assert flats.coil_area_m2 == pytest.approx(0.3 * litres_a_minute)
    assert flats.schemes["immersed"].exchanger.ua_w_k == pytest.approx(1160 * flats.pump_flow_m3_h * math.log(8))


@pytest.mark.parametrize(("scheme", "source", "hot"), [("clock", 50, 45), ("integrated-backup", 70, 60), ("", 70, 60)])
def test_a_sized_plate_gives_its_design_temperature_when_simulated(scheme, source, hot):
    flats = building(cold_temperature=14, loop_flow_l_h=600)
    plate = flats.schemes[scheme].exchanger if scheme else flats.loop_exchanger
    flow, water = plate.flow_m3_h / 3.6, {"specific_heat": 1.16 * 3600}
    inputs = stream("hot_inlet", flow, source) | stream("cold_inlet", flow, 14 if scheme else 50)
    outputs = HeatExchanger(ua=plate.ua_w_k, hot_fluid=water, cold_fluid=water).step(1, inputs)
    assert (outputs.cold_outlet.temperature, outputs.heat_flow) == pytest.approx((hot, 1000 * plate.power_kw))


def test_an_undersized_field_reduces_only_the_preheating_plate():
    full, half = building().schemes, building(area_m2=30, nominal_area_m2=60).schemes
    shares = [half[name].exchanger.power_kw / full[name].exchanger.power_kw for name in full]
    assert shares == pytest.approx([1, 0.5, 0.5, 0.5, 1, 1, 1])


@pytest.mark.parametrize(
    ("keys", "volume"),
    [({}, 4000), ({"area_m2": 70}, 4000), ({"area_m2": 40}, 2800), ({"area_m2": 70, "region": "north"}, 3500)],
)
def test_the_store_is_a_days_water_within_the_range_of_the_area(keys, volume):
    assert building(**keys).store_volume_l == volume


@pytest.mark.parametrize(
    ("keys", "scheme", "suits"),
    [
        ({"store_volume_l": 2000}, "immersed", "yes"),
        ({"store_volume_l": 2001}, "immersed", "if"),
        ({"store_volume_l": 3000}, "immersed", "no"),
        ({"store_volume_l": 2000, "draws": "large"}, "immersed", "no"),
        ({}, "flow-switch", "no"),
        ({"draws": "large", "pipe_length_m": 10}, "flow-switch", "yes"),
        ({"draws": "large", "pipe_length_m": 11}, "flow-switch", "no"),
        ({"draws": "scheduled"}, "clock", "yes"),
        ({"draws": "scheduled", "low_flow": True}, "clock", "no"),
        ({"draws": "large"}, "variable-flow", "yes"),
        ({"area_m2": 30, "nominal_area_m2": 60}, "loop-reheat", "no"),
    ],
)
def test_schemes_suit_as_in_table_3(keys, scheme, suits):
    assert building(**keys).schemes[scheme].suits == suits


def test_the_expansion_table_is_interpolated():
    assert expansion_vessel(1000, 95, 2, 3).useful_volume_l == pytest.approx(39.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"dwellings": 10}, "more than 10 dwellings"),
        ({"beds": 80}, "the rule for dwellings"),
        ({"dwellings": 40, "fixtures": 1}, "more than 5 fixtures"),
        ({"dwellings": 40, "area_m2": 20}, "if the field is undersized"),
        ({"dwellings": 40, "area_m2": 100, "store_volume_l": 4000}, "outside the usual 50 to 70"),
        ({"vessel": {"volume_l": 500, "max_temperature": 120}}, "tabulated from 70 to 110"),
        ({"dwellings": 40, "coil": {"flow_m3_h": 3, "source_temperature": 60}}, "takes 2 of them"),
    ],
)
def test_a_rule_out_of_its_range_is_warned_of(keys, message):
    (warning,) = size(Brief.parse(keys)).warnings
    assert message in warning


def test_a_file_and_options_give_the_same_design(cli):
    Path("flats.toml").write_text('format = 1\ndwellings = 40\n[vessel]\nvolume_l = "2 m3"\n')
    from_file = json.loads(cli("size", "flats.toml", "--json").out)
    assert from_file == json.loads(cli("size", "--dwellings", 40, "--set", "vessel.volume_l=2000", "--json").out)
    assert all(figure in cli("size", "flats.toml").out for figure in ("3.01", "6.34", "266.4"))
    assert "give the number of fixtures" in cli("size", "--beds", 80).out


def test_the_help_names_every_key(cli):
    text = cli("size", "--help").out.replace("-", "_")
    assert [
        item.name for table in (Brief, VesselBrief, PlateRating) for item in fields(table) if item.name not in text
    ] == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("", "give dwellings; or beds"),
        ("dwellings=40 beds=3", "are alternatives"),
        ("dwellings=0", "out of range"),
        ("dwellings=40 vessel.static_height_m=17", "must be set above 3.00 bar"),
        ("dwellings=40 nominal_area_m2=60", "of no use without area_m2"),
        ("vessel.volume_l=500 draws=large", "draws is of no use"),
        ("coil.power_kw=40 coil.source_temperature=45", "must lie between"),
        ("plate.power_kw=45 plate.source_temperature=90 plate.primary_flow_m3_h=0.4", "must be above 0.485"),
    ],
)
def test_a_bad_brief_is_refused_by_name(cli, settings, message):
    outcome = cli("size", *(f"--set={setting}" for setting in settings.split()))
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
