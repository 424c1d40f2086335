"""Several calls of a user's `f` at once, by threads or through the user's own map."""

import os
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from inspect import ismethod
from queue import SimpleQueue
from typing import Any

from rkice.core.compiled.arrays import Integers
from rkice.optimize.costs import Cost, as_cost

Task = tuple[int, Integers]
Map = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


class Workers:
    """The local search's batches are a multiple of `least_rows`, and a map gets `most_rows`."""

    def __init__(self, workers: int | Map, stack: ExitStack) -> None:
        self.least_rows, self.most_rows, self._known_size = 8, 64, 1  # a map does not tell its size
        if not callable(workers):
            self.least_rows = self.most_rows = self._known_size = workers
            workers = stack.enter_context(ThreadPoolExecutor(workers, "rkice")).map
        self._map, self._rows_a_second = _unordered(workers), 1e-300

    def evaluate(self, f: Any, tasks: list[Task], record: Any, seconds: float) -> None:
        """Do the tasks that fit in that time and record each cost. Then raise the first error."""
        count = int(min(max(self._rows_a_second * seconds, self._known_size), len(tasks)))
        taken, tasks[:], outcomes, started = tasks[:count], tasks[count:], {}, time.monotonic()
        for row, outcome in self._map(partial(_attempt, f, os.getpid()), taken):
            outcomes[row] = outcome
            if not isinstance(outcome, BaseException):
                record([row], [outcome])
        self._rows_a_second = count / max(time.monotonic() - started, 1e-9)
        for row, _ in taken:
            if row not in outcomes:
                raise ValueError(f"workers gave {len(outcomes)} results for {count} tasks")
            if isinstance(outcomes[row], BaseException):
                raise outcomes[row]


def _unordered(given: Any) -> Any:
    """A pool's own map holds finished results back, and a kill would lose them."""
    pool = given.__self__ if ismethod(given) and given.__name__ in ("map", "imap") else None
    if isinstance(pool, Executor):
        return partial(_as_finished, pool)
    return getattr(pool, "imap_unordered", given)


def _as_finished(pool: Executor, function: Any, tasks: list[Task]) -> Iterator[Any]:
    pending, done = set[Future[Any]](), SimpleQueue[Future[Any]]()
    try:
        for task in tasks:
            pending.add(future := pool.submit(function, task))
            future.add_done_callback(done.put)
        for _ in tasks:
            pending.remove(future := done.get())
            yield future.result()
    except (KeyboardInterrupt, Exception):  # a call cannot be stopped, so its cost may be kept
        running = [future for future in pending if not future.cancel()]
        yield from (future.result() for future in running if not future.exception())
        raise


def _attempt(f: Any, caller: int, task: Task) -> tuple[int, Cost | BaseException]:
    """An error is returned: raised, it would lose the other rows, or pass for the end of a map."""
    row, order = task
    try:
        return row, as_cost(f(order.copy()), order)
    except BaseException as error:
        if os.getpid() != caller:  # a pickled error has no traceback
            error.add_note(f"In a worker: {traceback.format_exc()}")
        return row, error
