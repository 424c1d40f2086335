"""Several calls of a user's `f` at once, by threads or through the user's own map."""

import os
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple

from rkice.core.compiled.arrays import Integers
from rkice.optimize.costs import Cost, as_cost

Task = tuple[int, Integers]
Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


class Workers(NamedTuple):
    map: Map
    """Its results may come in any order."""
    least_rows: int
    """The local search makes its batches a multiple of this."""
    most_rows: int
    """In one call of `map`. The limits are checked between calls."""

    def evaluate(self, f: Any, tasks: list[Task], record: Callable[[int, Cost], None]) -> None:
        """Record each row's cost as it comes, and then raise the first row's error, if any."""
        outcomes = {}
        for row, outcome in self.map(partial(_attempt, f, os.getpid()), tasks):
            outcomes[row] = outcome
            if not isinstance(outcome, BaseException):
                record(row, outcome)
        for row, _ in tasks:
            if row not in outcomes:
                raise ValueError(f"workers gave {len(outcomes)} results for {len(tasks)} tasks")
            if isinstance(outcomes[row], BaseException):
                raise outcomes[row]


@contextmanager
def hired(workers: int | Map) -> Iterator[Workers | None]:
    if callable(workers):
        yield Workers(workers, 8, 64)  # a map does not tell its size
    elif workers == 1:
        yield None
    else:
        with ThreadPoolExecutor(workers, "rkice") as pool:
            yield Workers(partial(_in_threads, pool), workers, workers)


def _attempt(f: Any, caller: int, task: Task) -> tuple[int, Cost | BaseException]:
    """An error is returned: raised, it would lose the other rows, or pass for the end of a map."""
    row, order = task
    try:
        return row, as_cost(f(order.copy()), order)
    except BaseException as error:
        if os.getpid() != caller:  # a pickled error has no traceback
            error.add_note(f"In a worker: {traceback.format_exc()}")
        return row, error


def _in_threads(pool: ThreadPoolExecutor, function: Any, tasks: list[Any]) -> Iterator[Any]:
    done: SimpleQueue[Any] = SimpleQueue()
    try:
        pool.map(lambda task: done.put(function(task)), tasks)
        yield from (done.get() for _ in tasks)
    except KeyboardInterrupt:  # a thread cannot be stopped, so its cost may as well be kept
        pool.shutdown()
        yield from (done.get() for _ in range(done.qsize()))
        raise
