"""What a cell of the rivals is, which runs it makes, and how they are read back from their rows."""

import math
from collections.abc import Callable, Iterator
from dataclasses import InitVar, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from rkice.core.problems import Problem, block_size_of
from rkice.core.runs import hashed_seed
from rkice.errors import Refusal
from rkice.population_sizes import grid
from rkice.study.data import datasets
from rkice.testbed import Outcome, Search
from rkice.testbed.meter import Meter
from rkice.testbed.search import search_sizes

ICE = "rkice/rivals/ice.py:optimise"
_OUR_FILES = {
    f"rkice/rivals/{name}.py"
    for name in ("gomea", "ice", "local_search", "messy_ga", "normal_idea", "simple_ga")
}
SHORT_RUN = 20_000
"""Evaluations. A run that is repeated as a check is no longer, if that can be helped."""


@dataclass(frozen=True)
class RivalCell:
    """One optimiser on one problem of one length. The defaults are what format 4 means."""

    name: str
    optimiser: str
    """The name as it stands in paths and rows."""
    problem: str
    blocks: int
    """For a user's problem, whose blocks we do not know, this is its length."""
    tight: bool
    seed: int
    searches: int
    function: str
    options: dict[str, Any]
    runs: int
    max_evaluations: int
    min_population: int
    max_population: int
    population: int | None = None
    """If it is fixed, there is no search."""
    fresh_runs: int = 0
    """Made at the size that each search found, or at the fixed size."""
    block_size: int | None = None
    problem_function: str | None = None
    files: list[str] = field(default_factory=list)
    problem_options: dict[str, Any] = field(default_factory=dict)
    optimum: float | None = 0
    """None if it is unknown."""
    # Format 4 stored these two, though neither is a setting of the runs.
    after: InitVar[int] = 0
    digest: InitVar[str] = ""

    def __post_init__(self, after: int, digest: str) -> None:
        if not self.problem_function:
            vars(self)["block_size"] = block_size_of(self.problem, self.block_size)

    @property
    def is_users(self) -> bool:
        """Whether it runs any code but rkice's own rivals and problems."""
        return bool(self.problem_function) or self.function.partition(":")[0] not in _OUR_FILES

    @property
    def kernels(self) -> list[str]:
        """Only ICE has any, which the first letter of its variant names."""
        if self.function == ICE and "variant" in self.options:
            return [self.options["variant"][0]]
        return []

    @property
    def length(self) -> int:
        if self.problem_function:
            return self.blocks
        return Problem(self.problem, self.blocks, self.block_size).length


@dataclass(frozen=True)
class RivalRun:
    """`testbed.run` gives it again, with `seed` as its `rng`."""

    problem: str
    blocks: int
    optimiser: str
    population: int
    seed: int
    evaluations: int
    best: float | None
    """The lowest cost, which is the optimum if the run succeeded. None if no cost was finite."""
    length: int | None = None
    """Format 4 lacks it."""
    fresh: int = 0
    """1 if no search made the run. Only such runs give success rates and intervals."""


class Measured(NamedTuple):
    searches: list[Search]
    fresh: list[list[Outcome]]
    """The runs that followed each search, or those at the fixed size."""

    @property
    def is_hopeful(self) -> bool:
        """Whether the next length is worth a try."""
        if self.searches:
            return self.searches[-1].solved
        return any(run.solved for runs in self.fresh for run in runs)


def measure(cell: RivalCell, attempt: Callable[[bool, int, int], Outcome]) -> Measured:
    """`attempt` makes, or looks up, a run: from whether it is fresh, its size and its seed.

    The runs that end a search were chosen for succeeding, so fresh ones measure its size.
    """

    def seed(search: int) -> int:
        return hashed_seed(cell.seed, cell.optimiser, cell.problem, cell.blocks, search)

    def fresh(search: int, population: Any) -> list[Outcome]:
        seeds = (hashed_seed(seed(search), "fresh", run) for run in range(cell.fresh_runs))
        return [attempt(True, population, one) for one in seeds]

    if cell.population:
        return Measured([], [fresh(0, cell.population)])
    sizes, searches = grid(cell.min_population, cell.max_population), []
    for number in range(cell.searches):
        searches.append(search_sizes(partial(attempt, False), sizes, cell.runs, seed(number)))
        if not searches[-1].solved:  # which leaves the cell unsolved
            return Measured(searches, [])
    return Measured(searches, [fresh(k, found.population) for k, found in enumerate(searches)])


def stored_cost(cost: float) -> float | None:
    """A whole cost is written without decimals."""
    if cost == math.inf:
        return None
    return int(cost) if cost.is_integer() else cost


def _outcome_of(cell: RivalCell, row: RivalRun) -> Outcome:
    best = math.inf if row.best is None else row.best
    return Meter(cell.max_evaluations, cell.optimum, row.evaluations, best).outcome()


def place(one: Any) -> tuple[str, str, int]:
    """Of a cell, or of one of its rows."""
    return one.optimiser, one.problem, one.blocks


def load(path: Path) -> Iterator[tuple[RivalCell, Measured]]:
    """The cells that were tried. Each is measured again on its rows, so a lost run is noticed."""
    rows, manifest = datasets.load(path, RivalRun)
    stored = {(*place(row), row.population, row.seed): row for row in rows.values()}
    tried = set(map(place, rows.values()))

    def look_up(cell: RivalCell, fresh: bool, population: int, seed: int) -> Outcome:
        if (key := (*place(cell), population, seed)) not in stored:
            raise Refusal(f"{path} lacks the run {key}")
        return _outcome_of(cell, stored[key])

    for cell in (RivalCell(**settings) for settings in manifest.jobs):
        if place(cell) in tried:
            yield cell, measure(cell, partial(look_up, cell))
