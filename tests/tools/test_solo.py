import json
import random
import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from heliofmu.components import InputError
from heliofmu.tools.solo import EXAMPLE, Collectors, Project, cooling_constant, load_project, plane_irradiation, solve
from printed_solo import printed_solo

CASE_A = EXAMPLE.read_text(encoding="utf-8")
ENERGIES = ["need_kwh", "loop_kwh", "solar_kwh", "primary_kwh"]
SCHEMES = ["external-pumped", "immersed-pumped", "direct-pumped", "immersed-thermosiphon", "direct-thermosiphon"]
FLATS = [
    {"tanks": 10, "solar_volume_l": 50, "cooling_constant_wh_l_k_day": 0.3, "exchanger_w_k": 200},
    {"tanks": 10, "solar_volume_l": 150, "cooling_constant_wh_l_k_day": 0.1, "exchanger_w_k": 400},
]


def case_a(**tables):
    keys = tomllib.loads(CASE_A)
    del keys["format"]
    return Project.parse(keys | tables)


def changed(overrides):
    return solve(load_project(EXAMPLE, overrides=overrides))


def random_keys(seed):
    """Any mix of options, at any latitude, with some months closed and some sunless."""
    chance = random.Random(seed)
    between, pick = chance.uniform, chance.choice

    def months(low, high, zeros=0):
        return [between(low, high) * (chance.random() >= zeros) for _ in range(12)]

    def seasonal(low, high, zeros=0):
        return pick([between(low, high), months(low, high, zeros)])

    def maybe(**keys):
        return pick([{}, keys])

    area = between(2, 200)
    rating = pick([{"eta0": between(0.5, 0.85), "a1": between(1, 6), "a2": between(0, 0.03)}, {"b": 0.75, "k": 4.4}])
    tanks = {"tanks": pick([1, 3]), "tank_volume_l": area * between(15, 90), "insulation_cm": between(0, 15)}
    stores = [
        tanks | {"insulation_w_m_k": 0.035},
        {"volume_l": area * 60, "cooling_constant_wh_l_k_day": between(0, 1)},
    ]
    loops = [{"model": name} for name in ("none", "good", "average", "poor")]
    loops += [{"model": "length", "length_m": 90, "loss_w_m_k": 0.3}, {"model": "flow", "flow_l_h": 300, "drop_k": 5}]
    circuit = maybe(exchanger_w_k=area * between(20, 300)) | maybe(flow_m3_h=area * between(0.01, 0.1))
    return {
        "defaults": pick(["solo2018", "solo2018", "classic"]),
        "site": {
            "latitude": between(-75, 75),
            "air_temperature": months(-15, 30),
            "plane_irradiation_kwh_m2_day": months(0.05, 7.5, 0.1),
        },
        "collectors": {"area_m2": area, "tilt": between(0, 90), "azimuth": between(0, 360), **rating},
        "primary": {"scheme": pick(SCHEMES)}
        | maybe(exchanger_w_m2_k=between(20, 200))
        | maybe(pipe_length_m=between(0, 3) * area, pipe_loss_w_m_k=0.3),
        "store": pick(stores)
        | {"max_temperature": between(65, 95), "room_temperature": pick(["outdoor", seasonal(5, 25)])},
        "demand": {
            "daily_volume_l": seasonal(area, 150 * area, 0.15),
            "hot_temperature": seasonal(50, 65),
            "cold_temperature": pick(["esm2", "esm2+3", seasonal(3, 25)]),
            **maybe(distributed_temperature=seasonal(38, 50)),
        },
        "loop": pick(loops) | {"solar_gains": pick([True, False])},
        **maybe(technical_water=circuit | maybe(length_m=between(0, 300)) | maybe(loss_w_m_k=0.5)),
    }


def test_every_mix_of_options_follows_the_printed_algorithm():
    for keys in map(random_keys, range(500)):
        monthly = solve(Project.parse(keys)).summary["monthly"]
        ours = np.array([monthly[name] for name in ENERGIES]).T
        assert ours == pytest.approx(np.array(list(printed_solo(keys))), rel=1e-7, abs=1e-7), keys


def test_case_a_has_the_worked_constants():
    solution = solve(case_a())
    plant = solution.plant
    assert (plant.b, plant.k, plant.loss_m2) == pytest.approx((0.814, 4.55, 5.175))
    assert (plant.transfer_efficiency, plant.cooling_constant) == pytest.approx((0.80513, 0.047906), rel=2e-5)
    assert solution.needs.loop_conductance == pytest.approx(54)
    assert solution.needs.cold[0] == pytest.approx(7.52, abs=0.005)
    assert solution.incidence_factor[0] == pytest.approx(0.9804, abs=5e-5)


def test_small_tanks_cool_in_the_ratio_of_the_pvt_thesis():
    assert cooling_constant(200, 5, 0.04) / cooling_constant(300, 5, 0.04) == pytest.approx(1.219, abs=0.002)


def test_sampling_at_ten_makes_east_beat_west():
    east, west = (changed({"collectors.azimuth": azimuth}).solar_kwh.sum() for azimuth in (135, 225))
    assert east / west - 1 == pytest.approx(0.045, abs=0.002)


