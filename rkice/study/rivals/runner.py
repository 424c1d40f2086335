"""Make the runs of a cell whose optimum is known, and make a stored run again."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from rkice.study.data import datasets
from rkice.study.rivals import cells, entries
from rkice.study.rivals.cells import SHORT_RUN, RivalCell, RivalRun, place, stored_cost
from rkice.study.rivals.entries import Entry
from rkice.testbed import Outcome
from rkice.testbed.meter import Meter


def run(settings: dict[str, Any], sources: dict[str, Any], shorter: list[Path], rows: Path) -> None:
    """Measure one cell, and store every run. It makes none if a `shorter` cell is unsolved."""
    cell = RivalCell(**settings)
    made: list[RivalRun] = []

    def attempt(fresh: bool, population: int, seed: int) -> Outcome:
        blank = RivalRun(
            cell.problem, cell.blocks, cell.optimiser, population, seed, 0, None, cell.length
        )
        row, meter = _fill_in(cell, entry, replace(blank, fresh=int(fresh)))
        made.append(row)
        return meter.outcome()

    if shorter and not any(found.is_hopeful for _, found in cells.load(shorter[0])):
        print(f"No run is made, since the optimiser got no further than {shorter[0]}.")
    else:
        with entries.loaded(cell) as entry:
            cells.measure(cell, attempt)
    entries.save(cell, sources, RivalRun, made, rows)


def _fill_in(cell: RivalCell, entry: Entry, row: RivalRun) -> tuple[RivalRun, Meter]:
    is_last_size = cell.fresh_runs > 0 and row.population == cell.max_population
    must_call = bool(row.fresh) or is_last_size
    meter = entry.run(row.population, row.seed, cell.max_evaluations, must_call=must_call)
    return replace(row, evaluations=meter.evaluations, best=stored_cost(meter.best)), meter


def _repeat(cell: RivalCell, row: RivalRun) -> tuple[RivalRun, Meter]:
    with entries.loaded(cell) as entry:
        return _fill_in(cell, entry, row)


def replay(path: Path, row: RivalRun) -> RivalRun:
    """A row of this data set, made again with the settings that its manifest holds."""
    return _repeat(entries.cell_of(path, row), row)[0]


def _sample(path: Path) -> dict[int, RivalRun]:
    """The last short run of each cell, by line. A user's entry without any gives its shortest."""
    rows, _ = datasets.load(path, RivalRun)
    lines = {place(row): line for line, row in rows.items() if row.evaluations <= SHORT_RUN}
    covered, known = {cell[:2] for cell in lines}, entries.cells_of(path)
    for line, row in sorted(rows.items(), key=lambda item: item[1].evaluations):
        cell = known.get(place(row))
        if cell and cell.is_users and place(row)[:2] not in covered:
            covered.add(place(row)[:2])
            lines[place(row)] = line
    return {line: rows[line] for line in lines.values()}


def rerun_sample(path: Path, seconds: float = 0) -> Iterator[tuple[int, RivalRun, RivalRun]]:
    """(line, row, rerun)."""
    return ((line, row, replay(path, row)) for line, row in _sample(path).items())


def require_repeatable(path: Path) -> None:
    entries.require_repeatable(path, _sample(path), _repeat)
