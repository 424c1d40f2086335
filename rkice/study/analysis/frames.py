"""Write data frames, and pick rows and estimates from them."""

from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.constants import PAPER
from rkice.core.problems import block_size_of
from rkice.core.variant import Variant
from rkice.files import write_text
from rkice.study.analysis.statistics import Estimate
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM

STATED_RUNS, LARGEST_POPULATION = 30, 100_000
"""Section 5."""
SUSPECTED_RUNS = 10
"""The count of runs that the published means of four families fit: see inference.py."""


def write_csv(path: Path, table: pd.DataFrame, released: str = "", digits: int = 7) -> None:
    """The `released` columns come first, and are empty where the table has no such column."""
    table = table.reindex(columns=list(dict.fromkeys([*released.split(), *table])))
    # Seven digits hide the last bits, in which processors may differ.
    write_text(path, table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n"))


def family_of(variant: str) -> str:
    return Variant.parse(variant).family


def rate_of(variant: str) -> str:
    return Variant.parse(variant).rate


def fig1_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """The rows of cells.csv behind Fig. 1: a row per variant, length and search."""
    return cells[(cells.in_fig1 == 1) & (cells["at"] == "minimal")]


def fig2_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """The rows of cells.csv behind Fig. 2: a row per variant, number of blocks and search."""
    return cells[(cells.in_fig2 == 1) & (cells["at"] == "minimal")]


def with_fewer_runs(cells: pd.DataFrame) -> pd.DataFrame:
    """The size and outcome of each search are those that its first 10 runs give."""
    return cells.assign(population=cells.population_10_runs, solved=cells.solved_10_runs)


def median_searches(cells: pd.DataFrame) -> pd.DataFrame:
    """A row per cell of Fig. 2: the search with the median n, and the range of all its searches.

    Unsolved searches rank last, and the first of them stands for all, as it has all its runs. Of
    two middle searches, the one with the larger n is taken.
    """
    searches = fig2_cells(cells)
    cell = ["variant", "blocks"]
    ranges = searches.groupby(cell, sort=False).agg(
        searches=("solved", "size"),
        solved_searches=("solved", "sum"),
        population_min=("population", "min"),
        population_max=("population", "max"),
        evaluations_min=("evaluations", "min"),
        evaluations_max=("evaluations", "max"),
    )
    ranked = searches.sort_values(["solved", "population", "search"], ascending=[False, True, True])
    ranked = ranked.join(ranges, on=cell)
    middle = (ranked.searches // 2).clip(upper=ranked.solved_searches)
    return ranked[ranked.groupby(cell).cumcount() == middle].sort_index()


def departures(cells: pd.DataFrame) -> list[str]:
    """How these rows of cells.csv differ from the paper's constants and problems, in words."""
    found = [
        f"`{name}` is {value:g}, and the paper's is {papers:g}"
        for name, papers in vars(PAPER).items()
        for value in cells[name].unique()
        if value != papers
    ]
    for problem in (FIG1_PROBLEM, FIG2_PROBLEM):
        papers = block_size_of(problem)
        found += [
            f"the {problem} problem has a `block_size` of {size}, and the paper's is {papers}"
            for size in cells.block_size[cells.problem == problem].unique()
            if size != papers
        ]
    return found + [
        f"`scaling_problem` is `{problem}`, and the paper's is `{FIG1_PROBLEM}`"
        for problem in cells.problem[cells.in_fig1 == 1].unique()
        if problem != FIG1_PROBLEM
    ]


def shortfalls(cells: pd.DataFrame) -> list[str]:
    """Where these rows have fewer runs or a smaller largest population than the paper."""
    return [
        f"`{name}` is {cells[name].max()}, and the paper's is {papers}"
        for name, papers in (("runs", STATED_RUNS), ("max_population", LARGEST_POPULATION))
        if cells[name].max() < papers
    ]


def setting(cells: pd.DataFrame) -> str:
    """How these rows of cells.csv differ from the paper's experiment under the literal reading."""
    unlike = departures(cells) + shortfalls(cells)
    sentences = [f"This is not the paper's experiment: {'; '.join(unlike)}."] if unlike else []
    readings = [name for name in cells.reading.unique() if name != "default"]
    return " ".join(sentences + [f"The reading is `{name}`." for name in readings])


def mixed_machines(cells: pd.DataFrame) -> str:
    """A warning for slopes of running time, if these rows of cells.csv need one."""
    machines = dict.fromkeys(name for names in cells.machine for name in names.split("; "))
    if len(machines) < 2:
        return ""
    return (
        f"The running times come from several machines ({'; '.join(machines)}), "
        "so their slopes also reflect the speeds of those machines."
    )


def estimate(row: Any, name: str) -> Estimate:
    """The inverse of `Estimate.columns`."""
    return Estimate(*(getattr(row, name + suffix) for suffix in ("", "_low", "_high")))