def test_closed_and_sunless_months_give_nothing_but_keep_their_loop_losses():
    months = {
        "demand.daily_volume_l": [0] + [2000] * 11,
        "demand.hot_temperature": [0] + [60] * 11,
        "site.plane_irradiation_kwh_m2_day": [4, 0] + [4] * 10,
        "technical_water.length_m": 100,
    }
    monthly = changed(months).summary["monthly"]
    assert [monthly[name][:2] for name in ("solar_kwh", "primary_kwh", "coverage", "saving")] == [[0, 0]] * 4
    assert min(monthly["loop_kwh"]) > 1000


def test_individual_tanks_are_their_equivalent_store():
    room = {"room_temperature": 20}
    flats = solve(case_a(store={"individual": FLATS, **room}, primary={"scheme": "immersed-pumped"}))
    store = {"volume_l": 2000, "cooling_constant_wh_l_k_day": 0.15, **room}
    whole = solve(case_a(store=store, primary={"scheme": "immersed-pumped", "exchanger_w_m2_k": 150}))
    assert flats.primary_kwh == pytest.approx(whole.primary_kwh)
    assert "too low for individual tanks" in flats.warnings[0]
    with pytest.raises(InputError, match="solar_gains must be false"):
        case_a(store={"individual": FLATS, **room}, loop={"model": "good", "solar_gains": True})


def test_a_weather_file_gives_the_irradiation_of_pvlib_and_the_horizontal_route_is_near_it(epw, tmp_path):
    (tmp_path / "site.epw").write_bytes(epw["Chicago"].read_bytes())
    site = CASE_A[CASE_A.index("latitude") : CASE_A.index("[collectors]")]
    (tmp_path / "a.toml").write_text(CASE_A.replace(site, 'weather = "site.epw"\n'))
    climate = solve(load_project(tmp_path / "a.toml")).climate
    rows, header = pvlib.iotools.read_epw(epw["Chicago"], coerce_year=2022)
    sun = pvlib.solarposition.get_solarposition(rows.index + pd.Timedelta("30min"), 41.98, -87.92).set_axis(rows.index)
    rows["plane"] = pvlib.irradiance.get_total_irradiance(
        45, 180, sun.zenith, sun.azimuth, rows.dni, rows.ghi, rows.dhi,
        pvlib.irradiance.get_extra_radiation(rows.index), albedo=0.2, model="perez",
    ).poa_global.fillna(0)  # fmt: skip
    means = rows[["plane", "ghi", "temp_air"]].groupby(rows.index.month).mean()
    assert climate.latitude == header["latitude"]
    assert climate.air_temperature == pytest.approx(means.temp_air.to_numpy(), abs=0.05)
    assert climate.irradiation == pytest.approx(means.plane.to_numpy() * 0.024, rel=0.015)
    site = {"latitude": 41.98, "air_temperature": 10, "horizontal_irradiation_kwh_m2_day": means.ghi.to_numpy() * 0.024}
    assert solve(case_a(site=site)).climate.irradiation.sum() == pytest.approx(climate.irradiation.sum(), rel=0.03)


def test_a_weather_file_without_a_place_takes_the_options_that_its_error_advises(cli, reference):
    site = CASE_A[CASE_A.index("latitude") : CASE_A.index("[collectors]")]
    Path("a.toml").write_text(CASE_A.replace(site, f"weather = '{reference / 'weather/rt2012_h1c.csv'}'\n"))
    assert "--set site.weather.latitude=" in cli("solo", "a.toml").err
    place = [f"--set=site.weather.{key}" for key in ("latitude=46.3", "longitude=4.8", "utc_offset=1")]
    assert cli("solo", "a.toml", *place).status == 0


@pytest.mark.parametrize("latitude", [-90, -45, 0, 45, 70, 90])
def test_a_level_plane_gets_the_horizontal_irradiation(latitude):
    horizontal = np.linspace(0, 0.2, 12) if abs(latitude) > 50 else np.linspace(1, 2.5, 12)
    assert plane_irradiation(horizontal, latitude, 0, 77) == pytest.approx(horizontal)


def test_north_facing_wins_in_the_south():
    north, south = (plane_irradiation(np.full(12, 3.0), -35, 35, azimuth) for azimuth in (0, 180))
    assert north[5] > 3 > south[5]


def test_tables_built_in_python_are_checked_like_files():
    project = replace(case_a(), collectors=Collectors(area_m2=40, tilt=45, azimuth=180, b=0.814, k=4.55))
    assert solve(project).solar_kwh == pytest.approx(solve(case_a()).solar_kwh)
    with pytest.raises(InputError, match="tilt: 100 is out of range"):
        replace(project.collectors, tilt=100)


