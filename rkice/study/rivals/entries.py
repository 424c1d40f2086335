"""Load the optimiser and the problem that a cell names, and make their runs inside a job."""

import copy
import gc
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

from rkice.core.compiled.fingerprint import PACKAGE
from rkice.core.problems import Problem
from rkice.errors import Refusal
from rkice.study.data import datasets
from rkice.study.rivals import functions, sources
from rkice.study.rivals.cells import ICE, RivalCell, place
from rkice.testbed import problems
from rkice.testbed.meter import Meter
from rkice.testbed.runs import attempt, require_a_call
from rkice.testbed.watch import Status

_LOG_SECONDS, _STUCK_SECONDS = 5.0, 60.0


class Entry:
    """A cell's optimiser on its problem. `loaded` gives one."""

    def __init__(self, cell: RivalCell, load: Callable[[str], Any]) -> None:
        # Our jobs hardly collect garbage, but a user's classes may hold populations in cycles.
        gc.freeze()
        gc.set_threshold(700)
        self._cell = cell
        self._optimiser = _with_options(load(cell.function), cell.options)
        if cell.problem_function:
            make = _with_options(load(cell.problem_function), cell.problem_options)
            self._task = problems.users_problem(make, cell.length, cell.problem, cell.optimum)
        else:
            problem = Problem(cell.problem, cell.blocks, cell.block_size)
            self._task = problems.named_problem(problem, cell.tight)

    def run(self, population: int, seed: int, budget: int, *, must_call: bool = True) -> Meter:
        """A search may try a size that the optimiser cannot work with, which needs no call."""
        follower = _Follower(self._cell.name, f"run with n = {population} and seed {seed}")
        meter = attempt(self._optimiser, self._task, budget, population, seed, follower)
        if must_call:
            require_a_call(self._optimiser, meter)
        follower.log("ended", meter)
        return meter


def _with_options(function: Any, options: dict[str, Any]) -> Any:
    """Each call gets the options as they were written, whatever an earlier one did to them."""
    if not options:
        return function

    @wraps(function)
    def called(*arguments: Any) -> Any:
        return function(*arguments, **copy.deepcopy(options))

    return called


class _Follower:
    """Logs how far a run is, passes on warnings, and ends a job that nothing else can end."""

    def __init__(self, name: str, run: str) -> None:
        self._name, self._run, self._logged_at = name, run, time.monotonic()
        print(f"{run}: started", file=sys.stderr, flush=True)

    def log(self, state: str, meter: Meter) -> None:
        self._logged_at = time.monotonic()
        count = f"{meter.evaluations} evaluations, best cost {meter.best:g}"
        print(f"{self._run}: {state}, {count}", file=sys.stderr, flush=True)

    def __call__(self, status: Status) -> None:
        if time.monotonic() - self._logged_at >= _LOG_SECONDS:
            self.log("under way", status.meter)
        if status.warning:
            terminal = int(os.getenv("RKICE_TERMINAL", 2))  # the rule keeps it open beside the log
            os.write(terminal, f"{self._name}: {status.warning}\n".encode())
        if status.ending.seconds_late >= _STUCK_SECONDS and "RKICE_TERMINAL" in os.environ:
            print(f"error: {self._name}: {status.ending.fault}", file=sys.stderr, flush=True)
            os._exit(1)


@contextmanager
def loaded(cell: RivalCell) -> Iterator[Entry]:
    """Any fault becomes one line with the entry's name, after the traceback of a user's code."""
    try:
        with functions.isolated([cell.function, cell.problem_function]) as load:
            yield Entry(cell, load)
    except (Exception, SystemExit) as error:
        cause = error.__cause__ or error
        if cell.function != ICE or cell.problem_function:
            traceback.print_exception(cause)
        raise Refusal(f"{cell.name} ({cell.function}): {error}{functions.advice(cause)}") from None


def fingerprint(cell: RivalCell, files: sources.Sources) -> dict[str, str]:
    """The rule's own fingerprint covers the rest of what our rivals run."""
    if not cell.is_users:
        return files.fingerprint(cell, [])
    folders = [Path.cwd(), PACKAGE]
    for function in filter(None, [cell.function, cell.problem_function]):
        folders += functions.folders_of(function)
    return files.fingerprint(cell, list(dict.fromkeys(folders)))


def watched(cell: RivalCell, files: sources.Sources) -> dict[str, object]:
    """A change of this makes the cell due. A user's code may import any package."""
    installed = sources.installed_packages() if cell.is_users else []
    return {"sources": fingerprint(cell, files), "installed": installed}


def save(cell: RivalCell, planned: dict[str, str], kind: Any, rows: list[Any], path: Path) -> None:
    """Store a job's rows, unless its sources have changed since the workflow planned it."""
    now = fingerprint(cell, sources.Sources())
    if edited := [name for name in now if now[name] != planned.get(name)]:
        what = "its code" if edited[0] == "code" else edited[0]
        raise Refusal(f"{cell.name}: {what} was edited while the workflow ran. Start it again.")
    manifest = datasets.describe_job(dict(vars(cell)))
    manifest.made_by[0]["sources"] = now
    if cell.is_users:
        manifest.made_by[0]["installed"] = " ".join(sources.installed_packages())
    datasets.save(path, kind, rows, manifest)


def cells_of(path: Path) -> dict[tuple[str, str, int], RivalCell]:
    """Those of a data set, by their `place`."""
    cells = [RivalCell(**settings) for settings in datasets.load_manifest(path).jobs]
    return {place(cell): cell for cell in cells}


def cell_of(path: Path, row: Any) -> RivalCell:
    if cell := cells_of(path).get(place(row)):
        return cell
    raise Refusal(f"{path.with_suffix('.json')} lists no job that made the run {place(row)}")


Repeat = Callable[[RivalCell, Any], tuple[Any, Meter]]
"""From a cell and one of its rows to that row made again, and the count of that run."""


def require_repeatable(path: Path, sample: dict[int, Any], repeat: Repeat) -> None:
    """The last guard against a stale or unrepeatable number. `sample` has rows by their lines."""
    cells = cells_of(path)
    for line, row in sample.items():
        if not (cell := cells[place(row)]).is_users:
            continue
        again, meter = repeat(cell, row)
        if again != row and not meter.from_threads:
            raise Refusal(
                f"{cell.name} on {cell.problem} does not repeat the run on line {line} of {path} "
                "from its seed, so nothing was published. Draw every random number from `rng`, "
                "and keep nothing from one run to the next. If you changed something that the "
                "workflow does not watch, add `--forcerun rival_cell best_cost_cell`."
            )
