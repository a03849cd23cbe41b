import importlib.util
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from heliofmu.tools.cli import main

SITES = {
    "Golden": "USA_CO_Golden-NREL.724666_TMY3.epw",
    "Chicago": "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw",
}


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's runs and measurements."""
    if not os.environ.get("HELIOFMU_REFERENCE"):
        pytest.skip("HELIOFMU_REFERENCE is unset, so the reference data cannot be found")
    return Path(os.environ["HELIOFMU_REFERENCE"])


@pytest.fixture(scope="session")
def epw():
    """The weather files that EnergyPlus ships, by site."""
    folder = Path(importlib.util.find_spec("pyenergyplus").origin).parent / "data" / "weather"
    return {site: folder / name for site, name in SITES.items()}


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
