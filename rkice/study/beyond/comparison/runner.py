"""Run one method on a task for a fixed number of evaluations, and record its progress."""

import math
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import MAX_LENGTH, MIN_POPULATION, check_size
from rkice.core.problems import PROBLEMS, Problem
from rkice.core.runs import hashed_seed, warm_up
from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.optimize.annealing.annealer import KERNELS
from rkice.optimize.api import minimize
from rkice.records import read_records
from rkice.study.beyond.comparison.annealer import anneal
from rkice.study.beyond.comparison.flow_shop import FlowShop, total_flow_time
from rkice.study.beyond.comparison.generated import GENERATORS, MIN_LENGTH
from rkice.study.data import datasets

_RIVAL_POPULATIONS = range(10, 10_001)
_VERSIONS_OF_OTHER_DEFAULTS = {"0.1.0"}


@dataclass(frozen=True)
class Contest:
    task: str
    algorithm: str
    runs: int
    seed: int
    evaluations: int


@dataclass(frozen=True)
class Checkpoint:
    """The best cost after so many evaluations. A run that finds a known optimum ends there."""

    task: str
    run: int
    evaluations: int
    cost: int
    best_known: int | None
    evaluations_to_optimum: int | None
    seconds: float
    algorithm: str


@dataclass(frozen=True)
class Task:
    name: str
    length: int
    cost: Callable[[Integers], Any]
    """Of a row per permutation."""
    best_known: int | None
    """0 is the proven optimum of the paper's problems. A generated problem has none."""


def make_task(name: str, flow_shops: Path) -> Task:
    """From a name like ta001, decomposable-5 (with 5 blocks) or tour-50 (with 50 items)."""
    if match := re.fullmatch(rf"({'|'.join(PROBLEMS)})-([1-9]\d*)", name.lower()):
        problem = Problem(match[1], int(match[2]))
        check_size(problem.length, MIN_POPULATION)
        return Task(match[0], problem.length, partial(_deceptive_cost, problem), 0)
    if match := re.fullmatch(rf"({'|'.join(GENERATORS)})-([1-9]\d*)", name.lower()):
        length = int(match[2])
        if not MIN_LENGTH <= length <= MAX_LENGTH:
            raise Refusal(f"{name}: use {MIN_LENGTH} to {MAX_LENGTH} items")
        rng = np.random.default_rng(hashed_seed(match[0]))
        return Task(match[0], length, GENERATORS[match[1]](length, rng), None)
    for shop in read_records(flow_shops, FlowShop).values():
        if shop.name == name.lower():
            cost = partial(total_flow_time, shop.times())
            return Task(shop.name, shop.jobs, cost, shop.best_known)
    raise Refusal(
        f"unknown problem {name!r}: write it like ta001, decomposable-5, overlapping-6, "
        "tour-50, assignment-30 or ordering-40"
    )


def parse_algorithm(name: str) -> str:
    """An ICE variant, default, annealer, random, or brkga-N or ox-N with a population of N."""
    match = re.fullmatch(r"default|annealer|random|(?:brkga|ox)-([1-9]\d*)", name.lower())
    if match is None:
        return str(Variant.parse(name))
    if match[1] and int(match[1]) not in _RIVAL_POPULATIONS:
        raise Refusal(f"{name}: use a population of 10 to {_RIVAL_POPULATIONS[-1]}")
    return match[0]


def run(settings: dict[str, Any], shops: Path, rows: Path) -> None:
    """Make the runs of one algorithm on one task."""
    contest = Contest(**settings)
    task = make_task(contest.task, shops)
    found: list[Checkpoint] = []
    for number in range(contest.runs):
        found.extend(compete(contest, task, number))
        print(f"run {number + 1} of {contest.runs}: cost {found[-1].cost}", file=sys.stderr)
    datasets.save(rows, Checkpoint, found, datasets.describe_job(settings))


def checkpoints(budget: int) -> list[int]:
    steps = (digit * 10**power for power in range(3, len(str(budget))) for digit in (1, 2, 5))
    return [*(step for step in steps if step < budget), budget]


def is_replayable(row: Checkpoint, manifest: datasets.Manifest) -> bool:
    """False for the rows `default` of an earlier release, whose combined search was another."""
    versions = {maker["core_version"] for maker in manifest.made_by}
    return row.algorithm != "default" or not versions <= _VERSIONS_OF_OTHER_DEFAULTS


def replay(row: Checkpoint, job: dict[str, Any], shops: Path) -> Checkpoint:
    """Rerun a stored row, given its job's settings from the manifest. Takes about `row.seconds`."""
    contest = Contest(**job)
    *_, rerun = compete(contest, make_task(contest.task, shops), row.run, row.evaluations)
    return rerun


def compete(
    contest: Contest, task: Task, number: int, until: int | None = None
) -> Iterator[Checkpoint]:
    """The search plans for the contest's budget, even if it is cut off at `until` evaluations."""
    until = min(until or contest.evaluations, contest.evaluations)
    seed = hashed_seed(contest.seed, contest.task, contest.algorithm, number)
    search = _prepare(contest, task, seed)
    recorder = _Recorder(task, until)
    with suppress(_FinishedError):
        search(recorder)
    best = np.minimum.accumulate(np.concatenate(recorder.costs))
    batch_ends = np.cumsum([len(batch) for batch in recorder.costs])
    solved_at = int(best.argmin()) + 1 if best[-1] == 0 else None
    for evaluations in checkpoints(until):
        made = min(evaluations, len(best))
        yield Checkpoint(
            task.name,
            number,
            evaluations,
            int(best[made - 1]),
            task.best_known,
            solved_at if solved_at is not None and solved_at <= evaluations else None,
            round(recorder.times[np.searchsorted(batch_ends, made)], 6),
            contest.algorithm,
        )


class _FinishedError(Exception):
    pass


class _Recorder:
    """The task's cost function. It ends the search at the optimum, or at exactly the budget."""

    def __init__(self, task: Task, budget: int) -> None:
        self.task, self.left = task, budget
        self.costs: list[Any] = []
        self.times: list[float] = []
        self.started = time.thread_time()

    def __call__(self, permutations: Integers) -> Any:
        costs = self.task.cost(permutations[: self.left])
        self.left -= len(costs)
        self.costs.append(costs)
        self.times.append(time.thread_time() - self.started)
        if self.left == 0 or costs.min() == 0:
            raise _FinishedError
        return costs


def _prepare(contest: Contest, task: Task, seed: int) -> Callable[[_Recorder], object]:
    """Loads and compiles before the clock starts."""
    from rkice.study.beyond.comparison import (
        rivals,  # pymoo takes a second to load, and planning does not need it
    )

    kind, _, size = contest.algorithm.partition("-")
    warm_up("P" if kind.islower() else kind)
    if kind == "default":
        KERNELS.prepare(math.inf)
    if kind == "random":
        return partial(rivals.random_search, length=task.length, seed=seed)
    if kind == "annealer":
        return partial(anneal, length=task.length, budget=contest.evaluations, seed=seed)
    if kind in ("brkga", "ox"):
        rival = rivals.brkga if kind == "brkga" else rivals.order_crossover
        return partial(rival, length=task.length, population=int(size), seed=seed)
    return partial(
        minimize,
        length=task.length,
        variant=None if kind == "default" else contest.algorithm,
        max_evaluations=contest.evaluations,
        vectorized=True,
        rng=seed,
    )


def _deceptive_cost(problem: Problem, permutations: Integers) -> Floats:
    places = np.ascontiguousarray(permutations.argsort().T, dtype=float)
    return problem.cost(places, np.arange(problem.length))
