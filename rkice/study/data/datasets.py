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
from rkice.records import read_records, write_records
from rkice.study.data.atomic import replacing, write_text
from rkice.text import read_text

FORMAT_VERSION = 3
"""Format 2 is a subset: its rows and jobs name no constants, and have the paper's. In format 1,
moreover, no run stops at the optimum, and a job has one population search."""
_LIBRARIES = ("numpy", "numba", "llvmlite", "pymoo", "snakemake")


@dataclass(frozen=True)
class Manifest:
    made_by: list[dict[str, Any]]
    """The distinct code, libraries and machines behind the rows."""
    config: dict[str, Any] | None
    """The resolved config; None in the file of a single job."""
    jobs: list[dict[str, Any]]
    """The settings of each job that contributed rows."""


def describe_job(settings: dict[str, Any]) -> Manifest:
    maker = {
        "core_version": __version__,
        "core_fingerprint": core_fingerprint(),
        "python": platform.python_version(),
        "libraries": {name: version(name) for name in _LIBRARIES},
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
    parts: Sequence[Path], jobs: Sequence[Any], kind: Any, config: dict[str, Any], path: Path
) -> None:
    """Join the files of `jobs`."""
    rows: list[Any] = []
    merged = Manifest([], config, [asdict(job) for job in jobs])
    for part, settings in zip(parts, merged.jobs, strict=True):
        found, manifest = load(part, kind)
        maker = manifest.made_by[0]
        if manifest.jobs != [settings]:
            raise ValueError(f"{part} was made with other settings: delete it and rerun")
        rows.extend(found.values())
        if maker not in merged.made_by:
            merged.made_by.append(maker)
    save(path, kind, rows, merged)
