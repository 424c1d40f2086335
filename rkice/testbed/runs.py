"""One run of an optimiser, in the caller's thread."""

import copy
import random
import reprlib
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rkice.arguments import count
from rkice.errors import Refusal
from rkice.testbed.cost import CountedCost
from rkice.testbed.ending import ONE_PROCESS, Ending
from rkice.testbed.meter import Meter
from rkice.testbed.problems import Task, name_of
from rkice.testbed.watch import Follower, print_warning, watching

Cost = Callable[[ArrayLike], Any]
Optimiser = Callable[[Cost, int, int, np.random.Generator], object]
Seed = int | np.random.Generator | None


def attempt(
    optimiser: Optimiser,
    task: Task,
    max_evaluations: int,
    population: int,
    rng: Seed,
    follower: Follower = print_warning,
) -> Meter:
    """Makes a run, which may have no evaluation, and returns its count."""
    if not callable(optimiser):
        raise TypeError(f"the optimiser must be a function, not {reprlib.repr(optimiser)}")
    population, generator = count("population", population), np.random.default_rng(rng)
    meter = Meter(count("max_evaluations", max_evaluations), task.optimum)
    who = f"optimiser {name_of(optimiser)!r}, with population {population} at length {task.length},"
    ending, raised = Ending(who), None
    with seeded(generator):
        cost = CountedCost(task.draw(generator), task.length, meter, ending)
        with watching(meter, ending, follower):
            try:
                # An exception that is forced out of a handler leaves Python's record of the one
                # being handled as it was. A generator has its own record, which ends with it.
                next(call(cost, task.length, population, generator) for call in [optimiser])
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                raised = None if ending.has_come else error
            finally:
                ending.begin()
    with ending.evaluating:  # a thread that the optimiser left behind may still be counting
        if ending.fault:
            raise ending.fault
    if raised:
        cause = f"{type(raised).__name__}: {raised}"
        if _comes_from_pickling(raised):
            raise Refusal(f"{who} raised {cause}. Note that {ONE_PROCESS}") from raised
        raise RuntimeError(f"{who} raised {cause}") from raised
    return meter


def require_a_call(optimiser: Optimiser, meter: Meter) -> None:
    if not meter.evaluations:
        raise Refusal(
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


def _comes_from_pickling(error: BaseException) -> bool:
    """A pool of processes fails on the function that wraps `cost`, before it meets `cost`."""
    told = "".join(traceback.format_exception(error, limit=0)).lower()
    return any(words in told for words in ("can't pickle", "picklingerror", "get local object"))
