"""The table and the plot of Bayesian factorizations against marginal products."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.study.analysis.frames import estimate
from rkice.study.beyond import efforts_page
from rkice.study.beyond.overlap import ratios
from rkice.study.report import style
from rkice.study.report.pages import bullets, labelled, write_page

_MODELS = (
    "The paper's models, such as P, are marginal products: each key belongs to exactly one factor. "
    "The model B is a Bayesian factorization, in which a key may depend on several others. Its "
    "graph is built from single edges (ADR), or by joining whole sets of keys (J)."
)


def write(runs: Path, csv: Path, page: Path, pictures: list[Path]) -> None:
    """Compute the ratios, and show them."""
    ratios.write(runs, csv)
    show(pd.read_csv(csv), page, pictures)


def show(table: pd.DataFrame, page: Path, pictures: list[Path]) -> None:
    """The outcome, a table per problem, and a plot."""
    outcomes = [_outcome(row) for row in table[table.bayesian == 1].itertuples()]
    parts = [_MODELS, bullets(outcomes), efforts_page.METHOD]
    for task in efforts_page.tasks(table):
        rows = [
            efforts_page.describe(row) | {"Ratio to the best marginal product": _ratio(row)}
            for row in task.itertuples()
        ]
        parts += [f"## {efforts_page.title(task.iloc[0])}", labelled(rows)]
    write_page(page, "Bayesian factorizations", *parts)

    heights = efforts_page.heights(table)
    figure = Figure(figsize=(8, 0.5 + sum(heights)), layout="constrained")
    panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)
    efforts_page.draw(list(panels[:, 0]), table)
    style.save(figure, *pictures)


def _ratio(row: Any) -> str:
    return "" if math.isnan(row.ratio) else f"{estimate(row, 'ratio'):.3g}"


def _outcome(row: Any) -> str:
    subject = f"{row.problem.capitalize()}, {row.blocks} blocks: {row.variant}"
    if not row.solved:
        return f"{subject} leaves it unsolved, and {efforts_page.successes(row)}."
    if math.isnan(row.ratio):
        return f"{subject} solves it, which no marginal product in the table does."
    return f"{subject} needs {_ratio(row)} times the evaluations of the best marginal product."