def test_the_command_prints_json_and_writes_its_files(cli):
    assert cli("solo", "a.toml", "--new").status == 0
    assert cli("solo", "a.toml", "--new").status == 2
    outcome = cli("solo", "a.toml", "--json", "--out", "out", "--set", "description=<script>")
    summary = json.loads(outcome.out)
    assert outcome.err == ""
    assert list(summary) == ["annual", "monthly"]
    assert list(summary["annual"]) == list(summary["monthly"]) == [*ENERGIES, "coverage", "saving"]
    assert pd.read_csv("out/monthly.csv")["solar_kwh"].tolist() == pytest.approx(summary["monthly"]["solar_kwh"])
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "24,484" in report
    assert "&lt;script&gt;" in report
    assert re.search(r"Year +40,605 +18,437 +24,484 +25,287 +60.3% +41.5%", cli("solo", "a.toml").out)
    assert json.loads(cli("solo", "a.toml", "--json", "--classic").out)["annual"]["solar_kwh"] < 24_000


def test_solo_compiles_nothing_and_imports_nothing_heavy():
    code = "import sys; from heliofmu.tools.solo import *; solve(load_project(EXAMPLE)); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numba", "pandas", "pvlib", "matplotlib", "pint", "scipy"} & set(modules)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"# Résidence\n{text}".encode("cp1252"),
        lambda text: text.replace('"esm2"', '"ESM2 "').replace("_l = 2000", '_l = "2 m3"').encode(),
        lambda text: text.replace("insulation_w_m_k = 0.04", 'insulation = "Rock-wool"').encode(),
    ],
)
def test_a_project_survives_how_it_is_saved_and_typed(tmp_path, save):
    (tmp_path / "a.toml").write_bytes(save(CASE_A))
    assert solve(load_project(tmp_path / "a.toml")).solar_kwh == pytest.approx(solve(case_a()).solar_kwh)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format = 2 is not one"),
        ("[loop]", "[lop]", "unknown key 'lop'; did you mean 'loop'"),
        ("area_m2", "area", "collectors: area_m2 is missing"),
        ("area_m2 = 40", "area_m2 = nan", "not a finite number"),
        ("azimuth = 180", "azimuth = -45", "valid: 0 to 360"),
        ("a2 = 0.015", "", "a2 is missing; it goes with eta0"),
        ("a2 = 0.015", "a2 = 0.015\nk = 4", "eta0 and k are alternatives"),
        ("[1.8, 2.8, 4.0", "[1,8, 2,8, 4,0", "decimals take a point"),
        ("[1.8,", "[1800,", "month 1: 1800 is out of range"),
        ("latitude = 45", 'latitude = 45\nweather = "site.epw"', "and weather are alternatives"),
        ("\nplane_irradiation_kwh_m2_day = [1.8", "\nhorizontal_irradiation_kwh_m2_day = [9", "top of the atmosphere"),
        ("tanks = 1", "tanks = 1\nvolume_l = 500", "tank_volume_l and volume_l are alternatives"),
        ("max_temperature = 80", "max_temperature = 50", "must be at most store.max_temperature"),
        ("hot_temperature = 60", "hot_temperature = 60\ndistributed_temperature = 65", "at most hot_temperature"),
        ("hot_temperature = 60", "hot_temperature = 15", "is 15 degC in Jun, but must be above cold_temperature"),
        ('model = "average"', 'model = "length"', "length_m is missing"),
        ('model = "average"', 'model = "good"\ndrop_k = 5', 'drop_k goes with model = "flow"'),
        ("solar_gains = false", 'solar_gains = "no"', "not true or false"),
        ('scheme = "external-pumped"', "pipe_length_m = 50", "pipe_loss_w_m_k is missing"),
        ('"external-pumped"', '"direct-thermosiphon"\npipe_length_m = 900\npipe_loss_w_m_k = 1', "transfer efficiency"),
    ],
)
def test_a_bad_project_is_refused_by_name(cli, old, new, message):
    Path("a.toml").write_text(CASE_A.replace(old, new, 1))
    outcome = cli("solo", "a.toml", "--json", "--out", "out")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: a.toml: ")
    assert message in outcome.err
    assert not Path("out").exists()


def test_faults_in_several_tables_come_at_once():
    with pytest.raises(InputError) as error:
        changed({"collectors.tilt": 100, "store.tank": 2, "loop.model": "bad"})
    assert len(error.value.problems) == 3


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"primary.scheme": "direct-pumped", "primary.exchanger_w_m2_k": 80}, "exchanger_w_m2_k is not used"),
        ({"loop.model": "none", "loop.solar_gains": True}, "solar_gains has no effect"),
        ({"collectors.azimuth": 0}, "faces away from the equator"),
        ({"collectors.azimuth": 0, "site.latitude": -45}, "the seasons of air_temperature"),
        ({"store.tank_volume_l": 2}, "check the units"),
        ({"store.insulation_cm": 0.1}, "in centimetres"),
        ({"demand.daily_volume_l": 2}, "in litres"),
        ({"primary.scheme": "direct-thermosiphon", "technical_water.length_m": 5}, "pumped schemes only"),
    ],
)
def test_unused_keys_and_likely_slips_are_warned_of(overrides, message):
    (warning,) = changed(overrides).warnings
    assert message in warning
