from functools import cache

import pytest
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
