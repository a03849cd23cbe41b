import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from fmpy import read_model_description
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu
from fmu_support import Hosted
from heliofmu.components import catalogue
from heliofmu.fmus.native import toolchain
from heliofmu.fmus.native.export import export_model
from heliofmu.fmus.native.model import Block, Model, component_model

AWKWARD = r""""quoted" <b>&amp; */ %s %n #r1# ??/ é\ """
BLOCKS = f"""
import math
from heliofmu.components.core import OK, Component, Kernels, Record, output, real

class Inputs(Record):
    x = real(1, "EUR", {AWKWARD!r} + "\\x01")

class Outputs(Record):
    time = output("1", "The logarithm of x")

def step(parameters, inputs, state, next_state, outputs, time, dt):
    outputs.time = math.log(inputs.x)
    return 7 if inputs.x > 100 else OK

class Logarithm(Component[Record, Inputs, Record, Outputs]):
    __doc__ = {AWKWARD!r}
    kernels = Kernels(step)
    failures = {{7: {AWKWARD!r}}}

class Plain(Logarithm):
    kernels = Kernels(step, compiled=False)
"""


@pytest.fixture
def blocks(tmp_path):
    (tmp_path / "blocks.py").write_text(BLOCKS, encoding="utf-8")
    (tmp_path / 'a "b" <c>.toml').write_text('format = 1\n[components.mine]\ntype = "blocks:Logarithm"\n')


def test_the_default_is_a_native_fmi_2_fmu(cli):
    assert cli("export", "StratifiedTank", "--set", "volume=500 L", "--out", "tank.fmu").status == 0
    description = read_model_description("tank.fmu")
    assert (description.fmiVersion, description.coSimulation.needsExecutionTool) == ("2.0", False)
    assert Hosted(Path("tank.fmu").absolute()).get(["volume"]) == pytest.approx([0.5])


def test_a_scenario_takes_weather_step_and_values(cli, epw):
    options = ["--weather", epw["Chicago"], "--step", "1 min", "--set", "tank.volume=0.4", "--fmi", 3]
    assert cli("export", "solar-dhw", *options, "--out", "system.fmu").status == 0
    page = zipfile.ZipFile("system.fmu").read("documentation/index.html").decode()
    assert "Chicago" in page and "steps of 60 s" in page
    assert Hosted(Path("system.fmu").absolute()).get(["tank.volume"]) == [0.4]


def test_the_same_inputs_give_the_same_file_in_another_process_with_an_empty_cache(native, tmp_path):
    command = [sys.executable, "-c", "from heliofmu.tools.cli import main; main()", "export", "Pump", "--out", "b.fmu"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"HELIOFMU_CACHE": str(tmp_path)}, check=True)
    assert (tmp_path / "b.fmu").read_bytes() == native("Pump").read_bytes()


def test_every_kernel_links_for_windows_and_macos(tmp_path):
    """One binary holds them all, since each link takes a while. It is never run."""
    model = component_model(catalogue()["Pump"]())
    blocks = tuple(Block(name, kind, 0, 0, 0, 0, 0) for name, kind in catalogue().items())
    export_model(
        Model(model.interface, model.start, blocks), tmp_path / "all.fmu", fmi=3, platforms=["windows", "macos"]
    )
    with zipfile.ZipFile(tmp_path / "all.fmu") as archive:
        magic = {name: archive.read(name)[:2] for name in archive.namelist() if name.startswith("binaries/")}
    assert magic.items() >= {
        ("binaries/x86_64-windows/Pump.dll", b"MZ"),
        ("binaries/x86_64-darwin/Pump.dylib", b"\xcf\xfa"),
        ("binaries/aarch64-darwin/Pump.dylib", b"\xcf\xfa"),
    }


def test_a_system_for_other_platforms_is_the_same_each_time_and_in_the_folders_of_fmi_2(cli):
    options = ["--set", "export.weather=host", "--platform", "windows", "--platform", "macos"]
    for name in ("a.fmu", "b.fmu"):
        assert cli("export", "solar-dhw", *options, "--out", name).status == 0
    assert Path("a.fmu").read_bytes() == Path("b.fmu").read_bytes()
    folders = {name.split("/")[1] for name in zipfile.ZipFile("a.fmu").namelist() if name.startswith("binaries/")}
    assert folders == {"linux64", "win64", "darwin64", "aarch64-darwin"}


def test_with_no_compiler_the_error_says_what_to_install(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setattr(toolchain, "find_spec", lambda name: None)
    outcome = cli("export", "Pump", "--platform", "windows", "--out", "pump.fmu")
    assert outcome.status == 2 and not Path("pump.fmu").exists()
    assert "install gcc or clang" in outcome.err and 'pip install "heliofmu[cross]"' in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Pump", "--fmi", 4], "--fmi"),
        (["Pump", "--runtime", "python", "--fmi", 1], "use --runtime native"),
        (["solar-dhw", "--runtime", "python"], "use --runtime native"),
        (["Pump", "--step", 60], "apply to a scenario"),
        (["Pump", "--set", "mass_flow=-1"], "out of range"),
        (["blocks:Plain"], "Plain: an imported FMU or an uncompiled block"),
        (['a "b" <c>.toml', "--set", "mine.type=blocks:Plain"], "mine: an imported FMU or an uncompiled block"),
    ],
)
def test_what_cannot_be_exported_is_refused_by_name(arguments, message, cli, blocks):
    outcome = cli("export", *arguments, "--out", "x.fmu")
    assert outcome.status == 2 and message in outcome.err
    assert not Path("x.fmu").exists()


@pytest.mark.parametrize("fmi", [1, 2, 3])
def test_a_users_text_stays_text_in_xml_html_c_and_the_log(fmi, cli, blocks):
    assert cli("export", "blocks:Logarithm", "--fmi", fmi, "--out", "x.fmu").status == 0
    assert validate_fmu("x.fmu") == []
    host = Hosted(Path("x.fmu").absolute())
    assert host.variables["x"].description == f"{AWKWARD} "
    with zipfile.ZipFile("x.fmu") as archive:
        page = archive.read(next(name for name in archive.namelist() if name.endswith(".html"))).decode()
    assert "<b>" not in page and "&lt;b&gt;&amp;amp;" in page
    with pytest.raises(FMICallException):
        host.step(60, {"x": 101})
    assert host.log == [f"Logarithm failed at 0 s: {AWKWARD if fmi == 3 else AWKWARD.replace('#', ' ')}"]


@pytest.mark.parametrize(("name", "prefix"), [("blocks:Logarithm", ""), ('a "b" <c>.toml', "mine.")])
@pytest.mark.parametrize(("x", "message"), [(-1, "is not a finite number"), (101, "quoted")])
def test_a_failed_step_is_an_error_from_which_a_saved_state_recovers(name, prefix, x, message, cli, blocks):
    assert cli("export", name, "--out", "x.fmu").status == 0
    host = Hosted(Path("x.fmu").absolute())
    saved = host.fmu.getFMUState()
    for call in (lambda: host.step(60, {f"{prefix}x": x}), lambda: host.step(60), lambda: host.get([f"{prefix}time"])):
        with pytest.raises(FMICallException):
            call()
    assert host.log[0].startswith(f"{prefix[:-1] or 'Logarithm'} failed at 0 s") and message in host.log[0]
    assert "after a failed step" in host.log[1]
    host.fmu.setFMUState(saved)
    host.step(60)
    assert host.get([f"{prefix}time"]) == [0]
