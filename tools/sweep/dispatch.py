"""Feeding designs to a pool, one weather at a time, in batches of a fraction of a second."""

import secrets
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...components import InputError
from ...scenarios import Scenario
from .designs import Design, weather_source
from .figures import failure, run_designs
from .parcel import files_read, named_files, pack
from .pools import Pool

BATCH_SECONDS = 0.3
Finished = dict[str, dict[str, Any]]


def dispatch(scenario: Scenario, designs: Mapping[str, Design], pool: Pool) -> Iterator[Finished]:
    """The rows of the `designs`, by their identities, as they finish."""
    running: dict[Any, list[str]] = {}
    each = BATCH_SECONDS

    def collect() -> Iterator[Finished]:
        nonlocal each
        for future in pool.wait(list(running), return_when="FIRST_COMPLETED").done:
            rows, each = future.result()
            yield dict(zip(running.pop(future), rows, strict=True))

    for group in _by_weather(designs):
        refused: Finished = {}
        files = _prepare(scenario, group, refused)
        yield refused
        identities = [identity for identity in group if identity not in refused]
        if not identities:
            continue
        name, first, workers = secrets.token_hex(8), 0, pool.workers()
        parcel = pool.share(name, pack(scenario, [group[identity] for identity in identities], files))
        while first < len(identities):
            stop = first + max(1, min(int(BATCH_SECONDS / each), (len(identities) - first) // (2 * workers)))
            running[pool.submit(run_designs, name, parcel, first, stop)] = identities[first:stop]
            first = stop
            while len(running) > 2 * workers:
                yield from collect()
                workers = pool.workers()
    while running:
        yield from collect()


def _by_weather(designs: Mapping[str, Design]) -> list[dict[str, Design]]:
    groups: dict[str, dict[str, Design]] = {}
    for identity, design in designs.items():
        groups.setdefault(repr(weather_source(design)), {})[identity] = design
    return list(groups.values())


def _prepare(scenario: Scenario, group: Mapping[str, Design], refused: Finished) -> set[Path]:
    """Leave the group's weather in `scenario`, and give the other files that it needs."""
    for identity, design in group.items():
        try:
            scenario.prepare(design)
        except InputError as error:
            refused[identity] = failure(error)
        else:
            others = [{key: own[key] for key in own if not key.startswith("weather.")} for own in group.values()]
            return files_read(scenario, design) | set(named_files(scenario, others).values())
    return set()
