"""One run of an optimiser, in the caller's thread."""

import copy
import random
import reprlib
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rkice.optimize.arguments import count
from rkice.testbed.meter import ONE_PROCESS, Meter, RunEnded
from rkice.testbed.problems import Task, name_of

Cost = Callable[[ArrayLike], Any]
Optimiser = Callable[[Cost, int, int, np.random.Generator], object]
Seed = int | np.random.Generator | None


@dataclass(frozen=True)
class Outcome:
    """Of one run."""

    solved: bool
    evaluations: int
    """Up to and including the first optimum, and never past the budget."""
    best: float
    """The lowest cost among those evaluations, which is 0 if the run succeeded."""
    out_of_budget: bool
    """False for a failed run whose optimiser returned."""


def attempt(
    optimiser: Optimiser,
    task: Task,
    max_evaluations: int,
    population: int,
    rng: Seed,
    started: Callable[[Meter], None] = lambda meter: None,
) -> Outcome:
    """A run, which may have no evaluation. `started` is given its meter, to follow the count."""
    if not callable(optimiser):
        raise TypeError(f"the optimiser must be a function, not {reprlib.repr(optimiser)}")
    population, budget = count("population", population), count("max_evaluations", max_evaluations)
    generator, raised = np.random.default_rng(rng), None
    where = f"optimiser {name_of(optimiser)!r}, with population {population}"
    where += f" at length {task.length},"
    with seeded(generator), _hooks_kept():
        started(meter := Meter(task.draw(generator), task.length, budget, where))
        threading.Thread(target=meter.watch, daemon=True).start()
        try:
            # An exception that is forced out of a handler leaves Python's record of the exception
            # being handled as it was. A generator has a record of its own, which ends with it.
            next(call(meter, task.length, population, generator) for call in [optimiser])
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            raised = error
        finally:
            had_ended = meter.leave()
    if meter.fault:
        raise meter.fault
    if raised and not had_ended:
        cause = f"{type(raised).__name__}: {raised}"
        if _comes_from_pickling(raised):
            raise ValueError(f"{where} raised {cause}. Note that {ONE_PROCESS}") from raised
        raise RuntimeError(f"{where} raised {cause}") from raised
    del raised  # its traceback holds this frame and the optimiser's, with the whole population
    solved, used = meter.best == 0, meter.evaluations
    return Outcome(solved, used, meter.best, not solved and used == budget)


def require_a_call(optimiser: Optimiser, evaluations: int) -> None:
    if not evaluations:
        raise ValueError(
            f"optimiser {name_of(optimiser)!r} returned, but cost was never called: it must be a "
            "function that does the whole run, and not one that only builds a class or a generator"
        )


@contextmanager
def seeded(generator: np.random.Generator) -> Iterator[None]:
    """Seeds `random` and `np.random` for a while, and takes no draw from the generator."""
    seeds = copy.deepcopy(generator.bit_generator).random_raw(2).tolist()
    states: Any = random.getstate(), np.random.get_state(legacy=False)
    random.seed(seeds[0])
    np.random.seed(seeds[1] % 2**32)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


@contextmanager
def _hooks_kept() -> Iterator[None]:
    """Keeps threads and C callbacks from printing the end of a run, and gives Ctrl-C back."""
    hooks, trace = (sys.unraisablehook, threading.excepthook), sys.gettrace()
    on_interrupt = signal.getsignal(signal.SIGINT)

    def quiet(hook: Any) -> Any:
        return lambda event: None if isinstance(event.exc_value, RunEnded) else hook(event)

    sys.unraisablehook, threading.excepthook = ours = tuple(map(quiet, hooks))
    try:
        yield
    finally:
        if (sys.unraisablehook, threading.excepthook) == ours:
            sys.unraisablehook, threading.excepthook = hooks
        if sys.gettrace() is not trace:
            sys.settrace(trace)
        changed = on_interrupt is not None and signal.getsignal(signal.SIGINT) is not on_interrupt
        if changed and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, on_interrupt)


def _comes_from_pickling(error: BaseException) -> bool:
    """A pool of processes fails on the function that wraps `cost`, before it meets `cost`."""
    told = "".join(traceback.format_exception(error, limit=0)).lower()
    return any(words in told for words in ("can't pickle", "picklingerror", "get local object"))
