"""The jobs that run the optimiser on the paper's problems."""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from rkice.core.compiled.kernel_cache import cache_folder
from rkice.core.runs import Attempt, Run, Setup, warm_up
from rkice.core.selection import selection_size
from rkice.core.variant import Variant
from rkice.study.data import datasets
from rkice.study.experiment.sizing import Cell, measure

WAITING_BYTES = 150 * 10**6
Done = TypeVar("Done")


def compile_kernels(model: str) -> None:
    """Fill the cache of compiled code once, before many jobs need it."""
    warm_up(model)
    print(f"the kernels of model {model} are in {cache_folder()}", file=sys.stderr)


def run(settings: dict[str, Any], threads: int, rows: Path) -> None:
    """Measure one cell, and store every run that was made."""
    cell = Cell(**settings)
    warm_up(Variant.parse(cell.variant).model)
    runs = [run for search in measure(cell, _Runner(threads)) for run in search.runs]
    datasets.save(rows, Run, runs, datasets.describe_job(settings))


def in_threads(jobs: Iterable[Callable[[], Done]], threads: int) -> Iterator[Done]:
    """The results in order. Those not asked for are discarded, or never started."""
    if threads == 1:
        yield from (job() for job in jobs)
        return
    pool = ThreadPoolExecutor(threads)
    try:  # all at once, so that one very long run keeps no thread idle
        yield from pool.map(operator.call, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


class _Runner:
    """A `RunSource` whose runs wait at the optimum, in case their size turns out to be reported."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._setup: Setup | None = None
        self._waiting: dict[int, Attempt] = {}

    def __call__(self, setup: Setup, numbers: range, stop_at_optimum: bool) -> Iterator[Run]:
        if setup != self._setup:
            self._setup, self._waiting = setup, {}
        jobs = (self._job(setup, number, stop_at_optimum) for number in numbers)
        for run in in_threads(jobs, self._threads):
            print(
                f"n = {run.population}, run {run.run}: {'succeeded' if run.solved else 'failed'}, "
                f"{run.stop_reason} after {run.generations} generations",
                file=sys.stderr,
            )
            yield run

    def _job(self, setup: Setup, number: int, stop_at_optimum: bool) -> Callable[[], Run]:
        attempt = self._waiting.pop(number, None) or Attempt(setup, number)
        # A run for which there is no room is made again from its seed.
        selected = selection_size(setup.population, setup.constants.tau)
        held = selected * (8 * setup.problem.length + 32)
        if stop_at_optimum and (len(self._waiting) + 1) * held <= WAITING_BYTES:
            self._waiting[number] = attempt
        return partial(attempt.advance, stop_at_optimum)
