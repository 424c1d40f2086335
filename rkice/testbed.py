"""Run any optimiser on the paper's problems, and find the population size that it needs.

An optimiser is a function `f(cost, length, population, rng)`. It minimises `cost`, which takes a
permutation of 0 to length - 1, or a 2-D array with one in each row. At the optimum, whose cost is
0, or at the budget, `cost` ends the run by an exception. An optimiser that has converged returns.
docs/rivals.md is the guide.
"""

import math
import reprlib
import threading
from collections.abc import Callable, Iterator
from contextvars import copy_context
from dataclasses import dataclass
from functools import cache, partial
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import check_length
from rkice.core.problems import Problem
from rkice.core.runs import hashed_seed
from rkice.optimize.arguments import count, permutation
from rkice.population_sizes import grid, scan, through_first_failure

__all__ = ["Cost", "Optimiser", "Outcome", "Search", "minimal_population", "run"]

Cost = Callable[[ArrayLike], Any]
Optimiser = Callable[[Cost, int, int, np.random.Generator], object]
Seed = int | np.random.Generator | None

MAX_EVALUATIONS = 2_000_000
_PROBE_STEP = 5  # sizes of the grid, which is a factor of about 2.3
_LATE_CALLS = 1000


@dataclass(frozen=True)
class Outcome:
    """Of one run."""

    solved: bool
    evaluations: int
    """Up to and including the first optimum, and never past the budget."""
    best: float
    """The lowest cost among those evaluations: 0 if solved, and infinite if there were none."""
    out_of_budget: bool
    """False for an unsolved run whose optimiser returned."""


@dataclass(frozen=True)
class Search:
    """The smallest population size at which every run was solved."""

    solved: bool
    population: int | None
    """None if there is no such size."""
    evaluations: float | None
    """The mean at that size."""
    out_of_budget: bool
    """Unsolved, and it was the budget that ended the last run at the largest size."""


def run(
    optimiser: Optimiser,
    problem: str,
    *,
    blocks: int,
    population: int,
    rng: Seed = None,
    max_evaluations: int = MAX_EVALUATIONS,
    tight: bool = False,
) -> Outcome:
    """One run on the "decomposable" or the "overlapping" problem.

    The items' labels are shuffled, which hides both their best order and their blocks. With
    `tight`, each block has consecutive labels, and only the order within it is hidden.

    Raises ValueError if the optimiser misuses `cost`, and RuntimeError if it raises.
    """
    if not callable(optimiser):
        raise TypeError(f"the optimiser must be a function, not {reprlib.repr(optimiser)}")
    task = Problem(problem, count("blocks", blocks))
    check_length(task.length)
    population, generator = count("population", population), np.random.default_rng(rng)
    budget = count("max_evaluations", max_evaluations)
    meter = _Meter(task, _shuffle(task, tight, generator), budget)

    def cost(permutations: ArrayLike) -> Any:
        # A function, since a deep copy of a method would count for itself.
        return meter.evaluate(permutations)

    name = getattr(optimiser, "__name__", None) or reprlib.repr(optimiser)
    where = f"optimiser {name!r}, with population {population} at length {task.length},"
    call = partial(optimiser, cost, task.length, population, generator)
    try:
        # A thread of its own is the one way to leave an optimiser that catches every exception.
        threading.Thread(target=copy_context().run, args=(meter.watch, call), daemon=True).start()
        meter.over.wait()
    finally:
        meter.ended = True
    if meter.fault:
        raise ValueError(f"{where} {meter.fault}") from meter.raised
    if meter.raised:
        cause = f"{type(meter.raised).__name__}: {meter.raised}"
        raise RuntimeError(f"{where} raised {cause}") from meter.raised
    solved = meter.best == 0
    return Outcome(solved, meter.used, meter.best, not solved and meter.used == budget)


def minimal_population(
    optimiser: Optimiser,
    problem: str,
    *,
    blocks: int,
    runs: int = 30,
    rng: Seed = None,
    max_evaluations: int = MAX_EVALUATIONS,
    tight: bool = False,
    min_population: int = 10,
    max_population: int = 100_000,
) -> Search:
    """Scan the replication's sizes upwards, to the first at which all `runs` runs are solved."""
    one = partial(
        run, optimiser, problem, blocks=blocks, max_evaluations=max_evaluations, tight=tight
    )
    lowest, highest = (
        count("min_population", min_population),
        count("max_population", max_population),
    )
    if lowest > highest:
        raise ValueError(f"min_population {lowest} is above max_population {highest}")
    seed = int(np.random.default_rng(rng).integers(2**32))
    sizes, runs = grid(lowest, highest), count("runs", runs)
    return search_sizes(lambda size, seed: one(population=size, rng=seed), sizes, runs, seed)


