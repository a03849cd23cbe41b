"""Keeping PythonFMU 0.7's binary from aborting its host at exit."""

import atexit
import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

_LIBRARIES: set[str] = set()


def release_at_exit(resources: str, identifier: str) -> None:
    """A binary that is still loaded when a Linux host exits frees its state twice, unless told to before."""
    _LIBRARIES.add(str(Path(resources).parent / "binaries" / "linux64" / f"{identifier}.so"))


@atexit.register
def _release() -> None:
    if sys.platform == "linux":
        for path in _LIBRARIES:
            with suppress(OSError):
                ctypes.CDLL(path, os.RTLD_NOLOAD).finalizePythonInterpreter()
