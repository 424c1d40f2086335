"""ICE on a user's problem: one run, or restarts at doubling sizes."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.ice import Generation, evolve
from rkice.core.keys import decode
from rkice.core.limits import MAX_POPULATION, bytes_needed
from rkice.core.runs import warm_up
from rkice.core.variant import Variant
from rkice.optimize.objective import Objective
from rkice.optimize.progress import announcing_compilation

DEFAULT_VARIANT = "P-SWT-AIC-adaptive"
FIRST_POPULATION, RESTART_GROWTH = 250, 2
RESTART_MEMORY_BYTES = 10**9
STALL_GENERATIONS = 30


@dataclass(frozen=True)
class Step:
    """What made the latest evaluations. A search yields one whenever the caller should look."""

    population: int
    generation: Generation | None = None
    is_start: bool = False
    """Such as a run's first population, which counts as no iteration."""


def search(
    objective: Objective,
    length: int,
    start: Integers | None,
    rng: np.random.Generator,
    variant: Variant,
    population: int | None,
) -> Iterator[Step]:
    """ICE alone. `start` takes the place of one random solution in the first run."""

    def cost(keys: Floats, variables: Integers) -> Floats:
        nonlocal start
        if start is not None:
            keys[np.argsort(variables)[start], 0] = np.sort(keys[:, 0])
            start = None
        return objective(decode(keys, variables))

    size = population or FIRST_POPULATION
    while True:
        for now in run(objective, cost, length, variant, size, rng):
            yield Step(size, now, now.number == 0)
        if population:
            return
        if fits(length, size * RESTART_GROWTH):
            size *= RESTART_GROWTH


def run(
    objective: Objective,
    cost: Callable[[Floats, Integers], Floats],
    length: int,
    variant: Variant,
    population: int,
    rng: np.random.Generator,
) -> Iterator[Generation]:
    """Until the paper's convergence, or until the run's best has long stood still."""
    with objective.allowance.paused(), announcing_compilation("ICE"):
        warm_up(variant.model)
        if type(rng.bit_generator) is not np.random.PCG64:  # any other has kernels of its own
            list(islice(evolve(lambda keys, _: keys[0].copy(), 5, variant, 10, deepcopy(rng)), 2))
    best, improved_at = math.inf, 0
    held = np.empty(0)
    """The array in which ICE keeps the costs of its parents."""

    def remembered(keys: Floats, variables: Integers) -> Floats:
        nonlocal held
        held = cost(keys, variables)
        return held

    def shift(amount: float) -> None:
        nonlocal best
        np.add(held, amount, out=held)
        best += amount

    with objective.shifting(shift):
        for now in evolve(remembered, length, variant, population, rng):
            held = now.costs
            if now.costs.min() < best:
                best, improved_at = now.costs.min(), now.number
            yield now
            if now.converged or now.number - improved_at >= STALL_GENERATIONS:
                return


def fits(length: int, population: int, memory: int = RESTART_MEMORY_BYTES) -> bool:
    return population <= MAX_POPULATION and bytes_needed(length, population) <= memory
