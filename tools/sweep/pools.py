"""Where designs run: processes on this machine, or the workers of a Dask scheduler."""

import concurrent.futures
import logging
import os
import signal
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...components import InputError, RunError

log = logging.getLogger("heliofmu")
CONNECT_SECONDS = 10
IDLE_SECONDS = 30  # after which the workers of a sweep that was killed outright end by themselves


@dataclass(frozen=True)
class Pool:
    """share: turns a named parcel into what a task takes in its place, so that it travels to each worker once."""

    workers: Callable[[], int]
    share: Callable[[str, bytes], Any]
    submit: Callable[..., Any]
    wait: Callable[..., Any]


@contextmanager
def local_pool(jobs: int | None) -> Iterator[Pool]:
    """loky, unlike the standard pool, does not run the user's script again in each process."""
    import loky

    count = jobs or loky.cpu_count()
    executor = loky.ProcessPoolExecutor(count, timeout=IDLE_SECONDS, initializer=_prepare_worker)
    with tempfile.TemporaryDirectory(prefix="heliofmu-") as folder:

        def share(name: str, parcel: bytes) -> Path:
            Path(folder, name).write_bytes(parcel)
            return Path(folder, name)

        try:
            yield Pool(lambda: count, share, executor.submit, concurrent.futures.wait)
        except loky.BrokenProcessPool:
            raise RunError("a worker process died; the finished rows are kept, so run again to resume") from None
        finally:
            executor.shutdown(kill_workers=True)


def _prepare_worker() -> None:
    """Ctrl-C is the parent's to handle, and what a user's block prints must not end up in the parent's JSON."""
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def dask_pool(address: str) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask; install it with: pip install 'heliofmu[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler {address}: cannot connect: {error}") from None

    def share(name: str, parcel: bytes) -> Any:
        # As a task, not as scattered data, the scheduler can make it again when the worker that held it dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(bytes, parcel, key=f"parcel-{name}")

    with client:
        if not client.nthreads():
            log.info("Waiting for workers on %s", address)
        try:
            yield Pool(lambda: max(1, sum(client.nthreads().values())), share, client.submit, distributed.wait)
        except (distributed.KilledWorker, concurrent.futures.CancelledError, OSError, ImportError) as error:
            raise RunError(
                f"the cluster failed ({type(error).__name__}: {error}). Each worker needs this version of heliofmu. "
                "The finished rows are kept, so run again to resume"
            ) from None
