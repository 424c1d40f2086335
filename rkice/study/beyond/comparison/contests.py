"""What a contest is: one method on one task. Planning needs this, and not the methods."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import MAX_LENGTH, MIN_POPULATION, check_size
from rkice.core.problems import PROBLEMS, Problem
from rkice.core.runs import hashed_seed
from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.records import read_records
from rkice.study.beyond.comparison.flow_shop import FlowShop, total_flow_time
from rkice.study.beyond.comparison.generated import GENERATORS, MIN_LENGTH
from rkice.study.planning import CHECKOUT

FLOW_SHOPS = CHECKOUT / "config/flow_shops.csv"
_BASELINE_POPULATIONS = range(10, 10_001)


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


def make_task(name: str, flow_shops: Path = FLOW_SHOPS) -> Task:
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
    if match[1] and int(match[1]) not in _BASELINE_POPULATIONS:
        raise Refusal(f"{name}: use a population of 10 to {_BASELINE_POPULATIONS[-1]}")
    return match[0]


def checkpoints(budget: int) -> list[int]:
    steps = (digit * 10**power for power in range(3, len(str(budget))) for digit in (1, 2, 5))
    return [*(step for step in steps if step < budget), budget]


def _deceptive_cost(problem: Problem, permutations: Integers) -> Floats:
    places = np.ascontiguousarray(permutations.argsort().T, dtype=float)
    return problem.cost(places, np.arange(problem.length))