def search_sizes(
    attempt: Callable[[int, int], Outcome], sizes: list[int], runs: int, seed: int
) -> Search:
    """`attempt` makes, or looks up, the run with a population size and a seed."""

    @cache
    def outcome(size: int, number: int) -> Outcome:
        return attempt(size, hashed_seed(seed, size, number))

    def hopeful() -> Iterator[int]:
        """Skip a stretch of sizes if the first run spends the whole budget at both its ends."""
        for first in range(0, len(sizes) - 1, _PROBE_STEP):
            stretch = sizes[first : first + _PROBE_STEP + 1]
            if not all(outcome(end, 0).out_of_budget for end in (stretch[0], stretch[-1])):
                yield from stretch[:-1]
        yield sizes[-1]

    def on_trial(size: int) -> list[Outcome]:
        return through_first_failure(outcome(size, number) for number in range(runs))

    size, found = scan(hopeful(), on_trial).popitem()
    if not found[-1].solved:
        return Search(False, None, None, found[-1].out_of_budget)
    return Search(True, size, fmean(one.evaluations for one in found), False)


def _shuffle(problem: Problem, tight: bool, rng: np.random.Generator) -> Integers:
    """For each label, the problem's own position."""
    positions = rng.permutation(problem.length)
    if not tight:
        return positions
    members, block = problem.clusters.ravel(), np.arange(problem.blocks).repeat(problem.block_size)
    # The mean, so that a position of two blocks comes between them.
    block_of = np.bincount(members, block) / np.bincount(members)
    return positions[np.argsort(block_of[positions], kind="stable")]


class _RunEnded(BaseException):
    """No Exception, so that it passes an optimiser's `except Exception`."""


class _Meter:
    """Evaluates and counts. What it holds is final once the run has ended."""

    def __init__(self, problem: Problem, positions: Integers, budget: int) -> None:
        self._problem, self._positions, self._budget = problem, positions, budget
        self._lock = threading.Lock()  # it also stops a copy from going to another process
        self._late_calls = 0
        self.used, self.best, self.fault, self.ended = 0, math.inf, "", False
        self.raised: BaseException | None = None
        self.over = threading.Event()

    def watch(self, optimiser: Callable[[], object]) -> None:
        try:
            optimiser()
        except BaseException as error:
            if self.fault or not self.ended:
                self.raised = error
        self.over.set()

    def evaluate(self, permutations: ArrayLike) -> Any:
        with self._lock:
            if self.ended:
                self._late_calls += 1
                if self._late_calls >= _LATE_CALLS:
                    self._abandon()
                raise _RunEnded("this cost function's run has ended")
            try:
                rows = np.asarray(permutations)
                places = _places(rows, len(self._positions))
            except (TypeError, ValueError) as error:
                self.ended, self.fault = True, f"passed no permutation to cost: {error}"
                raise _RunEnded(self.fault) from None
            costs = self._problem.cost(places, self._positions)
            if len(counted := costs[: self._budget - self.used]):
                first_best = int(counted.argmin())
                self.best = min(self.best, float(counted[first_best]))
                self.used += first_best + 1 if self.best == 0 else len(counted)
            if self.best == 0 or self.used == self._budget:
                self.ended = True
                raise _RunEnded("the optimum or the budget is reached")
            return float(costs[0]) if rows.ndim == 1 and len(costs) else costs

    def _abandon(self) -> None:
        """Let the run's caller go on, and put the optimiser's thread to sleep for good."""
        self.fault = self.fault or (
            f"called cost {_LATE_CALLS} times after the run had ended: let the exception of cost "
            "pass, and catch Exception at most"
        )
        self.over.set()
        if threading.current_thread() is not threading.main_thread():
            threading.Event().wait()


def _places(rows: Any, length: int) -> Floats:
    """Each label's place, with a column per permutation. Places serve as random keys."""
    if rows.ndim in (1, 2) and len(rows) == 0:
        return np.empty((length, 0))
    if rows.ndim not in (1, 2) or rows.shape[-1] != length:
        raise ValueError(f"the shape is {rows.shape}, and must be ({length},) or (n, {length})")
    rows = rows.reshape(-1, length)
    if rows.dtype.kind in "iuf" and rows.min() >= 0 and rows.max() < length:
        labels, places = rows.astype(np.int64, copy=False), np.full((length, len(rows)), -1.0)
        places[labels, np.arange(len(rows))[:, None]] = np.arange(length, dtype=float)
        if places.min() == 0 and (labels is rows or np.array_equal(labels, rows)):
            return places
    if rows.dtype.kind == "f" and (rows != rows.round()).any():
        raise ValueError("these are no whole numbers; for random keys, pass keys.argsort()")
    for number, row in enumerate(rows):
        permutation(f"row {number}", row, length)
    raise AssertionError("one of the rows is no permutation")
