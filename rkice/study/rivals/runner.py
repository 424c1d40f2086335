"""Make a cell's population searches in the testbed, and read them back from their rows."""

import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from rkice import testbed
from rkice.core.runs import hashed_seed
from rkice.population_sizes import grid
from rkice.study.data import datasets
from rkice.study.rivals import functions

_SHORT_RUN = 20_000  # evaluations


@dataclass(frozen=True)
class RivalCell:
    name: str
    optimiser: str
    """The name as it stands in paths and rows."""
    problem: str
    blocks: int
    after: int
    """The blocks of the next shorter cell, or 0. If that one is unsolved, this one makes no run."""
    tight: bool
    seed: int
    searches: int
    function: str
    digest: str
    options: dict[str, Any]
    runs: int
    max_evaluations: int
    min_population: int
    max_population: int


@dataclass(frozen=True)
class RivalRun:
    """`testbed.run` gives it again, with `seed` as its `rng`."""

    problem: str
    blocks: int
    optimiser: str
    population: int
    seed: int
    evaluations: int
    best: int | None
    """The lowest cost, which is 0 if the run is solved."""


def run(settings: dict[str, Any], shorter: list[Path], rows: Path) -> None:
    """Measure one cell, and store every run that was made."""
    cell, made = RivalCell(**settings), []
    before = [found for path in shorter for _, found in load_searches(path)]

    def attempt(population: int, seed: int) -> testbed.Outcome:
        made.append(make(population, seed))
        return _outcome(cell, made[-1])

    try:
        if all(found and found[-1].solved for found in before):
            if functions.digest(cell.function) != cell.digest:
                raise ValueError("its file was edited while the workflow ran: start it again")
            make = _runner(cell)
            print(*_searches(cell, attempt), sep="\n")
    except (Exception, SystemExit) as error:
        traceback.print_exception(error.__cause__ or error)
        raise ValueError(f"{cell.name} ({cell.function}): {error}") from None
    datasets.save(rows, RivalRun, made, datasets.describe_job(settings))


def load_searches(path: Path) -> Iterator[tuple[RivalCell, list[testbed.Search]]]:
    """Repeats each cell's searches on the stored rows, so that a missing run is noticed."""
    rows, manifest = datasets.load(path, RivalRun)
    stored = {(r.optimiser, r.problem, r.blocks, r.population, r.seed): r for r in rows.values()}
    tried = {key[:3] for key in stored}

    def look_up(population: int, seed: int) -> testbed.Outcome:
        if (key := (*place, population, seed)) not in stored:
            raise ValueError(f"{path} lacks the run {key}")
        return _outcome(cell, stored[key])

    for cell in (RivalCell(**settings) for settings in manifest.jobs):
        place = cell.optimiser, cell.problem, cell.blocks
        yield cell, list(_searches(cell, look_up)) if place in tried else []


def rerun_sample(path: Path, seconds: float = 0) -> Iterator[tuple[int, RivalRun, RivalRun]]:
    """(line, row, rerun) for the last short run of each cell."""
    rows, manifest = datasets.load(path, RivalRun)
    short = {line: row for line, row in rows.items() if row.evaluations <= _SHORT_RUN}
    last = {(row.optimiser, row.problem, row.blocks): line for line, row in short.items()}
    for cell in (RivalCell(**settings) for settings in manifest.jobs):
        if line := last.get((cell.optimiser, cell.problem, cell.blocks)):
            yield line, rows[line], _runner(cell)(rows[line].population, rows[line].seed)


def _runner(cell: RivalCell) -> Callable[[int, int], RivalRun]:
    optimiser = functions.load(cell.function)
    optimiser = partial(optimiser, **cell.options) if cell.options else optimiser
    limits: Any = {key: getattr(cell, key) for key in ("blocks", "max_evaluations", "tight")}

    def make(population: int, seed: int) -> RivalRun:
        found = testbed.run(optimiser, cell.problem, population=population, rng=seed, **limits)
        result = found.evaluations, int(found.best) if found.evaluations else None
        return RivalRun(cell.problem, cell.blocks, cell.optimiser, population, seed, *result)

    return make


def _searches(
    cell: RivalCell, attempt: Callable[[int, int], testbed.Outcome]
) -> Iterator[testbed.Search]:
    """One unsolved search leaves the cell unsolved, so no more are made."""
    sizes = grid(cell.min_population, cell.max_population)
    for number in range(cell.searches):
        seed = hashed_seed(cell.seed, cell.optimiser, cell.problem, cell.blocks, number)
        yield (found := testbed.search_sizes(attempt, sizes, cell.runs, seed))
        if not found.solved:
            return


def _outcome(cell: RivalCell, row: RivalRun) -> testbed.Outcome:
    spent = row.best != 0 and row.evaluations == cell.max_evaluations
    return testbed.Outcome(row.best == 0, row.evaluations, row.best or 0, spent)
