"""The verdict on default tables, with the table and the plot of the hierarchical problem."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rkice.study.analysis.frames import estimate
from rkice.study.beyond import efforts_page
from rkice.study.beyond.hierarchy import verdict
from rkice.study.beyond.hierarchy.verdict import ALL_PAIRS, UNDECIDED
from rkice.study.report import style
from rkice.study.report.pages import labelled, write_page

_RULE = (
    "Each row compares default tables (PDT) with frequency tables (P), in a pair of variants that "
    "differ in nothing else. The ratio is PDT's evaluations over P's. The expectation is supported "
    "if the ratio's 95% interval lies below 1, and contradicted if it lies above 1. If one of a "
    "pair leaves the problem unsolved, the ratio is only a bound, and its interval is open at one "
    "end. The verdict above is that of the geometric mean of all pairs, on the largest problem "
    "that either model solves."
)
_BOUNDS = {"none": "", "upper": "at most ", "lower": "at least "}


def write(runs: Path, csv: Path, verdicts: Path, page: Path, pictures: list[Path]) -> None:
    """Compute the evaluations and the verdict, and show them."""
    verdict.write(runs, csv, verdicts)
    show(pd.read_csv(csv), pd.read_csv(verdicts), page, pictures)


def show(table: pd.DataFrame, pairs: pd.DataFrame, page: Path, pictures: list[Path]) -> None:
    """The verdict, a table per size, and a plot."""
    judged = [
        {"Blocks": row.blocks, "Pair": row.pair, "Ratio": _ratio(row), "Expectation": row.verdict}
        for row in pairs.itertuples()
    ]
    parts = [headline(pairs), _RULE, labelled(judged), efforts_page.METHOD]
    for task in efforts_page.tasks(table):
        rows = [efforts_page.describe(row) for row in task.itertuples()]
        parts += [f"## {efforts_page.title(task.iloc[0])}", labelled(rows)]
    write_page(page, "The hierarchical problem", *parts)

    heights = [*efforts_page.heights(table), 0.45 + 0.2 * max(len(pairs), 1)]
    figure = Figure(figsize=(8, 1 + sum(heights)), layout="constrained")
    *panels, last = figure.subplots(len(heights), height_ratios=heights)
    efforts_page.draw(panels, table)
    _draw_ratios(last, pairs)
    style.save(figure, *pictures)


def headline(pairs: pd.DataFrame) -> str:
    opening = "The paper's expectation that default tables stand out on a hierarchical problem is"
    overall = pairs[pairs.pair == ALL_PAIRS]
    if overall.empty:
        return f"{opening} **{UNDECIDED}**: no pair of a PDT and a P variant solves it."
    row = overall.iloc[-1]
    return (
        f"{opening} **{row.verdict}**: on {row.blocks} blocks, the ratio of their evaluations to "
        f"those of frequency tables is {_ratio(row)}."
    )


def _ratio(row: Any) -> str:
    return f"{_BOUNDS[row.bound]}{estimate(row, 'ratio'):.2f}"


def _draw_ratios(axes: Axes, pairs: pd.DataFrame) -> None:
    for height, row in enumerate(pairs.itertuples()):
        colour = style.COLOURS[0 if row.pair == ALL_PAIRS else -1]
        marker = {"none": "o", "upper": "<", "lower": ">"}[row.bound]
        low = row.ratio if row.bound == "upper" else row.ratio_low
        high = row.ratio if row.bound == "lower" else row.ratio_high
        axes.hlines(height, low, high, color=colour)
        axes.plot(row.ratio, height, marker=marker, color=colour)
    axes.axvline(1, color="black", linestyle=":")
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    names = [f"{row.blocks} blocks, {row.pair}" for row in pairs.itertuples()]
    axes.set_yticks(range(len(pairs)), names)
    axes.set_ylim(len(pairs) - 0.4, -0.6)
    axes.set_title("Default tables against frequency tables", loc="left")
    axes.set_xlabel("Evaluations of PDT over those of P (an arrowhead marks a bound)")
