"""Packing a component as an FMI 2 FMU that runs in the host's Python, through PythonFMU."""

import hashlib
import inspect
import json
import sys
import tempfile
import uuid
import zipfile
from pathlib import Path

from ..components.core.catalogue import AnyComponent, catalogue
from ..components.core.errors import InputError
from ..components.core.output_files import PathLike, writing
from .description import serialise, terminals
from .interface import component_interface

_MODULE = """\
import heliofmu.fmus.python_slave


class {identifier}(heliofmu.fmus.python_slave.ComponentSlave):
    pass
"""


def export_python(component: AnyComponent, path: PathLike) -> None:
    """Write `component`, with its present values as start values. The host needs Python with heliofmu installed."""
    from pythonfmu.builder import FmuBuilder

    from .python_slave import MANIFEST

    kind = type(component)
    interface = component_interface(component)
    values = {
        item.name: item.variable.choices[int(item.start) - 1] if item.kind == "choice" else item.start
        for item in interface.variables
        if item.causality != "output"
    }
    source = b"" if catalogue().get(kind.__name__) is kind else _source(kind)
    digest = hashlib.sha256(json.dumps([kind.__name__, values]).encode() + source).hexdigest()
    # All FMUs in a process share its modules, so each has its own name.
    identifier = f"{kind.__name__.encode('ascii', 'ignore').decode()}_{digest[:8]}"
    manifest = {
        "type": f"{identifier}_block:{kind.__name__}" if source else kind.__name__,
        "values": values,
        "identifier": identifier,
        "guid": str(uuid.UUID(digest[:32])),
    }
    with tempfile.TemporaryDirectory() as scratch, writing(Path(path)) as temporary:
        script, built = Path(scratch, f"{identifier}.py"), Path(scratch, "built.fmu")
        script.write_text(_MODULE.format(identifier=identifier), encoding="utf-8")
        extras = {MANIFEST: json.dumps(manifest).encode()} | ({f"{identifier}_block.py": source} if source else {})
        for name, content in extras.items():
            Path(scratch, name).write_bytes(content)
        search_path = list(sys.path)
        try:
            FmuBuilder.build_FMU(script, built, [Path(scratch, name) for name in extras])
        finally:
            sys.path[:] = search_path
            sys.modules.pop(identifier, None)
        if interface.ports:
            with zipfile.ZipFile(built, "a") as archive:
                archive.writestr("terminalsAndIcons/terminalsAndIcons.xml", serialise(terminals(interface)))
        temporary.write_bytes(built.read_bytes())


def _source(kind: type[AnyComponent]) -> bytes:
    """The file that defines a user's own block, which travels in the FMU."""
    try:
        return Path(inspect.getfile(kind)).read_bytes()
    except (OSError, TypeError):
        raise InputError(f"{kind.__name__} must be defined in a file to be exported") from None
