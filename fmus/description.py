"""The XML files of an FMI 2 co-simulation FMU."""

import math
from collections.abc import Mapping
from importlib.metadata import version
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..components.core.units import base_unit
from .interface import Exposed, Interface

_TYPES = {"real": "Real", "integer": "Integer", "flag": "Boolean", "choice": "Enumeration"}


def model_description(interface: Interface, identifier: str, guid: str, capabilities: Mapping[str, str]) -> Element:
    """``modelDescription.xml``. No output lists its dependencies, which means that it may depend on every input."""
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=interface.name,
        guid=guid,
        description=interface.description,
        generationTool=f"heliofmu {version('heliofmu')}",
        variableNamingConvention="structured",
    )
    SubElement(
        root,
        "CoSimulation",
        dict(capabilities),
        modelIdentifier=identifier,
        canHandleVariableCommunicationStepSize="true",
        canNotUseMemoryManagementFunctions="true",
        canGetAndSetFMUstate="true",
        canSerializeFMUstate="true",
    )
    if units := sorted({item.variable.unit for item in interface.variables if item.kind == "real"}):
        definitions = SubElement(root, "UnitDefinitions")
        for unit in units:
            definition = {key: number(value) for key, value in base_unit(unit).items()}
            SubElement(SubElement(definitions, "Unit", name=unit), "BaseUnit", definition)
    if choices := [item for item in interface.variables if item.kind == "choice"]:
        definitions = SubElement(root, "TypeDefinitions")
        for item in choices:
            members = SubElement(SubElement(definitions, "SimpleType", name=type_name(item)), "Enumeration")
            for value, name in enumerate(item.variable.choices, 1):
                SubElement(members, "Item", name=name, value=str(value))
    SubElement(root, "DefaultExperiment", startTime="0", stopTime="86400", stepSize="60")
    SubElement(root, "ModelVariables").extend(map(_scalar_variable, interface.variables))
    structure = SubElement(root, "ModelStructure")
    if outputs := [index for index, item in enumerate(interface.variables, 1) if item.causality == "output"]:
        for section in ("Outputs", "InitialUnknowns"):
            SubElement(structure, section).extend([Element("Unknown", index=str(index)) for index in outputs])
    return root


def _scalar_variable(item: Exposed) -> Element:
    variable = item.variable
    element = Element(
        "ScalarVariable",
        name=item.name,
        valueReference=str(item.reference),
        description=variable.description,
        causality=item.causality,
        variability="fixed" if item.causality == "parameter" else "continuous",
    )
    attributes = {}
    if item.kind == "real":
        attributes["unit"] = variable.unit
        if variable.unit == "K":
            attributes["relativeQuantity"] = "true"
    if item.kind == "choice":
        attributes["declaredType"] = type_name(item)
    if item.causality != "output":
        attributes["start"] = str(bool(item.start)).lower() if item.kind == "flag" else number(item.start)
        if item.kind in ("real", "integer"):
            limits = {"min": variable.minimum, "max": variable.maximum}
            attributes |= {key: number(limit) for key, limit in limits.items() if math.isfinite(limit)}
    SubElement(element, _TYPES[item.kind], attributes)
    return element


def terminals(interface: Interface) -> Element:
    """``terminalsAndIcons.xml``, which tells a host that each port's two variables are plugged together."""
    root = Element("fmiTerminalsAndIcons", fmiVersion="3.0")
    group = SubElement(root, "Terminals")
    for port in interface.ports:
        terminal = SubElement(group, "Terminal", name=port, matchingRule="plug", terminalKind="heliofmu.FluidPort")
        for member in ("mass_flow", "temperature"):
            attributes = {"variableName": f"{port}.{member}", "memberName": member, "variableKind": "signal"}
            SubElement(terminal, "TerminalMemberVariable", attributes)
    return root


def type_name(item: Exposed) -> str:
    return f"{item.name}.choices"


def number(value: float) -> str:
    """A number that reads back exactly, with no decimal point if it is whole."""
    return str(int(value)) if float(value).is_integer() and abs(value) < 1e15 else repr(float(value))


def serialise(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))
