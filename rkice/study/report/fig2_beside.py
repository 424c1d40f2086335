"""One table with the published Fig. 2 and ours, and the disagreements in bold."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.study.analysis import agreement
from rkice.study.analysis.frames import family_of, fig2_cells, rate_of, setting
from rkice.study.report.fig2 import size_or_unsolved
from rkice.study.report.layout import Layout
from rkice.study.report.pages import at_least, in_threes, sentences
from rkice.study.report.tables import forms
from rkice.study.report.tables.table import Column, Entry, Group, Table, without_repeats

NOTHING_TO_COMPARE = "No cell of the paper's Fig. 2 was run, so nothing is compared."
_NO_VALUE = Entry("–")
Pair = tuple[Entry, Entry]
"""The paper's value and ours."""


def write(
    cells: Path, comparison: Path, layout: Layout, page: Path, tex: Path, pictures: list[Path]
) -> None:
    """Write our Fig. 2 and the published one as one table, in all its forms."""
    table = tabulate(pd.read_csv(comparison), setting(fig2_cells(pd.read_csv(cells))))
    forms.write(table, "Fig. 2 beside the published values", layout, page, tex, pictures)


def tabulate(comparison: pd.DataFrame, remark: str) -> Table:
    """From fig2_comparison.csv."""
    if comparison.empty:
        return Table([], [], sentences(NOTHING_TO_COMPARE, remark))
    cells = comparison.assign(
        sizes_disagree=agreement.sizes_disagree(comparison),
        costs_disagree=agreement.beyond_chance(comparison),
    )
    variants = list(cells.variant.unique())
    families = [family_of(variant) for variant in variants]
    stub = [
        Column.of("Variant", without_repeats(families, families)),
        Column.of("p", [rate_of(variant) for variant in variants]),
    ]
    groups = [
        *_groups(cells, variants, "Minimal n", _sizes),
        *_groups(cells, variants, "Evaluations", _evaluations),
    ]
    return Table(stub, groups, sentences(*_notes(cells), remark))


def _groups(
    cells: pd.DataFrame, variants: list[str], title: str, entries_of: Callable[[Any], Pair]
) -> Iterator[Group]:
    for blocks, same_size in cells.groupby("blocks"):
        found = {cell.variant: entries_of(cell) for cell in same_size.itertuples()}
        papers, ours = zip(*(found.get(name, (_NO_VALUE,) * 2) for name in variants), strict=True)
        yield Group([title, f"{blocks} blocks"], [Column("Paper", papers), Column("Ours", ours)])


def _sizes(cell: Any) -> Pair:
    papers = size_or_unsolved(cell.published_population, cell.published_subs == cell.blocks)
    ours = size_or_unsolved(cell.minimal_population, cell.minimal_solved)
    return Entry(papers), Entry(ours, cell.sizes_disagree)


def _evaluations(cell: Any) -> Pair:
    papers = in_threes(cell.published_evaluations)
    if not cell.comparable:
        papers = f"*{papers}"
    if math.isnan(cell.compared_evaluations):
        return Entry(papers), _NO_VALUE
    ours = at_least(in_threes(cell.compared_evaluations), cell.compared_runs_at_generation_limit)
    return Entry(papers), Entry(ours, cell.costs_disagree)


def _notes(cells: pd.DataFrame) -> Iterator[str]:
    yield (
        f"The minimal n is the smallest population size at which all {cells.runs.max()} runs find "
        "the optimum. Ours is the median of several searches. The evaluations are means at the "
        "paper's n. Where the paper solved a cell, all its runs succeeded, so our mean is of "
        "successes too. Bold marks a disagreement: only one side solves the cell, the sizes are "
        f"more than a factor of {agreement.SIZE_FACTOR} apart, or the evaluations differ by more "
        f"than chance allows among the paper's {agreement.PUBLISHED_CELLS} cells, given the "
        "spread of that cell's runs."
    )
    if not cells.comparable.all():
        yield "* marks a published mean that does not fit its printed n, and is not compared."
    if cells.compared_runs_at_generation_limit.any():
        yield "≥ marks a mean with runs that our limit on generations cut."
    if cells.compared_evaluations.isna().any():
        yield "A dash means that none of our runs succeeded there."
