"""Check stored results: rerun a sample of the runs, and compare the tables with rebuilt ones."""

import csv
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from rkice import plain_replay
from rkice.core.runs import AT_OPTIMUM, Run, replay
from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.records import differences
from rkice.study.data import datasets
from rkice.study.definition import PICTURE_FORMATS
from rkice.study.pipeline.studies import BY_DATA
from rkice.study.pipeline.summary import wrapped
from rkice.text import read_text

_SAMPLE_SECONDS = 14
"""By the stored times. Half goes to the replication, and the other data sets share the rest."""
_SMALL_LENGTH, _SMALL_EVALUATIONS = 15, 2000  # about 0.1 s a row for the reference ICE
_MOST_FAULTS_SHOWN = 20


def verify(stored: list[Path], rebuilt: list[Path], data: list[Path], threads: int) -> None:
    """Fail if a rerun of some of the `data`, or a rebuilt table, differs from what is stored."""
    faults, unlike = [], []
    for old, new in zip(stored, rebuilt, strict=True):
        if not old.exists():
            faults.append(f"{old} is missing")
        elif old.suffix[1:] not in PICTURE_FORMATS:
            faults.extend(table_faults(old, new))
        elif old.read_bytes() != new.read_bytes():  # another platform may round a pixel otherwise
            unlike.append(str(old))
    reran = 0
    for path in data:
        seconds = _SAMPLE_SECONDS / 2 / (1 if path.stem == "runs" else max(len(data) - 1, 1))
        checked = rerun(path, seconds, threads)
        faults, reran = [*chain(*checked), *faults], reran + len(checked)
    plainly = rerun_plainly([path for path in data if path.stem in ("runs", "default_reading")])
    faults = [*chain(*plainly), *faults]
    if faults:
        shown = "\n".join(faults[:_MOST_FAULTS_SHOWN])
        count = "1 difference" if len(faults) == 1 else f"{len(faults)} differences"
        raise Refusal(f"{count}\n{shown}")
    lines = [
        f"verify passed: {reran} runs of {len(data)} data sets gave their stored rows again, "
        f"{len(plainly)} did so with the reference ICE, and "
        f"{len(stored) - len(unlike)} tables and pictures are what the stored runs give."
    ]
    if unlike:
        lines.append(f"These differ, as they may on another platform: {', '.join(unlike)}.")
    print(wrapped(lines))


def sample(runs: dict[int, Run], seconds: float) -> list[int]:
    """Lines to rerun: a run of each cell at its largest size, the quickest first, for `seconds`.

    Each kind of run that this misses gets its quickest one.
    """
    cells: dict[object, int] = {}
    for line, run in sorted(runs.items(), key=lambda item: (item[1].population, -item[1].run)):
        cells[run.problem, run.blocks, run.variant, run.reading] = line
    chosen = []
    for line in sorted(cells.values(), key=lambda line: runs[line].seconds):
        seconds -= runs[line].seconds
        if seconds > 0:
            chosen.append(line)
    covered = {kind for line in chosen for kind in _kinds(runs[line])}
    for line in sorted(runs, key=lambda line: runs[line].seconds):
        if not (kinds := _kinds(runs[line])) <= covered:
            chosen.append(line)
            covered |= kinds
    return chosen


def _kinds(run: Run) -> set[object]:
    variant = Variant.parse(run.variant)
    stop = (run.stop_reason == AT_OPTIMUM,)
    return {(run.problem, variant.model, variant.rescaling), run.reading, stop}


def rerun(path: Path, seconds: float, threads: int) -> list[list[str]]:
    """The differences in each row of a sample."""
    study = BY_DATA[path.stem]
    reruns = list(study.rerun(path, seconds)) if study.rerun else _rerun_ice(path, seconds, threads)
    print(f"reran {len(reruns)} rows of {path}", file=sys.stderr)
    return [
        [f"{path}, line {line}: {change}" for change in differences(row, again)]
        for line, row, again in reruns
    ]


def _rerun_ice(path: Path, seconds: float, threads: int) -> list[tuple[int, Any, Any]]:
    """(line, row, rerun)."""
    rows, _ = datasets.load(path, Run)
    chosen = {line: rows[line] for line in sample(rows, seconds)}
    with ThreadPoolExecutor(threads) as pool:
        return list(zip(chosen, chosen.values(), pool.map(replay, chosen.values()), strict=True))


def plain_sample(runs: dict[int, Run]) -> list[int]:
    """For each problem and variant that the reference ICE covers, its longest small run."""
    chosen = {}
    for line, run in sorted(runs.items(), key=lambda item: item[1].evaluations):
        small = run.evaluations <= _SMALL_EVALUATIONS and run.setup.problem.length <= _SMALL_LENGTH
        if small and not plain_replay.uncovered(run.setup):
            chosen[run.problem, run.variant] = line
    return list(chosen.values())


def rerun_plainly(data: list[Path]) -> list[list[str]]:
    """Like `rerun`, on the first data set that has rows for the reference ICE."""
    for path in data:
        rows, _ = datasets.load(path, Run)
        if lines := plain_sample(rows):
            changes = {n: differences(rows[n], plain_replay.replay(rows[n])) for n in lines}
            return [
                [f"{path}, line {n}, by the reference ICE: {c}" for c in changes[n]] for n in lines
            ]
    return []


def table_faults(stored: Path, rebuilt: Path) -> Iterator[str]:
    found, expected = _cells(stored), _cells(rebuilt)
    header = dict(enumerate(expected[0] if rebuilt.suffix == ".csv" else []))
    for line, rows in enumerate(zip_longest(found, expected, fillvalue=[""]), start=1):
        for column, (cell, right) in enumerate(zip_longest(*rows, fillvalue="")):
            if cell != right:
                place = f"{stored}, line {line}: column {header.get(column, column + 1)}"
                yield f"{place} is {cell!r} but the runs give {right!r}"


def _cells(path: Path) -> list[list[str]]:
    lines = read_text(path).splitlines()
    if path.suffix == ".csv":
        return list(csv.reader(lines))
    separator = "&" if path.suffix == ".tex" else "|"
    return [[cell.strip() for cell in line.strip("|").split(separator)] for line in lines]
