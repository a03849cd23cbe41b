import subprocess
import sys

import numpy as np
import pytest
from fmpy.validation import validate_fmu
from fmu_support import Hosted
from heliofmu.components import Collector, StratifiedTank, catalogue
from heliofmu.fmus import export_python
from support import COMPONENTS, output_values, stream, varied_inputs


@pytest.mark.parametrize("name", COMPONENTS)
def test_every_component_validates_and_equals_python(name, tmp_path):
    component, start = catalogue()[name](), 200 * 86400 + 30_000.0
    export_python(component, tmp_path / "block.fmu")
    assert validate_fmu(str(tmp_path / "block.fmu")) == []
    host = Hosted(tmp_path / "block.fmu", start)
    component.reset(start)
    component.step(0)
    for dt, inputs in varied_inputs(component, 20):
        expected = output_values(component)
        np.testing.assert_allclose(host.get(expected), list(expected.values()), rtol=1e-12)
        host.set(inputs)
        host.fmu.doStep(component.time, dt)
        component.step(dt, inputs)


def test_parameters_set_by_the_host_show_in_the_first_outputs(tmp_path):
    export_python(StratifiedTank(volume="500 L"), tmp_path / "tank.fmu")
    host = Hosted(tmp_path / "tank.fmu", values={"initial_temperature": 50, "loss_coefficient": 9})
    assert host.get(["stored_heat", "heat_loss"]) == pytest.approx([500 * 4182 * 50, 9 * 30])


def test_a_saved_state_rolls_the_block_back(tmp_path):
    export_python(StratifiedTank(), tmp_path / "tank.fmu")
    host = Hosted(tmp_path / "tank.fmu", values=stream("port_2_inlet", 0.05, 70))
    saved, results = host.fmu.serializeFMUState(host.fmu.getFMUState()), []
    for _ in range(2):
        host.fmu.setFMUState(host.fmu.deserializeFMUState(saved))
        host.fmu.doStep(0, 600)
        results += host.get(["top_temperature"])
    assert results[0] == results[1] > 40


TWO_FMUS = """
import gc, os, sys, fmpy
fmus = [(fmpy.extract(path, os.path.abspath(path + ".d")), fmpy.read_model_description(path)) for path in sys.argv[1:]]
counts = []
for _ in range(2):
    for folder, description in fmus * 500:
        fmu = fmpy.instantiate_fmu(folder, description)
        fmu.setupExperiment(), fmu.enterInitializationMode(), fmu.exitInitializationMode()
        fmu.doStep(0, 60), fmu.terminate(), fmu.freeInstance()
    gc.collect()
    counts.append(len(gc.get_objects()) + len(sys.path))
# PythonFMU's binary itself loses one short list for each of the 1000 instances.
assert counts[1] - counts[0] < 1000 + 100, counts
"""


def test_two_fmus_are_made_and_freed_thousands_of_times_in_one_process(tmp_path):
    export_python(Collector(), tmp_path / "a.fmu")
    export_python(StratifiedTank(), tmp_path / "b.fmu")
    host = subprocess.run([sys.executable, "-c", TWO_FMUS, "a.fmu", "b.fmu"], cwd=tmp_path, capture_output=True)
    assert host.returncode == 0, host.stderr
