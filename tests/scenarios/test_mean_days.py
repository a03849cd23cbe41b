from pathlib import Path

import numpy as np
import pytest
from heliofmu.components import InputError
from heliofmu.scenarios import load
from heliofmu.scenarios.weather import Exposure, open_weather
from heliofmu.scenarios.weather.mean_days import diffuse_share
from heliofmu.scenarios.weather.monthly_climate import outside_irradiation, stations, sunset_angles
from heliofmu.scenarios.weather.signals import Sky

OWN = {"latitude": 43, "irradiation_kwh_m2_day": 2, "min_temperature": 5, "max_temperature": 15}


def months(source, signal, plane=(0, 180), sky=Sky.PEREZ):
    """A row for each month's mean day."""
    exposure = Exposure()
    exposure.sky = sky
    weather = open_weather({"period": "twelve-days", **source}, Path())
    return weather.series(signal, plane, exposure).values.reshape(13, -1)[1:]


def in_plane(source, plane):
    return months(source, "beam_irradiance", plane) + months(source, "diffuse_irradiance", plane)


def test_the_sources_two_examples():
    may = months({"station": "Dakar-Yoff"}, "global_irradiance")[4]
    assert may.max() == pytest.approx(818, abs=0.5)
    assert np.flatnonzero(may)[[0, -1]].tolist() == [7 * 12, 19 * 12 - 1]
    february = months({"station": "Tambacounda"}, "air_temperature")[1]
    assert february[143:145].mean() == pytest.approx(33.9, abs=0.05)


@pytest.mark.parametrize("station", stations())
def test_a_horizontal_plane_gets_the_stations_irradiation(station):
    received = in_plane({"station": station}, (0, 180)).mean(axis=1) * 0.024
    assert received == pytest.approx(stations()[station]["irradiation_kwh_m2_day"], rel=1e-9)


def test_the_correlations_give_duffie_and_beckmans_figures():
    # Solar Engineering of Thermal Processes: Madison, at 43 degrees north, on 15 April and in June.
    assert outside_irradiation(43)[3] * 3.6 == pytest.approx(33.8, abs=0.15)
    assert diffuse_share(np.array(0.55), np.radians(113)) == pytest.approx(0.38, abs=0.005)


def test_the_beam_on_a_tilted_plane_follows_liu_and_jordans_ratio():
    # In winter, a plane tilted at the latitude sees the sun as the horizontal does at the equator, while it is up.
    declination, sunset, latitude = np.radians(-20.917), sunset_angles(43)[0], np.radians(43)
    ratio = np.sin(sunset) / (np.cos(latitude) * np.sin(sunset) + sunset * np.sin(latitude) * np.tan(declination))
    tilted, level = (months(OWN, "beam_irradiance", (tilt, 180))[0].sum() for tilt in (43, 0))
    assert tilted / level == pytest.approx(ratio, rel=0.02)


def test_east_peaks_in_the_morning_and_north_wins_in_the_south():
    east, west = (in_plane(OWN, (60, azimuth))[5] for azimuth in (90, 270))
    assert east.argmax() < 144 < west.argmax()
    assert east.sum() == pytest.approx(west.sum())
    south = OWN | {"latitude": -43}
    assert in_plane(south, (40, 0)).sum() > 1.3 * in_plane(south, (40, 180)).sum()


@pytest.mark.parametrize(
    ("given", "meant"),
    [("LINGUÈRE", "Linguere"), ("dakar yoff", "Dakar-Yoff"), ("Dakar", "Dakar-Yoff"), ("nioro-du-rip", "Nioro du Rip")],
)
def test_station_names_are_read_leniently(given, meant):
    assert open_weather({"station": given}, Path()).name == f"mean days of {meant}"


def test_a_stations_figures_can_be_changed():
    assert months({"station": "Podor", "wind_speed[2]": 9}, "wind_speed")[:3, 0].tolist() == [2.8, 9, 2.8]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"station": "Podorr"}, "did you mean 'Podor'"),
        ({"statoin": "Podor"}, "did you mean 'station'"),
        ({"station": "Podor", "file": "site.epw"}, "alternatives"),
        ({"latitude": 10}, "or else irradiation_kwh_m2_day, min_temperature"),
        (OWN | {"wind_speed": [1, 2]}, "weather.wind_speed: 2 values"),
        (OWN | {"irradiation_kwh_m2_day": 4681}, "out of range"),
        (OWN | {"irradiation_kwh_m2_day": 4}, "in Jan, Dec, it is more than reaches"),
        (OWN | {"max_temperature": 0}, "below min_temperature"),
        (OWN | {"sunrise_hour": 7}, "both sunrise_hour and sunset_hour"),
        (OWN | {"sunrise_hour": 19, "sunset_hour": 7}, "after sunrise_hour"),
    ],
)
def test_a_faulty_climate_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        open_weather(source, Path())


def test_any_scenario_runs_a_full_year_of_mean_days():
    results = load("solar-dhw").run(3600, {"weather.station": "Louga", "collector.tilt": 0})
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    expected = np.dot(days, stations()["Louga"]["irradiation_kwh_m2_day"])
    assert results.columns["collector.irradiance"].sum() / 1000 == pytest.approx(expected)
    assert results.summary["balance_error"] < 1e-6


def test_what_follows_the_calendar_is_warned_of_in_twelve_days():
    twelve = {"weather.station": "Louga", "weather.period": "twelve-days"}
    scenario = load("solar-dhw", overrides=twelve)
    assert not [text for text in scenario.run().summary["warnings"] if "calendar" in text]
    dated = {"draw.monthly_profile[7]": 0.5, "tank.ambient_temperature": list(range(12))}
    warned = [text.split(":")[0] for text in scenario.run(overrides=dated).summary["warnings"] if "calendar" in text]
    assert warned == ["tank.ambient_temperature", "draw"]
