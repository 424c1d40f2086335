"""Fig. 2: the minimal population size on the overlapping problem, in the paper's layout."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.variant import Variant
from rkice.study.analysis.frames import family_of, median_searches, rate_of, setting, write_csv
from rkice.study.data.published import in_paper
from rkice.study.report.layout import Layout
from rkice.study.report.pages import at_least, in_threes, listed, sentences, with_dagger
from rkice.study.report.tables import forms
from rkice.study.report.tables.table import Column, Group, Table, without_repeats

_CSV_COLUMNS = """blocks population subs evaluations solved solved_runs runs
    runs_at_generation_limit in_paper searches solved_searches population_min population_max
    evaluations_min evaluations_max search"""


def write(
    cells: Path, layout: Layout, csv: Path, page: Path, tex: Path, pictures: list[Path]
) -> None:
    """Write the median search of each cell, as a table in all its forms."""
    medians = median_searches(pd.read_csv(cells))
    parts = [Variant.parse(variant).parts for variant in medians.variant]
    names = pd.DataFrame(parts, medians.index, ["model", "operations", "metric", "rescaling"])
    numbers = medians.assign(in_paper=medians.variant.map(in_paper).astype(int))
    write_csv(csv, names.join(numbers[_CSV_COLUMNS.split()]))
    forms.write(tabulate(medians), "Fig. 2: the overlapping problem", layout, page, tex, pictures)


def tabulate(medians: pd.DataFrame) -> Table:
    variants = list(medians.variant.unique())
    groups = []
    for blocks, same_size in medians.groupby("blocks"):
        rows = list(same_size.set_index("variant").loc[variants].itertuples())
        columns = [
            Column.of("n", [size_or_unsolved(row.population, row.solved) for row in rows]),
            Column.of("Subs", [f"{row.subs:.2f}" for row in rows]),
            Column.of("Eval.", [_evaluations(row) for row in rows]),
        ]
        groups.append(Group([f"{blocks} blocks, κ = {rows[0].block_size}"], columns))
    return Table(_stub(variants), groups, sentences(*_notes(medians)))


def _stub(variants: list[str]) -> list[Column]:
    parts = [Variant.parse(variant).parts for variant in variants]
    models = [with_dagger(part[0], [name]) for part, name in zip(parts, variants, strict=True)]
    families = [(family_of(variant), in_paper(variant)) for variant in variants]
    return [
        Column.of("ICE", without_repeats(models, families)),
        Column.of("Oper.", without_repeats([part[1] for part in parts], families)),
        Column.of("Metric", without_repeats([part[2] for part in parts], families)),
        Column.of("p", [rate_of(variant) for variant in variants]),
    ]


def size_or_unsolved(population: float, is_solved: bool) -> str:
    return in_threes(population) if is_solved else "unsolved"


def _evaluations(row: Any) -> str:
    return at_least(in_threes(row.evaluations), row.runs_at_generation_limit)


def searches_per_cell(table: pd.DataFrame, column: str) -> str:
    counts = table.groupby("blocks")[column].unique()
    return listed(f"{listed(map(str, sorted(n)), 'or')} on {m} blocks" for m, n in counts.items())


def _notes(medians: pd.DataFrame) -> Iterator[str]:
    """Explains only the marks that appear."""
    if medians.empty:
        yield "No cell of Fig. 2 was run."
        return
    yield (
        f"n is the smallest population size at which all {medians.runs.max()} runs find the "
        "optimum. We search for it several times, and show the median "
        f"(searches: {searches_per_cell(medians, 'searches')}). Subs is the mean number of blocks "
        "that a run gets right, Eval. its mean number of evaluations, κ the items in a block, and "
        "p the rescaling rate."
    )
    if not medians.solved.all():
        yield f"An unsolved cell shows the means at n = {in_threes(medians.max_population.max())}."
    if medians.runs_at_generation_limit.any():
        yield f"≥ marks a mean with runs cut at {medians.max_generations.max()} generations."
    if not medians.variant.map(in_paper).all():
        yield "† marks a variant that the paper did not run."
    yield setting(medians)
