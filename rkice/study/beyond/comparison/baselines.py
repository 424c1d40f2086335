"""The algorithms that ICE is compared with. Each calls `cost` until that raises an exception."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from rkice.core.compiled.arrays import Integers

Cost = Callable[[Integers], Any]
_RANDOM_BATCH = 1000


class _Problem(Problem):
    def __init__(self, cost: Cost, length: int, upper: int) -> None:
        super().__init__(n_var=length, n_obj=1, xl=0, xu=upper)
        self.cost = cost

    def _evaluate(self, x: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.cost(x)


def brkga(cost: Cost, length: int, population: int, seed: int) -> None:
    """With pymoo's default shares: 20% elite, 70% offspring, 10% mutants, and a bias of 0.7."""
    elites, mutants = population // 5, population // 10
    algorithm = BRKGA(elites, population - elites - mutants, mutants)
    _run(algorithm, _Problem(lambda keys: cost(keys.argsort(kind="stable")), length, 1), seed)


def order_crossover(cost: Cost, length: int, population: int, seed: int) -> None:
    """pymoo's GA for permutations: order crossover, inversion mutation, and no duplicates."""
    algorithm = GA(
        population,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    _run(algorithm, _Problem(cost, length, length - 1), seed)


def random_search(cost: Cost, length: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    while True:
        cost(rng.permuted(np.tile(np.arange(length), (_RANDOM_BATCH, 1)), axis=1))


def _run(algorithm: Any, problem: _Problem, seed: int) -> None:
    algorithm.setup(problem, termination=NoTermination(), seed=seed)
    algorithm.run()
