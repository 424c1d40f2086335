"""Run any optimiser on the paper's problems or on your own, and find the population that it needs.

An optimiser is a function `f(cost, length, population, rng)`. It minimises `cost`, which takes a
permutation of 0 to length - 1, or a 2-D array with one in each row. At the optimum or at the
budget, `cost` ends the run by an exception. An optimiser may ask `cost.done` instead. One that has
converged returns.

A problem is a name, or a function `make(length, rng)` that returns the cost of one permutation.
docs/testbed.md is the guide.
"""

import numpy as np

from rkice.arguments import count
from rkice.errors import Refusal
from rkice.population_sizes import grid
from rkice.testbed.meter import Outcome
from rkice.testbed.problems import Make, choose
from rkice.testbed.runs import Cost, Optimiser, Seed, attempt, require_a_call
from rkice.testbed.search import Search, search_sizes

__all__ = ["Cost", "Make", "Optimiser", "Outcome", "Search", "minimal_population", "run"]

MAX_EVALUATIONS = 2_000_000


def run(
    optimiser: Optimiser,
    problem: str | Make,
    *,
    population: int,
    blocks: int | None = None,
    length: int | None = None,
    block_size: int | None = None,
    rng: Seed = None,
    max_evaluations: int = MAX_EVALUATIONS,
    tight: bool = False,
    optimum: float | None = 0,
) -> Outcome:
    """One run on the "decomposable" or the "overlapping" problem, or on a problem of your own.

    The paper's problems take `blocks` or `length`, and a `block_size` if it is not the paper's.
    Your own takes `length`. The items' labels are shuffled, which hides both their best order and
    their blocks. With `tight`, each block has consecutive labels, and only the order within it is
    hidden. For the time of the run, `rng` also seeds `random` and `np.random`.

    `optimum` is the lowest cost of your problem. With None it is unknown, and the run goes on until
    the optimiser returns or the budget is spent.

    Raises ValueError if the optimiser misuses `cost` or never calls it, or if the problem gives a
    wrong cost. Raises RuntimeError if the optimiser raises.
    """
    task = choose(problem, blocks, length, block_size, tight, optimum)
    meter = attempt(optimiser, task, max_evaluations, population, rng)
    require_a_call(optimiser, meter)
    return meter.outcome()


def minimal_population(
    optimiser: Optimiser,
    problem: str | Make,
    *,
    blocks: int | None = None,
    length: int | None = None,
    block_size: int | None = None,
    runs: int = 30,
    rng: Seed = None,
    max_evaluations: int = MAX_EVALUATIONS,
    tight: bool = False,
    optimum: float = 0,
    min_population: int = 10,
    max_population: int = 100_000,
) -> Search:
    """Scan the replication's sizes upwards, to the first at which all `runs` runs succeed.

    An optimiser may return at once from a size that is too small for it, but not from the largest.
    """
    task = choose(problem, blocks, length, block_size, tight, optimum)
    if task.optimum is None:
        raise Refusal("without an `optimum` no run can succeed: use `run` at a fixed population")
    lowest = count("min_population", min_population)
    highest = count("max_population", max_population)
    if lowest > highest:
        raise Refusal(f"min_population {lowest} is above max_population {highest}")

    def checked(population: int, seed: int) -> Outcome:
        meter = attempt(optimiser, task, max_evaluations, population, seed)
        if population == highest:
            require_a_call(optimiser, meter)
        return meter.outcome()

    seed = int(np.random.default_rng(rng).integers(2**32))
    return search_sizes(checked, grid(lowest, highest), count("runs", runs), seed)
