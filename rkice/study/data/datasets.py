"""Stored results: a CSV file of rows, and beside it a JSON manifest that says what made them."""

import json
import os
import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import binding

from rkice import __version__
from rkice.core.compiled.fingerprint import core_fingerprint
from rkice.errors import Refusal
from rkice.files import replacing, write_text
from rkice.records import read_records, write_records
from rkice.text import read_text

FORMAT_VERSION = 6
"""Each earlier format is a subset: what it lacks has a default. docs/formats.md lists that."""
CORE_LIBRARIES = ("numpy", "numba", "llvmlite")
LIBRARIES = (*CORE_LIBRARIES, "pymoo", "snakemake")
_MOST_FILES_NAMED = 3


@dataclass(frozen=True)
class Manifest:
    made_by: list[dict[str, Any]]
    """The distinct code, libraries and machines behind the rows."""
    config: dict[str, Any] | None
    """The resolved config; None in the file of a single job."""
    jobs: list[dict[str, Any]]
    """The settings of each job that contributed rows."""
    origins: list[dict[str, Any]] = field(default_factory=list)
    """For each job, the `machine` that ran it, and the data set that it was `reused_from`."""

    def lists(self, jobs: Sequence[Any]) -> bool:
        """Exactly these jobs. A setting that an earlier format lacks has its default."""
        return len(jobs) == len(self.jobs) and all(
            job == type(job)(**settings) for job, settings in zip(jobs, self.jobs, strict=True)
        )

    def origin(self, place: int) -> dict[str, Any]:
        """Without `origins`, a job may have run on any of the machines."""
        if self.origins:
            return self.origins[place]
        machines = dict.fromkeys(maker["machine"] for maker in self.made_by)
        return {"machine": "; ".join(machines), "reused_from": None}

    @property
    def reused_cells(self) -> int:
        return sum(origin["reused_from"] is not None for origin in self.origins)

    def is_of_this_code(self) -> bool:
        return all(
            maker["core_fingerprint"] == core_fingerprint()
            and all(maker["libraries"][name] == version(name) for name in CORE_LIBRARIES)
            for maker in self.made_by
        )


class Part(NamedTuple):
    """One job's share of a data set."""

    path: Path
    rows: list[Any]
    manifest: Manifest


def describe_job(settings: dict[str, Any]) -> Manifest:
    maker = {
        "core_version": __version__,
        "core_fingerprint": core_fingerprint(),
        "python": platform.python_version(),
        "libraries": {name: version(name) for name in LIBRARIES},
        "machine": f"{platform.system()} {platform.machine()} {binding.get_host_cpu_name()}",
    }
    return Manifest([maker], None, [settings])


def save(path: Path, kind: Any, rows: Sequence[Any], manifest: Manifest) -> None:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as stream:
        write_records(stream, kind, rows)
    header = {
        "format_version": FORMAT_VERSION,
        "rows": len(rows),
        "reused_cells": manifest.reused_cells,
        **asdict(manifest),
    }
    write_text(path.with_suffix(".json"), json.dumps(header, indent=1) + "\n")


def load_manifest(path: Path) -> Manifest:
    return _read_header(path)[1]


def _read_header(path: Path) -> tuple[int, Manifest]:
    beside = path.with_suffix(".json")
    try:
        header = json.loads(read_text(beside))
        if header["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise Refusal(
                f"{beside} has format {header['format_version']}, and this rkice reads "
                f"formats 1 to {FORMAT_VERSION}: use a later release"
            )
        fields = header["made_by"], header["config"], header["jobs"], header.get("origins", [])
        return header["rows"], Manifest(*fields)
    except (json.JSONDecodeError, KeyError, TypeError) as error:
        raise Refusal(f"{beside} is cut short or damaged: {error!r}") from None


def load(path: Path, kind: Any) -> tuple[dict[int, Any], Manifest]:
    """The rows by line number, and their manifest."""
    expected, manifest = _read_header(path)
    beside = path.with_suffix(".json")
    rows = read_records(path, kind)
    if len(rows) != expected:
        problem = "it is truncated" if len(rows) < expected else "rows were added"
        raise Refusal(f"{path} has {len(rows)} rows, but {beside.name} says {expected}: {problem}")
    return rows, manifest


def merge(
    parts: Sequence[Part], jobs: list[dict[str, Any]], kind: Any, config: dict[str, Any], path: Path
) -> None:
    """Join the parts of `jobs`, if they were made with those settings and by one core."""
    unplanned = {
        part.path: first_difference(part.manifest.jobs[0], settings)
        for part, settings in zip(parts, jobs, strict=True)
        if part.manifest.jobs != [settings]
    }
    if unplanned:
        file, difference = next(iter(unplanned.items()))
        raise Refusal(f"{file} was made {difference}. {_remedy(list(unplanned))}")
    cores = {part.path: part.manifest.made_by[0]["core_fingerprint"] for part in parts}
    if len(set(cores.values())) > 1:
        others = [file for file, core in cores.items() if core != core_fingerprint()]
        raise Refusal(f"some cells were made by another version of ICE. {_remedy(others)}")
    merged = Manifest([], config, jobs, [part.manifest.origin(0) for part in parts])
    for maker in (maker for part in parts for maker in part.manifest.made_by):
        if maker not in merged.made_by:
            merged.made_by.append(maker)
    save(path, kind, [row for part in parts for row in part.rows], merged)


def first_difference(stored: Mapping[str, Any], planned: Mapping[str, Any]) -> str:
    """Between two jobs' settings, as in "with runs = 2, where the config has 30"."""
    for key, value in planned.items():
        if stored.get(key) != value:
            return f"with {key} = {stored.get(key)}, where the config has {value}"
    return "with other settings than the config's"


def _remedy(files: list[Path]) -> str:
    return f"Delete the following, and run again: {' '.join(sorted(map(str, files)))}"


def check(path: Path, jobs: Mapping[Path, Any]) -> None:
    """Refuses a data set that is not exactly these jobs', which are given by their files."""
    manifest = load_manifest(path)
    if len({maker["core_fingerprint"] for maker in manifest.made_by}) > 1:
        raise Refusal(f"{path} has runs by several versions of ICE. {_remedy([path])}")
    if manifest.lists(list(jobs.values())):
        return
    cause, stale = f"it has {len(manifest.jobs)} cells, where the config has {len(jobs)}", []
    for file, job in reversed(list(jobs.items())):
        if file.exists() and not (made := load_manifest(file)).lists([job]):
            cause = f"{file} was made {first_difference(made.jobs[0], asdict(job))}"
            stale.append(file)
    if len(stale) > _MOST_FILES_NAMED:
        stale = [Path(os.path.commonpath(stale))]
    raise Refusal(
        f"{path} is not what the config plans, so nothing was published: {cause}. "
        + _remedy([path, *stale])
    )
