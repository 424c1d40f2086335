"""What the factors do, generation by generation, in stored runs that are made again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rkice import plain
from rkice.core.compiled.arrays import Floats
from rkice.core.factorization.learning import learn, node_vector
from rkice.core.ice import Generation
from rkice.core.reading import READINGS
from rkice.core.runs import Run, Setup, execute
from rkice.core.subfunctions import deceptive, total_cost
from rkice.study.why import arms

TRACED_RUNS = 4


@dataclass
class Selection:
    """One generation of a run, and the factors that the model finds in it, used or not."""

    setup: Setup
    now: Generation

    def __post_init__(self) -> None:
        self.clusters = self.setup.problem.clusters
        self.blocks = set(map(tuple, self.clusters.tolist()))
        self.factors = self._learn(self.now.keys)

    def _learn(self, keys: Floats) -> set[tuple[int, ...]]:
        factor_of = learn(keys, self.setup.variant, READINGS["default"], self.setup.constants)
        return set(node_vector(factor_of, self.now.variables))

    def largest(self) -> float:
        return max(map(len, self.factors))

    def count(self) -> float:
        return len(self.factors)

    def found(self) -> float:
        return len(self.blocks & self.factors) / len(self.blocks)

    def with_strays(self) -> float:
        swollen = [any(set(block) < set(one) for one in self.factors) for block in self.blocks]
        return float(np.mean(swollen))

    def excess(self) -> float:
        """Eq. 7 for the factors less that for the true blocks, in nats. Lower is better."""
        keys = self.now.keys[np.argsort(self.now.variables)].T
        model, operations, metric, _ = self.setup.variant.parts
        settings = plain.Settings("", 0, 0, model, operations, metric, 0, 0)  # all that eq. 7 reads
        found, true = (
            sum(plain.table_score(settings, keys, one) for one in factors)
            for factors in (self.factors - self.blocks, self.blocks - self.factors)
        )
        return (found - true) / plain.whole(1)

    def found_if_spread(self) -> float:
        spread = spread_out(self.now, self.clusters, np.random.default_rng(self.now.number))
        return len(self.blocks & self._learn(spread)) / len(self.blocks)

    def supplied(self) -> float:
        keys, variables = self.now.keys, self.now.variables
        costs = [total_cost(deceptive, one[None], keys, variables).min() for one in self.clusters]
        return float(np.mean(np.equal(costs, 0)))


def spread_out(now: Generation, clusters: plain.Array, rng: np.random.Generator) -> Floats:
    """Fresh keys from all of [0, 1] that keep each block's order, and so each fitness."""
    keys = np.empty_like(now.keys)
    for rows in np.argsort(now.variables)[clusters]:
        fresh = np.sort(rng.random(keys[rows].shape), axis=0)
        keys[rows] = np.take_along_axis(fresh, plain.ranks(now.keys[rows].T).T, axis=0)
    return keys


class Tracing(NamedTuple):
    arms: tuple[str, ...]
    generations: range
    measures: dict[Callable[[Selection], float], str]
    """With the title of each one's panel."""


_FOUND = {Selection.found: "Blocks found"}
TRACINGS = {
    "tables": Tracing(
        (arms.DEFAULT_TABLES, arms.SHORT_DEFAULT_TABLES, arms.FREQUENCY_TABLES),
        range(0, 13, 2),
        {Selection.largest: "Keys in the largest factor", Selection.count: "Number of factors"},
    ),
    "aic": Tracing(
        (arms.AIC, arms.AIC_LIMITED, arms.AIC_TOLD),
        range(1, 8, 2),
        {Selection.with_strays: "Blocks with a stray key", Selection.excess: "Excess score"},
    ),
    "rescaling": Tracing(
        (arms.HIGH_RATE, arms.HIGH_RATE_TOLD, arms.AIC_TOLD),
        range(9),
        _FOUND | {Selection.found_if_spread: "Found after spreading"},
    ),
    "supply": Tracing(
        (arms.BLOCKS_OF_5, arms.LENGTH_50),
        range(7),
        _FOUND | {Selection.supplied: "Block optima still held"},
    ),
}


def trace(run: Run, tracing: Tracing) -> list[tuple[float, ...]]:
    """The generation and its measures. Unlike the stored run, this one goes past the optimum."""
    setup, rows = replace(run.setup, max_generations=tracing.generations[-1]), []

    def watch(now: Generation) -> None:
        if now.number in tracing.generations:
            selection = Selection(setup, now)
            rows.append((now.number, *(measure(selection) for measure in tracing.measures)))

    execute(setup, run.run, watch)
    return rows
