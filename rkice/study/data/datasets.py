"""Stored results: a CSV file of rows, and beside it a JSON manifest that says what made them."""

import json
import platform
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from llvmlite import binding

from rkice import __version__
from rkice.core.compiled.fingerprint import core_fingerprint
from rkice.files import replacing, write_text
from rkice.records import read_records, write_records
from rkice.text import read_text

FORMAT_VERSION = 6
"""Each earlier format is a subset: what it lacks has a default. docs/audit.md lists that."""
LIBRARIES = ("numpy", "numba", "llvmlite", "pymoo", "snakemake")


@dataclass(frozen=True)
class Manifest:
    made_by: list[dict[str, Any]]
    """The distinct code, libraries and machines behind the rows."""
    config: dict[str, Any] | None
    """The resolved config; None in the file of a single job."""
    jobs: list[dict[str, Any]]
    """The settings of each job that contributed rows."""

    def lists(self, jobs: Sequence[Any]) -> bool:
        """Exactly these jobs. A setting that an earlier format lacks has its default."""
        pairs = zip(jobs, self.jobs, strict=False)
        return len(jobs) == len(self.jobs) and all(job == type(job)(**own) for job, own in pairs)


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
    header = {"format_version": FORMAT_VERSION, "rows": len(rows), **asdict(manifest)}
    write_text(path.with_suffix(".json"), json.dumps(header, indent=1) + "\n")


def load_manifest(path: Path) -> Manifest:
    return _read_header(path)[1]


def _read_header(path: Path) -> tuple[int, Manifest]:
    beside = path.with_suffix(".json")
    try:
        header = json.loads(read_text(beside))
        if header["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise ValueError(
                f"{beside} has format {header['format_version']}, and this rkice reads "
                f"formats 1 to {FORMAT_VERSION}: use a later release"
            )
        return header["rows"], Manifest(*(header[key] for key in Manifest.__match_args__))
    except (json.JSONDecodeError, KeyError, TypeError) as error:
        raise ValueError(f"{beside} is cut short or damaged: {error!r}") from None


def load(path: Path, kind: Any) -> tuple[dict[int, Any], Manifest]:
    """The rows by line number, and their manifest."""
    expected, manifest = _read_header(path)
    beside = path.with_suffix(".json")
    rows = read_records(path, kind)
    if len(rows) != expected:
        problem = "it is truncated" if len(rows) < expected else "rows were added"
        raise ValueError(
            f"{path} has {len(rows)} rows, but {beside.name} says {expected}: {problem}"
        )
    return rows, manifest


def merge(
    parts: Sequence[Path], jobs: list[dict[str, Any]], kind: Any, config: dict[str, Any], path: Path
) -> None:
    """Join the files of `jobs`, if they were made with those settings and by one core."""
    rows: list[Any] = []
    merged, unplanned = Manifest([], config, jobs), []
    by_core: dict[str, list[Path]] = {}
    for part, settings in zip(parts, jobs, strict=True):
        found, manifest = load(part, kind)
        rows.extend(found.values())
        maker = manifest.made_by[0]
        by_core.setdefault(maker["core_fingerprint"], []).append(part)
        if manifest.jobs != [settings]:
            unplanned.append(part)
        if maker not in merged.made_by:
            merged.made_by.append(maker)
    remedy = "Delete them, and run again"
    if unplanned:
        raise ValueError(f"these were made with other settings. {remedy}: {_listed(unplanned)}")
    if len(by_core) > 1:
        others = [part for core in by_core.keys() - {core_fingerprint()} for part in by_core[core]]
        raise ValueError(f"these were made by another version of ICE. {remedy}: {_listed(others)}")
    save(path, kind, rows, merged)


def _listed(parts: list[Path]) -> str:
    return " ".join(sorted(map(str, parts)))


def check(path: Path, jobs: Sequence[Any]) -> None:
    """Refuses a data set that is not exactly these jobs', or not from one core."""
    manifest = load_manifest(path)
    if not manifest.lists(jobs):
        raise ValueError(
            f"the {len(manifest.jobs)} cells of {path} are not the {len(jobs)} that the config "
            f"plans, so nothing was published. Delete {path.parents[2]}, and run again."
        )
    if len({maker["core_fingerprint"] for maker in manifest.made_by}) > 1:
        raise ValueError(f"{path} has runs by several versions of ICE. Delete it and run again.")
