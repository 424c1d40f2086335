"""`minimize`: the search on a user's own permutation problem."""

import math
import os
import reprlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rkice.arguments import count, permutation
from rkice.core.limits import check_size
from rkice.core.variant import Variant
from rkice.optimize import arguments, ice_runs, portfolio
from rkice.optimize.allowance import Allowance
from rkice.optimize.checkpoint import Checkpoint
from rkice.optimize.costs import spell
from rkice.optimize.ice_runs import DEFAULT_VARIANT, FIRST_POPULATION, Step
from rkice.optimize.objective import INTERRUPTED, Objective, OtherSearchError
from rkice.optimize.progress import reporter
from rkice.optimize.workers import Map, Workers


@dataclass(frozen=True, eq=False)
class Result:
    """The best that `minimize` has found."""

    x: NDArray[np.int64]
    """The permutation."""
    fun: float
    """Its cost; inf if no feasible permutation was seen."""
    nfev: int
    """Permutations evaluated, those in the checkpoint included."""
    nit: int
    """Generations of ICE and stretches of local search, after the first."""
    message: str
    """Why the search stopped."""
    factorization: list[tuple[int, ...]]
    """The groups of items that crossover kept together in the generation that made `x`.

    Each item is alone if local search made it. Under the model B there is a tuple per item: the
    item, and then those that it depends on.
    """
    population: int
    """The population size of the run that made `x`; 1 for local search."""

    def __repr__(self) -> str:
        x = np.array2string(self.x, separator=", ", threshold=60, prefix="Result(x=")
        return (
            f"Result(x={x},\n       fun={spell(self.fun)}, nfev={self.nfev}, nit={self.nit}, "
            f"message={self.message!r},\n       population={self.population}, "
            f"factorization={reprlib.repr(self.factorization)})"
        )


def minimize(
    f: Callable[[NDArray[np.int64]], Any],
    length: int,
    *,
    variant: str | None = None,
    population: int | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    vectorized: bool = False,
    rng: int | np.random.Generator | np.random.SeedSequence | None = None,
    callback: Callable[[Result], object] | None = None,
    time_limit: float | None = None,
    progress: bool = False,
    x0: ArrayLike | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    workers: int | Map = 1,
) -> Result:
    """Search for the permutation of 0..length-1 with the lowest cost.

    Without `variant` or `population` this is the combined search, in which a local search and ICE
    take turns, and no permutation is evaluated twice. With either, ICE runs alone. Ctrl-C returns
    the best so far.

    Args:
        f: Takes a permutation as an integer array and returns its cost; inf means infeasible.
            It may end the search by raising StopIteration.
        length: The number of items, at most 1000.
        variant: A variant of ICE, named model-operations-metric-rescaling, as in "P-SW-AIC-0.1".
        population: Make one run of ICE of this size. Without it, ICE restarts at doubling sizes.
        max_evaluations: The budget, which is never exceeded. If none is given, it is 10,000 for
            each item, but at most a million or 100·length!. With `population` or `time_limit`
            there is then no budget.
        target: Stop at a cost this low.
        vectorized: `f` takes a row per permutation and returns a cost per row.
        rng: A seed or a numpy generator.
        callback: Gets the best so far after each iteration. It stops the search by returning
            True or raising StopIteration.
        time_limit: Seconds, not counting compilation. It is checked between calls of `f`. With a
            budget too, the search plans for the budget until it is sure that time runs out first.
        progress: Show progress on standard error.
        x0: A permutation to start from. The result is never worse.
        checkpoint: A file that records each evaluation. After a kill, the same call goes on from
            there. Use a new file when `f` changes.
        workers: The number of threads that call a slow `f`, or -1 for one on each core. For
            processes, which scipy's `workers` are, give the `map` of a process pool.

    Returns:
        The best permutation `x`, its cost `fun`, and how the search went.
    """
    if not callable(f) or not (callback is None or callable(callback)):
        raise TypeError(f"{'callback' if callable(f) else 'f'} must be callable")
    length = count("length", length, " of items (a start goes in x0)")
    population = None if population is None else count("population", population)
    check_size(length, population or FIRST_POPULATION)
    is_default = variant is None and population is None
    chosen = Variant.parse(DEFAULT_VARIANT if variant is None else str(variant))
    target = None if target is None else arguments.number("target", target)
    start = None if x0 is None else permutation("x0", x0, length)
    allowance = _allowance(length, population, max_evaluations, time_limit)
    generator = np.random.default_rng(rng)
    if not (checkpoint is None or isinstance(checkpoint, str | os.PathLike)):
        raise TypeError(f"checkpoint must be a path, not {reprlib.repr(checkpoint)}")
    threads_or_map = arguments.workers(workers)
    if vectorized and workers != 1:
        raise ValueError("give workers or vectorized, not both: a vectorized f shares out its rows")

    with ExitStack() as stack:
        file = None
        if checkpoint is not None:
            file = stack.enter_context(closing(Checkpoint(Path(checkpoint).expanduser(), length)))
            generator = np.random.default_rng(file.seed) if rng is None else generator
        report = reporter(progress, allowance, stack)
        pool = None if threads_or_map == 1 else Workers(threads_or_map, stack)
        objective = Objective(f, vectorized, pool, allowance, target, file, report)
        pure_ice = partial(ice_runs.search, variant=chosen, population=population)
        method = portfolio.search if is_default else pure_ice
        search = partial(method, objective, length, start, generator)
        allowance.restart_clock()
        first = Step(1 if is_default else population or FIRST_POPULATION)
        try:
            with stack.pop_all():  # a checkpoint's error comes when it is closed
                return _follow(_resumed(search, objective), objective, length, first, callback)
        except Exception as error:
            if allowance.evaluations:
                error.add_note(
                    f"rkice.minimize: the best of {allowance.evaluations} evaluations was "
                    f"x = {objective.best.tolist()} with cost {spell(objective.best_cost)}"
                )
            raise


