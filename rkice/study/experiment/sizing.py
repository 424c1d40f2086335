"""The search for a cell's minimal population size (section 5)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from rkice.core.constants import PAPER
from rkice.core.problems import Problem, block_size_of
from rkice.core.runs import Run, Setup
from rkice.population_sizes import grid, run_numbers, scan, through_first_failure

RunSource = Callable[[Setup, range, bool], Iterable[Run]]
"""Gives the numbered runs of a setup, in order and only as far as they are asked for.

If the flag is set, a run may stop at the optimum."""


@dataclass(frozen=True)
class Cell:
    """One variant on one problem: all that its runs depend on."""

    problem: str
    blocks: int
    variant: str
    runs: int
    seed: int
    max_generations: int
    reading: str = "default"
    min_population: int | None = None
    """With `max_population`, the range of the search. None for no search."""
    max_population: int | None = None
    published_population: int | None = None
    searches: int = 1
    """Independent population searches. Each takes the next `runs` run numbers."""
    converge: Literal["all", "reported", "none"] = "all"
    """The sizes at which a run goes on past its optimum."""
    further_runs: int = 0
    """A search that ends unsolved makes these too at its last size, to pin the success rate."""
    prediction_runs: int = 0
    """The runs at the published size, if more than `runs`. Only the comparison uses the rest."""
    tau: float = PAPER.tau
    xi: float = PAPER.xi
    max_factor_size: int = PAPER.max_factor_size
    block_size: int | None = None
    """None for the problem's own."""
    brief_repeats: bool = False
    """Later searches only look for the minimal size. They skip the published one, and once a search
    has ended unsolved with all its runs, they drop the largest size too at its first failure."""

    def __post_init__(self) -> None:
        vars(self)["block_size"] = block_size_of(self.problem, self.block_size)

    @property
    def length(self) -> int:
        return Problem(self.problem, self.blocks, self.block_size).length

    def setup(self, population: int) -> Setup:
        return Setup.named(self, population=population, base_seed=self.seed)


@dataclass(frozen=True)
class Measurement:
    """One population search."""

    tried: dict[int, list[Run]]
    """Every run, by population size."""
    reported: dict[str, int]
    """The sizes that tables report: "minimal", "published" or both."""
    further: list[Run] = field(default_factory=list)
    """They stop at the optimum, and count only towards the success rate at the largest size."""
    predicting: list[Run] = field(default_factory=list)
    """More runs at the published size, for the comparison with Fig. 2 alone."""

    @property
    def solved(self) -> bool:
        return all(run.solved for run in self.tried[self.reported["minimal"]])

    @property
    def runs(self) -> list[Run]:
        searched = [run for size in sorted(self.tried) for run in self.tried[size]]
        return searched + self.further + self.predicting


def measure(cell: Cell, source: RunSource) -> list[Measurement]:
    searches: list[Measurement] = []
    for _ in range(cell.searches):
        searches.append(_search(cell, source, searches))
    return searches


def _search(cell: Cell, source: RunSource, earlier: list[Measurement]) -> Measurement:
    result, search = Measurement({}, {}), len(earlier)
    brief = cell.brief_repeats and search > 0
    last_in_full = not brief or all(other.solved for other in earlier)
    numbers = run_numbers(search, cell.runs)

    def in_full(size: int) -> list[Run]:
        return list(source(cell.setup(size), numbers, cell.converge == "none"))

    def on_trial(size: int) -> list[Run]:
        if size in result.tried:
            return result.tried[size]
        if size == cell.max_population and last_in_full:
            return in_full(size)
        runs = through_first_failure(source(cell.setup(size), numbers, cell.converge != "all"))
        return in_full(size) if runs[-1].solved and cell.converge == "reported" else runs

    if cell.published_population is not None and not brief:
        size = result.reported["published"] = cell.published_population
        result.tried[size] = in_full(size)
        if search == 0:
            first = cell.searches * (cell.runs + cell.further_runs)
            more = range(first, first + cell.prediction_runs - cell.runs)
            result.predicting.extend(source(cell.setup(size), more, False))
    if cell.min_population is not None and cell.max_population is not None:
        scanned = scan(grid(cell.min_population, cell.max_population), on_trial)
        result.tried.update(scanned)
        result.reported["minimal"] = max(scanned)
        if not result.solved:
            first = cell.searches * cell.runs + search * cell.further_runs
            further = range(first, first + cell.further_runs)
            result.further.extend(source(cell.setup(cell.max_population), further, True))
    return result
