"""What a cell of the rivals is, which runs it makes, and how they are read back from their rows."""

from collections.abc import Callable, Iterator
from dataclasses import InitVar, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from rkice.core.problems import Problem, block_size_of
from rkice.core.runs import hashed_seed
from rkice.population_sizes import grid
from rkice.study.data import datasets
from rkice.testbed import Outcome, Search
from rkice.testbed.search import search_sizes

ICE = "rkice/rivals/ice.py:optimise"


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
    # Format 4 stored these two, though neither is a setting of the runs.
    after: InitVar[int] = 0
    digest: InitVar[str] = ""

    def __post_init__(self, after: int, digest: str) -> None:
        if not self.problem_function:
            vars(self)["block_size"] = block_size_of(self.problem, self.block_size)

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
    """The lowest cost, which is 0 if the run succeeded. None if no cost was finite."""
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


def outcome_of(cell: RivalCell, row: RivalRun) -> Outcome:
    spent = row.best != 0 and row.evaluations == cell.max_evaluations
    return Outcome(row.best == 0, row.evaluations, row.best or 0, spent)


def place(one: RivalCell | RivalRun) -> tuple[str, str, int]:
    return one.optimiser, one.problem, one.blocks


def load(path: Path) -> Iterator[tuple[RivalCell, Measured]]:
    """The cells that were tried. Each is measured again on its rows, so a lost run is noticed."""
    rows, manifest = datasets.load(path, RivalRun)
    stored = {(*place(row), row.population, row.seed): row for row in rows.values()}
    tried = set(map(place, rows.values()))

    def look_up(cell: RivalCell, fresh: bool, population: int, seed: int) -> Outcome:
        if (key := (*place(cell), population, seed)) not in stored:
            raise ValueError(f"{path} lacks the run {key}")
        return outcome_of(cell, stored[key])

    for cell in (RivalCell(**settings) for settings in manifest.jobs):
        if place(cell) in tried:
            yield cell, measure(cell, partial(look_up, cell))