def _allowance(length: int, population: int | None, evaluations: Any, time_limit: Any) -> Allowance:
    seconds = math.inf if time_limit is None else arguments.number("time_limit", time_limit)
    if seconds <= 0:
        raise ValueError(f"time_limit must be above 0, not {time_limit}")
    if evaluations is not None:
        return Allowance(count("max_evaluations", evaluations), seconds)
    if population is None and seconds == math.inf:
        return Allowance(min(10_000 * length, 1_000_000, 100 * math.factorial(length)), seconds)
    return Allowance(None, seconds)


def _resumed(search: Callable[[], Iterator[Step]], objective: Objective) -> Iterator[Step]:
    """Retrace the checkpoint's search. If it went another way, adopt its records and start anew."""
    with suppress(OtherSearchError):
        yield from search()
        return
    objective.adopt_checkpoint()
    yield Step(1, is_start=True)
    yield from search()


def _follow(
    steps: Iterator[Step], objective: Objective, length: int, first: Step, callback: Any
) -> Result:
    univariate: list[tuple[int, ...]] = [(item,) for item in range(length)]
    result = Result(objective.best, math.inf, 0, 0, "running", univariate, first.population)
    reason = "the population converged or stalled"
    try:
        for step in steps:
            if objective.best_cost < result.fun:
                groups = step.generation.factorization if step.generation else univariate
                result = replace(result, factorization=groups, population=step.population)
            result = _updated(result, objective, nit=result.nit + (not step.is_start))
            asks = callback is not None and objective.stop_reason != INTERRUPTED
            cancelled = asks and _asks_to_stop(callback, result)
            if objective.stop_reason is not None or cancelled:
                reason = objective.stop_reason or "stopped by the callback"
                break
    except KeyboardInterrupt:
        if objective.allowance.evaluations == 0:
            raise
        reason = INTERRUPTED
    if objective.best_cost == math.inf:
        reason += "; no feasible permutation was found"
    return _updated(result, objective, message=reason)


def _updated(result: Result, objective: Objective, **changes: Any) -> Result:
    x, nfev = objective.best.copy(), objective.allowance.evaluations
    return replace(result, x=x, fun=objective.best_cost, nfev=nfev, **changes)


def _asks_to_stop(callback: Any, result: Result) -> bool:
    """Only True stops, bare or in an array. A number does not, as `file.write` returns one."""
    try:
        answer = callback(result)
    except StopIteration:
        return True
    if hasattr(answer, "item"):
        with suppress(TypeError, ValueError, RuntimeError):  # it has several elements, or none
            answer = not np.ma.is_masked(answer) and answer.item()
    elif hasattr(answer, "__array__"):
        answer = np.asarray(answer).ravel().tolist()
        answer = len(answer) == 1 and answer[0]
    return answer is True
