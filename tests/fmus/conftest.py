import re
import subprocess
import zipfile
from functools import cache
from pathlib import Path

import pytest
from fmpy import fmi2, fmi3, platform, platform_tuple
from heliofmu.components import catalogue
from heliofmu.fmus import export_native
from heliofmu.scenarios import load


@pytest.fixture(scope="session")
def native(tmp_path_factory):
    """The native FMU of a component or a bundled scenario, as it comes, made once."""
    folder = tmp_path_factory.mktemp("native")

    @cache
    def export(name, fmi=2):
        path = folder / f"{name}-{fmi}.fmu"
        if name in catalogue():
            export_native(catalogue()[name](), path, fmi=fmi)
        else:
            load(name).export(path, fmi=fmi)
        return path

    return export


# Name, causality, type and attributes, in the order of the value references in foreign.c.
VARIABLES = [
    ("m_in", "input", "Real", 'unit="kg/h" start="0"'),
    ("port.T_in", "input", "Real", 'unit="K" start="293.15" min="0"'),
    ("power", "input", "Real", 'unit="kW" start="0"'),
    ("port.T_out", "output", "Real", 'unit="K"'),
    ("Q", "output", "Real", 'unit="kW"'),
    ("der(&lt;E&gt;)", "output", "Real", ""),
    ("port.capacity", "parameter", "Real", 'unit="J/K" start="1e5"'),
    ("T_start", "parameter", "Real", 'unit="K" start="293.15"'),
    ("offset", "parameter", "Real", 'unit="K" relativeQuantity="true" start="0"'),
    ("fail_at", "parameter", "Real", 'unit="s" start="1e30"'),
    ("gain[1]", "parameter", "Real", 'start="1"'),
    ("gain[2]", "parameter", "Real", 'start="1"'),
    ("on", "input", "Boolean", 'start="true"'),
    ("mode", "parameter", "Enumeration", 'declaredType="Mode" start="10"'),
    ("calls", "output", "Integer", ""),
    ("table", "parameter", "String", 'start="1"'),
]
UNITS = """<UnitDefinitions><Unit name="K"><BaseUnit K="1"/></Unit><Unit name="kg/h"/><Unit name="s"/><Unit name="J/K"/>
<Unit name="kW"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit></UnitDefinitions>"""
ITEMS = '<Item name="Full" value="10"/><Item name="Half" value="20"/>'


def foreign_description(fmi, rolls_back):
    lines = []
    for reference, (name, causality, kind, attributes) in enumerate(VARIABLES):
        variability = "fixed" if causality == "parameter" else "continuous" if kind == "Real" else "discrete"
        head = f'name="{name}" valueReference="{reference}" causality="{causality}" variability="{variability}"'
        tag = {"Real": "Float64", "Integer": "Int32"}.get(kind, kind)
        if fmi == 2:
            lines.append(f"<ScalarVariable {head}><{kind} {attributes}/></ScalarVariable>")
        elif name == "gain[1]":
            lines.append(f'<{tag} {head.replace("[1]", "")} start="1 1"><Dimension start="2"/></{tag}>')
        elif name != "gain[2]":
            inner = '<Start value="1"/>' if kind == "String" else ""
            lines.append(f"<{tag} {head} {attributes}>{inner}</{tag}>")
    types = f'<SimpleType name="Mode"><Enumeration>{ITEMS}</Enumeration></SimpleType>'
    types = types if fmi == 2 else f'<EnumerationType name="Mode">{ITEMS}</EnumerationType>'
    return f"""<fmiModelDescription fmiVersion="{fmi}.0" modelName="A &lt;b&gt; heater" description="&lt;script&gt;"
        {"guid" if fmi == 2 else "instantiationToken"}="x">
        <CoSimulation modelIdentifier="heater" canHandleVariableCommunicationStepSize="true"
        canGetAndSetFMU{"state" if fmi == 2 else "State"}="{str(rolls_back).lower()}"/>
        {UNITS}<TypeDefinitions>{types}</TypeDefinitions><ModelVariables>{"".join(lines)}</ModelVariables>
        <ModelStructure/></fmiModelDescription>"""


@pytest.fixture(scope="session")
def foreign(tmp_path_factory):
    """Makes the FMU of foreign.c. FMPy wants every function of the standard, so the rest are there, and fail."""
    folder = tmp_path_factory.mktemp("foreign")
    names = [name for kind in (fmi2.FMU2Slave, fmi3.FMU3Slave) for name in dir(kind) if re.match(r"fmi[23]", name)]
    (folder / "rest.c").write_text("".join(f"__attribute__((weak)) int {name}() {{ return 3; }}\n" for name in names))
    sources = [Path(__file__).with_name("foreign.c"), "rest.c"]
    subprocess.run(["cc", "-shared", "-fPIC", *sources, "-lm", "-o", "heater.so"], cwd=folder, check=True)

    def make(fmi=2, rolls_back=True):
        path = folder / f"heater-{fmi}-{rolls_back}.fmu"
        with zipfile.ZipFile(path, "w") as packed:
            packed.writestr("modelDescription.xml", foreign_description(fmi, rolls_back))
            packed.write(folder / "heater.so", f"binaries/{platform if fmi == 2 else platform_tuple}/heater.so")
        return path

    return make
