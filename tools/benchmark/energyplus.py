"""The case in EnergyPlus: two plant loops joined by a stratified water heater."""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

from ...components import RunError
from .case import Blocks, Outcome

# It runs in a process of its own, since a fatal error there would otherwise end this one.
_RUNNER = """
import sys, time
from pyenergyplus.api import EnergyPlusAPI
api = EnergyPlusAPI()
state = api.state_manager.new_state()
api.runtime.set_console_output_status(state, False)
began = time.perf_counter()
status = api.runtime.run_energyplus(state, sys.argv[1:])
print(time.perf_counter() - began)
sys.exit(status)
"""
_TERMS = {
    "gain": ("collector", "Solar Collector Heat Transfer Energy"),
    "loss": ("tank", "Water Heater Heat Loss Energy"),
    "use": ("tank", "Water Heater Use Side Heat Transfer Energy"),
    "relief": ("tank", "Water Heater Venting Heat Transfer Energy"),
    "stored": ("tank", "Water Heater Net Heat Transfer Energy"),
    "auxiliary": ("backup", "Water Heater Heating Energy"),
}


def input_file(case: Blocks, per_hour: int) -> str:
    import jinja2

    tilt, side = math.radians(case.collector.tilt), math.sqrt(case.collector.area)
    template = jinja2.Template(Path(__file__).with_name("case.idf").read_text(), undefined=jinja2.StrictUndefined)
    text: str = template.render(
        vars(case), per_hour=per_hour, terms=_TERMS.values(), side=side,
        run=side * math.cos(tilt), rise=side * math.sin(tilt), solar_flow=case.pump.mass_flow / 999.9,
        peak_draw=case.draw.daily_volume * case.draw.fluid.density / 999.9 / 3600,
        height=(4 * case.tank.volume * case.tank.height_to_diameter**2 / math.pi) ** (1 / 3),
    )  # fmt: skip
    return text


def run_energyplus(case: Blocks, weather: Path, per_hour: int) -> Outcome:
    """The time is that of the simulation, without starting Python or loading EnergyPlus."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in.idf").write_text(input_file(case, per_hour))
        arguments = [sys.executable, "-c", _RUNNER, "--weather", str(weather.absolute()), "in.idf"]
        process = subprocess.run(arguments, cwd=scratch, capture_output=True, text=True, check=False)
        if process.returncode:
            log = Path(scratch, "eplusout.err")
            lines = (log.read_text(errors="replace") if log.exists() else process.stderr).splitlines()
            raise RunError("EnergyPlus failed:\n" + "\n".join([line for line in lines if "Severe" in line] or lines))
        kwh = _yearly_kwh(Path(scratch, "eplusout.eso"))
    draw = case.draw
    lift = draw.hot_temperature - case.mains_temperature
    demand = 365 * draw.daily_volume * draw.fluid.density * draw.fluid.specific_heat * lift / 3.6e6
    unexplained = kwh["gain"] + kwh["loss"] + kwh["use"] + kwh["relief"] - kwh["stored"]
    seconds = float(process.stdout.split()[-1])
    return Outcome(seconds, 1 - kwh["auxiliary"] / demand, kwh["gain"], abs(unexplained) / kwh["gain"])


def _yearly_kwh(path: Path) -> dict[str, float]:
    """In an ESO file, a variable's first line gives its number and name, and its last one its value."""
    rows = list(csv.reader(path.read_text().splitlines()))
    last = {row[0]: row for row in rows}
    numbers = {(row[2].lower(), row[3].partition(" [")[0]): row[0] for row in rows if len(row) > 3}
    return {term: float(last[numbers[variable]][1]) / 3.6e6 for term, variable in _TERMS.items()}
