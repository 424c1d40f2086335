"""Make the runs of a cell whose optimum is unknown, and store the best cost along each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rkice.core.runs import hashed_seed
from rkice.errors import Refusal
from rkice.population_sizes import grid
from rkice.study.data import datasets
from rkice.study.rivals import entries
from rkice.study.rivals.cells import SHORT_RUN, RivalCell, place, stored_cost
from rkice.testbed.meter import Meter


@dataclass(frozen=True)
class BestCost:
    """One run, as it stood when `budget` evaluations were allowed."""

    problem: str
    length: int
    optimiser: str
    run: int
    seed: int
    budget: int
    evaluations: int
    """Fewer than the budget if the optimiser had returned."""
    best: float | None
    """None if no cost was finite."""

    @property
    def blocks(self) -> int:
        """As a cell on a user's problem has it."""
        return self.length


def budgets(cell: RivalCell) -> list[int]:
    """Those at which a run is recorded: 14 to a decade, over the last three decades."""
    return grid(cell.max_evaluations // 1000, cell.max_evaluations)


def seed_of(cell: RivalCell, run: int) -> int:
    """It draws the instance and the labels, so it must not depend on the optimiser."""
    return hashed_seed(cell.seed, cell.problem, cell.length, run)


def run(settings: dict[str, Any], sources: dict[str, Any], rows: Path) -> None:
    """Make one optimiser's runs on one problem of one length."""
    cell, made = RivalCell(**settings), []
    with entries.loaded(cell) as entry:
        for number in range(cell.runs):
            seed = seed_of(cell, number)
            meter = entry.run(cell.population or 1, seed, cell.max_evaluations)
            blank = BestCost(cell.problem, cell.length, cell.optimiser, number, seed, 0, 0, None)
            made += [_at(budget, blank, meter) for budget in budgets(cell)]
    entries.save(cell, sources, BestCost, made, rows)


def _at(budget: int, row: BestCost, meter: Meter) -> BestCost:
    best = stored_cost(meter.best_within(budget))
    return replace(row, budget=budget, evaluations=min(meter.evaluations, budget), best=best)


def load(path: Path) -> Iterator[tuple[RivalCell, list[BestCost]]]:
    """Each cell with its rows, by run and then by budget. A lost row is noticed."""
    rows, _ = datasets.load(path, BestCost)
    stored = {(*place(row), row.run, row.budget): row for row in rows.values()}
    for cell in entries.cells_of(path).values():
        keys = [(*place(cell), run, budget) for run in range(cell.runs) for budget in budgets(cell)]
        if lost := [key for key in keys if key not in stored]:
            raise Refusal(f"{path} lacks (optimiser, problem, length, run, budget) = {lost[0]}")
        yield cell, [stored[key] for key in keys]


def _repeat(cell: RivalCell, row: BestCost) -> tuple[BestCost, Meter]:
    """An optimiser is not told the budget, so a run that is cut short starts as the whole did."""
    with entries.loaded(cell) as entry:
        meter = entry.run(cell.population or 1, row.seed, row.budget)
    return _at(row.budget, row, meter), meter


def replay(path: Path, row: BestCost) -> BestCost:
    """A row of this data set, made again with the settings that its manifest holds."""
    return _repeat(entries.cell_of(path, row), row)[0]


def _sample(path: Path) -> dict[int, BestCost]:
    """Two rows of each cell's last run: an early one, and the latest that is still short.

    Late in a run, two different runs often have the same best cost.
    """
    rows, _ = datasets.load(path, BestCost)
    runs: dict[tuple[str, str, int], list[int]] = {}
    for line, row in rows.items():
        lines = runs.setdefault(place(row), [])
        if lines and rows[lines[0]].run != row.run:
            lines.clear()
        if not lines or row.budget <= SHORT_RUN:
            lines.append(line)
    chosen = (line for lines in runs.values() for line in (lines[len(lines) // 2], lines[-1]))
    return {line: rows[line] for line in chosen}


def rerun_sample(path: Path, seconds: float = 0) -> Iterator[tuple[int, BestCost, BestCost]]:
    """(line, row, rerun)."""
    return ((line, row, replay(path, row)) for line, row in _sample(path).items())


def require_repeatable(path: Path) -> None:
    entries.require_repeatable(path, _sample(path), _repeat)
