import shutil

import numpy as np
import pytest
from heliofmu.components import InputError
from heliofmu.scenarios import Scenario, load


def drawn(folder, duration="2 h", interval=1800, **keys):
    """Litres in each interval, as a draw that follows a file takes them."""
    scenario = Scenario(folder=folder)
    scenario.add("draw", "HotWaterDraw", daily_volume=0, mains_temperature=10, extra_flow=keys)
    scenario.add("tank", "StratifiedTank", nodes=1)
    scenario.circuit("water", "draw > tank.port_1 > draw")
    results = scenario.run(
        min(interval, 3600), {"simulation.duration": duration, "simulation.output_interval": interval}
    )
    return results.columns["draw.outlet.mass_flow"] * interval, results.summary["warnings"]


@pytest.mark.parametrize("name", ["dhwcalc_200L_15min_4cat", "dhwcalc_200L_60min_1cat"])
def test_a_dhwcalc_profile_draws_its_200_litres_a_day_with_or_without_its_log(reference, tmp_path, name):
    source = reference / "formats" / f"{name}.txt"
    expected = np.loadtxt(source).reshape(8760, -1).mean(axis=1)
    for path in (source, shutil.copy(source, tmp_path)):
        litres, _ = drawn(tmp_path, "365 d", 3600, file=str(path))
        np.testing.assert_allclose(litres, expected, atol=1e-9)
        assert litres.sum() / 365 == pytest.approx(200, rel=0.005)


def test_a_profile_that_its_log_belies_is_refused(tmp_path):
    (tmp_path / "a.txt").write_text("60\n" * 100)
    with pytest.raises(InputError, match="100 rows have no time, and do not make a year; give their step"):
        drawn(tmp_path, file="a.txt")
    assert drawn(tmp_path, file="a.txt", step="6 min", scale=2)[0] == pytest.approx([60] * 4)
    (tmp_path / "a_log.txt").write_text("Total duration: 365 days\nTime step duration: 6 min\n")
    with pytest.raises(InputError, match=r"100 rows, but a_log\.txt says 365 days"):
        drawn(tmp_path, file="a.txt")


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("time,flow [kg/s]\n3600,0.01\n7200,0.02\n", {}),
        ("time,other,flow\n3600,1,36\n7200,1,72\n", {"column": "Flow", "unit": "L/h"}),
        ("Date;Volume (L)\n01/01/2023 01:00;36,0\n01/01/2023 02:00;72,0\n", {}),
        ("time,flow_l_h\n0,36\n3600,72\n", {"stamp": "start"}),
        ("time,flow_l_h\n600,36\n1200,36\n3600,36\n7200,72\n", {}),
        (" TIME\tm\n HR\tkg/hr\n +0.0E+00\t0\n +1.0E+00\t36\n +2.0E+00\t72\n", {}),
    ],
)
def test_a_draw_follows_a_column(tmp_path, content, keys):
    (tmp_path / "a.csv").write_text(content)
    assert drawn(tmp_path, file="a.csv", **keys)[0] == pytest.approx([18, 18, 36, 36])


def test_one_day_of_hours_from_midnight_repeats(tmp_path):
    (tmp_path / "a.csv").write_text("heure;débit (L/h)\n" + "".join(f"{hour:02}:00;{hour}\n" for hour in range(24)))
    litres, warnings = drawn(tmp_path, "2 d", 3600, file="a.csv")
    assert litres == pytest.approx([*range(24)] * 2)
    assert any("is repeated" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("time,m\n1800,1\n3600,1\n", {}, "its values cover 0 to 3600 s"),
        ("time,m\n3600,1\n7200,-1\n", {}, "line 3, column m: -1 is out of range"),
        ("time,m\n3600,1\n7200,\n10800,1\n", {}, "line 3, column m: the cell is empty"),
        ("time,m [W]\n3600,1\n7200,1\n", {}, "'W' cannot be converted to kg/s"),
        ("time,m,n\n3600,1,1\n7200,1,1\n", {}, "say which column"),
        ("time,m\n3600,1\n7200,1\n", {"colum": "m"}, "did you mean 'column'"),
        ("time,m\n" + "".join(f"{hour * 3600},1\n" for hour in (1, 2, 3, 4, 50, 51, 52)), {}, "no rows for 45 hours"),
    ],
)
def test_a_faulty_series_is_refused(tmp_path, content, keys, message):
    (tmp_path / "a.csv").write_text(content)
    with pytest.raises(InputError, match=f"draw.extra_flow: .*{message}"):
        drawn(tmp_path, file="a.csv", **keys)


def test_any_input_follows_a_file_that_is_read_again_when_it_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = {"simulation.duration": "2 h", "draw.mains_temperature": {"file": "cold.csv"}}
    for kelvin in (283.15, 285.1):
        (tmp_path / "cold.csv").write_text(f"time,T [K]\n3600,{kelvin}\n7200,{kelvin}\n")
        columns = load("benchmark-dhw", overrides=settings).run(3600).columns
        assert columns["draw.outlet.temperature"] == pytest.approx([kelvin - 273.15] * 2)
