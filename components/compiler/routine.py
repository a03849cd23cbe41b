"""A function with a C signature, compiled once per version of its sources and kept in the user's cache folder."""

import ctypes
import hashlib
import logging
import os
import platform
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ..core.records import Layout
from .sources import Sources

log = logging.getLogger("heliofmu")
_LOCK = threading.RLock()


@dataclass(frozen=True)
class Struct:
    """A C structure of 8-byte fields, each ``int64`` or ``float64``, or a pointer to them if followed by ``*``."""

    fields: tuple[tuple[str, str], ...]


Argument = Layout | Struct | str
"""A pointer to a record or a structure, or one of the types that a `Struct` field may have."""


@dataclass(frozen=True)
class Routine:
    """`function` as ``int32_t symbol(arguments)``, referring to nothing but the C and maths libraries."""

    label: str
    function: Callable[..., int]
    arguments: tuple[Argument, ...]

    @cached_property
    def symbol(self) -> str:
        shapes = [item.dtype() if isinstance(item, Layout) else item for item in self.arguments]
        facts = repr((_toolchain(), Sources(self.function).digest, shapes))
        return f"heliofmu_{hashlib.sha256(facts.encode()).hexdigest()[:24]}"

    def llvm_ir(self) -> str:
        """Optimised LLVM IR for a generic processor of this machine's kind, defining `symbol` alone."""

        def build() -> bytes:
            log.info("Compiling %s (kept for later runs)", self.label)
            from .lowering import lower

            return lower(self).encode()

        return _cached(f"{self.symbol}.ll", build).decode()

    @cached_property
    def address(self) -> int:
        """Where the machine code lies in this process."""
        from .machine import emit_object, load_object

        with _LOCK:
            code = _cached(f"{self.symbol}.o", lambda: emit_object(self.llvm_ir()))
            return load_object(code, self.symbol)

    @cached_property
    def call(self) -> Callable[..., int]:
        """The machine code as a Python callable, which takes pointers as integers."""
        return prototype(self.arguments)(self.address)  # type: ignore[no-any-return]


def prototype(arguments: tuple[Argument, ...]) -> Any:
    """The ctypes function type of a routine with these arguments."""
    scalars: dict[Argument, Any] = {"float64": ctypes.c_double, "int64": ctypes.c_int64}
    return ctypes.CFUNCTYPE(ctypes.c_int32, *[scalars.get(item, ctypes.c_void_p) for item in arguments])


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("HELIOFMU_CACHE") or user_cache_path("heliofmu", appauthor=False))


@cache
def _toolchain() -> tuple[object, ...]:
    from importlib.metadata import version

    compiler = [Path(__file__).with_name(name).read_bytes() for name in ("lowering.py", "intrinsics.py", "machine.py")]
    digest = hashlib.sha256(b"".join(compiler)).hexdigest()
    return version("numba"), version("llvmlite"), sys.version_info[:2], sys.platform, platform.machine(), digest


def _cached(name: str, build: Callable[[], bytes]) -> bytes:
    """The cached file `name`, built if it is missing or damaged. A folder that cannot be written only costs time."""
    path = cache_folder() / name
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            return stored[32:]
    with _LOCK:
        content = build()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(hashlib.sha256(content).digest() + content)
        Path(file.name).replace(path)
    return content
