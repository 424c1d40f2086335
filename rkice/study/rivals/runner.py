"""Make a cell's runs in the testbed, and make a stored run again."""

import gc
import math
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rkice.core.problems import Problem
from rkice.study.data import datasets
from rkice.study.rivals import cells, functions, sources
from rkice.study.rivals.cells import ICE, RivalCell, RivalRun, place
from rkice.testbed import Outcome, problems
from rkice.testbed.meter import Meter
from rkice.testbed.runs import attempt, require_a_call

_SHORT_RUN = 20_000  # evaluations
_LOG_SECONDS = 5.0


def run(settings: dict[str, Any], shorter: list[Path], rows: Path) -> None:
    """Measure one cell, and store every run. It makes none if a `shorter` cell is unsolved."""
    cell, manifest = RivalCell(**settings), datasets.describe_job(settings)
    made: list[RivalRun] = []

    def logged(fresh: bool, population: int, seed: int) -> Outcome:
        row = RivalRun(cell.problem, cell.blocks, cell.optimiser, population, seed, 0, None)
        with _logging(
            f"{'fresh' if fresh else 'search'} run, n = {population}, seed {seed}"
        ) as log:
            made.append(row := make(replace(row, length=cell.length, fresh=int(fresh)), log))
        return cells.outcome_of(cell, row)

    if shorter and not any(found.is_hopeful for _, found in cells.load(shorter[0])):
        print(f"No run is made, since the optimiser got no further than {shorter[0]}.")
    else:
        with functions.isolated(), sources.recording(cell, manifest), _naming(cell):
            make = _load(cell)
            cells.measure(cell, logged)
    datasets.save(rows, RivalRun, made, manifest)


def replay(path: Path, row: RivalRun) -> RivalRun:
    """A row of this data set, made again with the settings that its manifest holds."""
    for cell in (RivalCell(**settings) for settings in datasets.load_manifest(path).jobs):
        if place(cell) == place(row):
            with functions.isolated(), _naming(cell):
                return _load(cell)(row, lambda meter: None)
    raise ValueError(f"{path.with_suffix('.json')} lists no job that made the run {place(row)}")


def rerun_sample(path: Path, seconds: float = 0) -> Iterator[tuple[int, RivalRun, RivalRun]]:
    """(line, row, rerun) for the last short run of each cell."""
    rows, _ = datasets.load(path, RivalRun)
    last = {place(row): line for line, row in rows.items() if row.evaluations <= _SHORT_RUN}
    return ((line, rows[line], replay(path, rows[line])) for line in last.values())


def _load(cell: RivalCell) -> Callable[[RivalRun, Callable[[Meter], None]], RivalRun]:
    """A function that fills in the outcome of a row, by making its run."""
    # Our jobs hardly collect garbage, but a user's classes may hold whole populations in cycles.
    gc.freeze()
    gc.set_threshold(700)
    optimiser, make_problem = functions.load(cell.function, cell.problem_function)
    optimiser = partial(optimiser, **cell.options) if cell.options else optimiser
    if cell.problem_function:
        task = problems.own_problem(make_problem, cell.length, cell.problem)
    else:
        problem = Problem(cell.problem, cell.blocks, cell.block_size)
        task = problems.named_problem(problem, cell.tight)

    def make(row: RivalRun, started: Callable[[Meter], None]) -> RivalRun:
        found = attempt(optimiser, task, cell.max_evaluations, row.population, row.seed, started)
        # A search may start below the smallest size that the optimiser can work with.
        if row.fresh or (cell.fresh_runs and row.population == cell.max_population):
            require_a_call(optimiser, found.evaluations)
        best = int(found.best) if found.best.is_integer() else found.best
        return replace(row, evaluations=found.evaluations, best=best if best < math.inf else None)

    return make


@contextmanager
def _naming(cell: RivalCell) -> Iterator[None]:
    """Turns any fault into one line with the entry's name, after the traceback of a user's code."""
    try:
        yield
    except (Exception, SystemExit) as error:
        cause = error.__cause__ or error
        if cell.function != ICE or cell.problem_function:
            traceback.print_exception(cause)
        raise ValueError(
            f"{cell.name} ({cell.function}): {error}{functions.advice(cause)}"
        ) from None


@contextmanager
def _logging(run: str) -> Iterator[Callable[[Meter], None]]:
    """Says when a run starts and ends, and every few seconds how far it is."""
    meters: list[Meter] = []
    ended = threading.Event()

    def say(state: str) -> None:
        counts = "".join(f", {m.evaluations} evaluations, best cost {m.best:g}" for m in meters)
        print(f"{run}: {state}{counts}", flush=True)

    def follow() -> None:
        while not ended.wait(_LOG_SECONDS):
            say("under way")

    say("started")
    threading.Thread(target=follow, daemon=True).start()
    try:
        yield meters.append
    finally:
        ended.set()
    say("ended")
