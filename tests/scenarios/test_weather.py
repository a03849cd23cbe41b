from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from heliofmu.components import InputError
from heliofmu.scenarios.weather import Exposure, open_weather
from heliofmu.scenarios.weather.signals import Sky
from heliofmu.scenarios.weather.sun import Site, sun_direction

TMY3 = Path(pvlib.__file__).with_name("data") / "723170TYA.CSV"


def read(path):
    return open_weather({"file": str(path)}, Path())


def in_plane(weather, plane=(40, 180), sky=Sky.PEREZ):
    """Hourly means of the irradiance."""
    exposure = Exposure()
    exposure.sky = sky
    parts = (weather.series(name, plane, exposure).values for name in ("beam_irradiance", "diffuse_irradiance"))
    return sum(parts).reshape(8760, -1).mean(axis=1)


def rewritten(source, path, edit):
    """A copy of an EPW file, each line's cells having gone through `edit` with the line's number."""
    lines = [line.split(",") for line in source.read_text(encoding="latin-1").splitlines()]
    for number, cells in enumerate(lines):
        edit(number, cells)
    path.write_text("\n".join(map(",".join, lines)) + "\n", encoding="latin-1")
    return path


@pytest.mark.parametrize("site", [Site(39.7, -105.2, -7), Site(-33.9, 151.2, 10), Site(69.6, 19, 1)])
def test_sun_matches_nrels_algorithm(site):
    times = np.arange(0, 365 * 86400, 37_123.0)
    stamps = pd.Timestamp("2022-01-01", tz="UTC") + pd.to_timedelta(times - site.utc_offset * 3600, "s")
    exact = pvlib.solarposition.get_solarposition(stamps, site.latitude, site.longitude)
    zenith, azimuth = np.radians(exact.zenith), np.radians(exact.azimuth)
    expected = np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)
    np.testing.assert_allclose(sun_direction(site, times), expected, atol=2e-4)


@pytest.mark.parametrize(("sky", "model"), [(Sky.PEREZ, "perez"), (Sky.HDKR, "reindl"), (Sky.ISOTROPIC, "isotropic")])
@pytest.mark.parametrize("plane", [(40, 180), (60, 100)])
def test_plane_irradiance_matches_pvlib_at_mid_hour(epw, sky, model, plane):
    rows, site = pvlib.iotools.read_epw(epw["Chicago"], coerce_year=2022)
    rows.index += pd.Timedelta("30min")
    sun = pvlib.solarposition.get_solarposition(rows.index, site["latitude"], site["longitude"])
    expected = pvlib.irradiance.get_total_irradiance(
        *plane, sun.zenith, sun.azimuth, rows.dni, rows.ghi, rows.dhi, pvlib.irradiance.get_extra_radiation(rows.index),
        albedo=0.2, model=model,
    ).poa_global.fillna(0).to_numpy()  # fmt: skip
    ours, high = in_plane(read(epw["Chicago"]), plane, sky), sun.zenith.to_numpy() < 75
    assert ours[high].sum() == pytest.approx(expected[high].sum(), rel=0.005)
    assert np.sqrt(np.mean((ours - expected)[high] ** 2)) < 5


def test_one_site_as_epw_and_as_tmy3_has_the_same_irradiance(epw, tmp_path):
    rows, site = pvlib.iotools.read_tmy3(TMY3, map_variables=True)
    table = rows[["temp_air", "ghi", "dni", "dhi"]].to_numpy().astype(str)

    def edit(number, cells):
        if number == 0:
            cells[6:9] = (str(site[key]) for key in ("latitude", "longitude", "TZ"))
        elif number >= 8:
            cells[6], cells[13], cells[14], cells[15] = table[number - 8]

    np.testing.assert_allclose(in_plane(read(rewritten(epw["Golden"], tmp_path / "a.epw", edit))), in_plane(read(TMY3)))


def test_east_peaks_in_the_morning_and_west_in_the_afternoon():
    east, west = (in_plane(read(TMY3), (60, bearing)).reshape(365, 24).sum(axis=0).argmax() for bearing in (90, 270))
    assert east < 11 < 13 < west


def test_north_facing_wins_at_a_southern_site(epw, tmp_path):
    def edit(number, cells):
        if number == 0:
            cells[6] = f"-{cells[6]}"

    weather = read(rewritten(epw["Golden"], tmp_path / "a.epw", edit))
    assert in_plane(weather, (40, 0)).sum() > 1.5 * in_plane(weather, (40, 180)).sum()


def test_a_short_gap_is_filled_and_reported_and_a_long_one_refused(epw, tmp_path):
    def missing(hours):
        def edit(number, cells):
            if 1000 <= number < 1000 + hours:
                cells[6] = "99.9"

        return rewritten(epw["Golden"], tmp_path / "a.epw", edit)

    weather = read(missing(3))
    assert weather.series("air_temperature", (0, 180), Exposure()).values.max() < 45
    assert any("3 missing values of air temperature" in warning for warning in weather.warnings)
    with pytest.raises(InputError, match=r"air temperature is missing .* for 30 hours from 11 Feb"):
        read(missing(30))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1"])
def test_encoding_and_line_ends_do_not_matter(epw, tmp_path, encoding):
    text = epw["Golden"].read_text(encoding="latin-1").replace("Golden", "Sète")
    (tmp_path / "http.epw").write_text(text, encoding=encoding, newline="\r\n")
    np.testing.assert_array_equal(in_plane(read(tmp_path / "http.epw")), in_plane(read(epw["Golden"])))


def test_a_leap_day_is_dropped(epw, tmp_path):
    lines = epw["Golden"].read_text(encoding="latin-1").splitlines()
    lines[8:] = [f"2020,{line.partition(',')[2]}" for line in lines[8:]]
    end = 8 + 59 * 24
    lines[end:end] = [line.replace("2020,2,28,", "2020,2,29,") for line in lines[end - 24 : end]]
    (tmp_path / "a.epw").write_text("\n".join(lines))
    np.testing.assert_array_equal(in_plane(read(tmp_path / "a.epw")), in_plane(read(epw["Golden"])))


def test_a_truncated_file_is_refused(epw, tmp_path):
    (tmp_path / "a.epw").write_text("\n".join(epw["Golden"].read_text(encoding="latin-1").splitlines()[:4000]))
    with pytest.raises(InputError, match=r"a\.epw: "):
        read(tmp_path / "a.epw")
