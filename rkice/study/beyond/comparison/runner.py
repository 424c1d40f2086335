"""Run one method on a task for a fixed number of evaluations, and record its progress."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rkice.core.compiled.arrays import Integers
from rkice.core.runs import hashed_seed, warm_up
from rkice.errors import Refusal
from rkice.optimize.annealing.annealer import KERNELS
from rkice.optimize.api import minimize
from rkice.study.beyond.comparison import baselines
from rkice.study.beyond.comparison.annealer import anneal
from rkice.study.beyond.comparison.contests import Checkpoint, Contest, Task, checkpoints, make_task
from rkice.study.data import datasets
from rkice.testbed.meter import Meter

_VERSIONS_OF_OTHER_DEFAULTS = {"0.1.0"}


def run(settings: dict[str, Any], shops: Path, rows: Path) -> None:
    """Make the runs of one algorithm on one task."""
    contest = Contest(**settings)
    task = make_task(contest.task, shops)
    found: list[Checkpoint] = []
    for number in range(contest.runs):
        found.extend(compete(contest, task, number))
        print(f"run {number + 1} of {contest.runs}: cost {found[-1].cost}", file=sys.stderr)
    datasets.save(rows, Checkpoint, found, datasets.describe_job(settings))


class _FinishedError(Exception):
    pass


def compete(
    contest: Contest, task: Task, number: int, until: int | None = None
) -> Iterator[Checkpoint]:
    """The search plans for the contest's budget, even if it is cut off at `until` evaluations."""
    meter = Meter(min(until or contest.evaluations, contest.evaluations), optimum=0)
    search = _prepare(
        contest, task, hashed_seed(contest.seed, contest.task, contest.algorithm, number)
    )
    stops, started = checkpoints(meter.budget), time.thread_time()
    seconds: list[float] = []

    def cost(permutations: Integers) -> Any:
        costs = task.cost(permutations[: meter.budget - meter.evaluations])
        meter.count(np.asarray(costs))
        while len(seconds) < len(stops) and stops[len(seconds)] <= meter.evaluations:
            seconds.append(time.thread_time() - started)
        if meter.finished:
            raise _FinishedError
        return costs

    with suppress(_FinishedError):
        search(cost)
    seconds += [time.thread_time() - started] * (len(stops) - len(seconds))
    for evaluations, spent in zip(stops, seconds, strict=True):
        is_solved = meter.solved and meter.evaluations <= evaluations
        yield Checkpoint(
            task=task.name,
            run=number,
            evaluations=evaluations,
            cost=int(meter.best_within(evaluations)),
            best_known=task.best_known,
            evaluations_to_optimum=meter.evaluations if is_solved else None,
            seconds=round(spent, 6),
            algorithm=contest.algorithm,
        )


def _prepare(contest: Contest, task: Task, seed: int) -> Callable[[baselines.Cost], object]:
    """Compiles before the clock starts."""
    kind, _, size = contest.algorithm.partition("-")
    warm_up("P" if kind.islower() else kind)
    if kind == "default":
        KERNELS.prepare(math.inf)
    if kind == "random":
        return partial(baselines.random_search, length=task.length, seed=seed)
    if kind == "annealer":
        return partial(anneal, length=task.length, budget=contest.evaluations, seed=seed)
    if kind in ("brkga", "ox"):
        baseline = baselines.brkga if kind == "brkga" else baselines.order_crossover
        return partial(baseline, length=task.length, population=int(size), seed=seed)
    return partial(
        minimize,
        length=task.length,
        variant=None if kind == "default" else contest.algorithm,
        max_evaluations=contest.evaluations,
        vectorized=True,
        rng=seed,
    )


def is_replayable(row: Checkpoint, manifest: datasets.Manifest) -> bool:
    """False for the rows `default` of an earlier release, whose combined search was another."""
    versions = {maker["core_version"] for maker in manifest.made_by}
    return row.algorithm != "default" or not versions <= _VERSIONS_OF_OTHER_DEFAULTS


def replay(path: Path, row: Checkpoint) -> Checkpoint:
    """A row of this data set, made again. That takes about `row.seconds`."""
    for contest in (Contest(**job) for job in datasets.load_manifest(path).jobs):
        if (contest.task, contest.algorithm) == (row.task, row.algorithm):
            *_, rerun = compete(contest, make_task(contest.task), row.run, row.evaluations)
            return rerun
    raise Refusal(f"{path.with_suffix('.json')} lists no job of {row.algorithm} on {row.task}")


def rerun_sample(path: Path, seconds: float) -> Iterator[tuple[int, Checkpoint, Checkpoint]]:
    """(line, row, rerun)."""
    rows, manifest = datasets.load(path, Checkpoint)
    rows = {line: row for line, row in rows.items() if is_replayable(row, manifest)}
    return ((line, rows[line], replay(path, rows[line])) for line in sample(rows, seconds))


def sample(rows: dict[int, Checkpoint], seconds: float) -> list[int]:
    """Lines that cover each task and each algorithm, each as far into a run as the time allows."""
    contests: dict[tuple[str, str], list[int]] = {}
    for line, row in rows.items():
        contests.setdefault((row.task, row.algorithm), []).append(line)
    pairs, uncovered = [], {name for pair in contests for name in pair}
    while uncovered:
        pairs.append(max(sorted(contests), key=lambda pair: len(uncovered & set(pair))))
        uncovered -= set(pairs[-1])
    chosen = []
    for lines in (contests[pair] for pair in pairs):
        allowed = max(seconds / len(pairs), min(rows[line].seconds for line in lines))
        fitting = (line for line in lines if rows[line].seconds <= allowed)
        chosen.append(max(fitting, key=lambda line: rows[line].evaluations))
    return chosen
