"""What a finished run says: the outcome, where it is, and how its rows compare with the old."""

import os
import re
import shlex
import subprocess
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rkice.records import TIME_COLUMN
from rkice.study.data import datasets
from rkice.study.definition import Study
from rkice.study.pipeline.studies import STUDIES
from rkice.study.report.gallery import outcome
from rkice.text import read_rows, read_text

WIDTH = 80
_SHOWN_FIRST = ("fig1", "fig2_beside", "claims")
"""Of the replication's many files."""


def closing(figures: Path, studies: Sequence[Study], markers: list[Path]) -> str:
    """After these studies were published or redrawn. After `--touch`, the files may not exist."""
    lines = [""]
    if any(study.name == "replication" for study in studies):
        lines += _verdicts(figures)
    for study in studies:
        lines += _reuse(figures / study.data_files[0])
    if compared := [line for m in markers if m.exists() for line in read_text(m).splitlines()]:
        lines += [*compared, "Running times differ in each run, so they were not compared."]
        if _committed(figures / "README.md"):
            restore = shlex.join(["git", "restore", "--source=HEAD", str(figures)])
            lines += ["To have the committed files back:", f"  {restore}"]
    return wrapped([*lines, *to_open(_main_files(figures, studies))])


def wrapped(lines: Sequence[str]) -> str:
    """A path or a name is never broken, nor is an indented line, which may be a command."""
    fill = textwrap.TextWrapper(WIDTH, break_long_words=False, break_on_hyphens=False).fill
    return "\n".join(line if line.startswith(" ") else fill(line) for line in lines)


def to_open(files: Sequence[Path]) -> list[str]:
    return ["Files to open:", *(f"  {file}" for file in files)]


def _verdicts(figures: Path) -> Iterator[str]:
    page, table = figures / "claims.md", figures / "claims.csv"
    if not page.exists() or not table.exists():
        return
    for paragraph in outcome(page).split("\n\n"):
        if not paragraph.startswith("|"):
            yield paragraph.replace("`", "")
    yield ""
    untested = []
    for _, row in read_rows(table, ["claim", "outcome", "short"]):
        number = row["claim"].partition(".")[0]
        if row["outcome"] == "Not tested":
            untested.append(number)
        else:
            yield f"  {row['outcome']:<15}{number:>3}. {row['short']}"
    if untested:
        yield f"  {'Not tested':<15}{', '.join(untested)}"
    yield ""


def _reuse(rows: Path) -> Iterator[str]:
    if not rows.exists():
        return
    manifest = datasets.load_manifest(rows)
    if not manifest.reused_cells and not (manifest.config or {}).get("reuse"):
        return
    yield (
        f"{rows.name}: {manifest.reused_cells} of {len(manifest.jobs)} cells were reused from the "
        "committed runs."
    )
    if len({tuple(origin.values()) for origin in manifest.origins}) > 1:
        yield "Their running times are from several machines, which affects the slopes of time."


def _main_files(figures: Path, studies: Sequence[Study]) -> list[Path]:
    """The index leads to the rest. Among many studies, only the replication's files are named."""
    files = []
    for study in studies:
        if study.name == "replication":
            shown = [file for file in study.shown_in(figures) if Path(file).stem in _SHOWN_FIRST]
            files += [file.replace(".csv", ".md") for file in shown]
        elif len(studies) <= 2:
            files += [file for file in study.derived if file.endswith(".md")]
    return [figures / file for file in [*files, "README.md"]]


def of_cell(rows: Path, job: Any, stored: Path) -> str:
    """Names a job's file, and holds it against that job's rows in the figures folder `stored`."""
    for study in (study for study in STUDIES if (stored / study.data_files[0]).exists()):
        path = stored / study.data_files[0]
        if not _lists(datasets.load_manifest(path), job):
            continue
        ours, theirs = _timeless_rows(rows, path)
        if differing := (ours - theirs).total():
            return f"{rows}: {differing} of its {ours.total()} rows differ from those in {path}."
        return f"{rows}: all {ours.total()} rows equal those in {path}, the running times aside."
    return f"{rows}: no cell with these settings is stored, so nothing was compared."


def _lists(manifest: datasets.Manifest, job: Any) -> bool:
    of_its_kind = (settings for settings in manifest.jobs if settings.keys() <= vars(job).keys())
    return any(type(job)(**settings) == job for settings in of_its_kind)


def compare_rows(fresh: Path, stored: Path) -> str:
    """Compares a fresh data file with the commit of `stored`, or without git with `stored` itself.

    The sentence says which, since earlier runs may have replaced the file that was downloaded.
    """
    if not (content := _committed(stored)):
        return _count_equal_rows(fresh, stored, "rows that they replace")
    with TemporaryDirectory() as folder:
        (copy := Path(folder, stored.name)).write_bytes(content)
        return _count_equal_rows(fresh, copy, "committed rows")


def _committed(file: Path) -> bytes:
    """Its content in the current commit. It is empty if git, or that file, is not there."""
    try:
        command = ["git", "show", f"HEAD:./{os.path.relpath(file)}"]
        return subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return b""


def _timeless_rows(fresh: Path, old: Path) -> list[Counter[tuple[str, ...]]]:
    """In the columns of the old file, since an earlier format has fewer."""
    header = re.findall(r"\w+", read_text(old).partition("\n")[0])
    columns = [name for name in header if name != TIME_COLUMN]
    return [
        Counter(tuple(row.values()) for _, row in read_rows(path, columns)) for path in (fresh, old)
    ]


def _count_equal_rows(fresh: Path, old: Path, old_rows: str) -> str:
    try:
        ours, theirs = _timeless_rows(fresh, old)
    except (ValueError, OSError):
        return f"{fresh.name}: there are no earlier rows to compare with."
    if ours == theirs:
        return f"{fresh.name}: all {ours.total()} fresh rows equal the {old_rows}."
    return (
        f"{fresh.name}: {(ours & theirs).total()} of the {ours.total()} fresh rows are among the "
        f"{theirs.total()} {old_rows}."
    )
