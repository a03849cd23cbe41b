"""Writing files whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

PathLike = str | os.PathLike[str]

_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[set[Path]]:
    """Inside this block, `writing` refuses any file that has been read inside it. Yields the set of those."""
    outer = _inputs.get()
    inputs = set() if outer is None else outer
    token = _inputs.set(inputs)
    try:
        yield inputs
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    """Tell `protecting_inputs` that `path` is read."""
    if (inputs := _inputs.get()) is not None:
        inputs.add(path.absolute())


def check_outputs(*paths: Path) -> None:
    """Refuse any of `paths` that is an input, under whatever name or link."""
    for path in paths:
        for source in _inputs.get() or ():
            with suppress(OSError):
                if path.samefile(source):
                    raise InputError(f"{path}: is an input file, and would be overwritten; give another name")


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place only if the block succeeds."""
    check_outputs(path)
    temporary = path.parent / f".{secrets.token_hex(6)}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield temporary
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    with writing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")
