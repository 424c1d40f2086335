"""The table and the plot of adaptive against fixed rescaling."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.study.analysis.frames import estimate
from rkice.study.report import style
from rkice.study.report.pages import markdown, write_page

AIM = 1.5


def write(ratios: Path, page: Path, png: Path) -> None:
    """Write the ratios as a table and a plot."""
    table = pd.read_csv(ratios)
    variants = list(table.variant.unique())
    rows = []
    for task, own in table.groupby("task", sort=False):
        texts = {row.variant: _describe(row) for row in own.itertuples()}
        rows.append([task, *(texts.get(variant, "not run") for variant in variants)])
    write_page(
        page,
        "Adaptive rescaling",
        "Evaluations to convergence at the minimal population size, as a geometric mean over "
        f"{table.searches.max()} independent population searches. After the colon: the ratio to "
        "the best fixed probability for that problem, with a 95% interval from the scatter "
        "between searches, pooled over the variants. A variant is unsolved if any of its searches "
        "was.",
        markdown(["Problem", *variants], rows),
    )
    style.save(_plot(table), png)


def _describe(row: Any) -> str:
    return f"{row.evaluations:.0f}: {estimate(row, 'ratio'):.2f}" if row.solved else "unsolved"


def _plot(table: pd.DataFrame) -> Figure:
    tasks, looks = list(table.task.unique()), style.styles(table.variant)
    figure = Figure(figsize=(9, 1.4 + 0.75 * len(tasks)), layout="constrained")
    axes = figure.subplots()
    for index, (variant, look) in enumerate(looks.items()):
        own = table[table.variant == variant]
        heights = own.task.map(tasks.index) + 0.7 * ((index + 0.5) / len(looks) - 0.5)
        axes.hlines(heights, own.ratio_low, own.ratio_high, color=look["color"])
        axes.plot(own.ratio, heights, linestyle="", label=variant, **look)
        for height in heights[own.solved == 0]:
            place = axes.get_yaxis_transform()
            axes.text(
                1, height, "unsolved", transform=place, ha="right", va="center", c=look["color"]
            )
    axes.axvline(AIM, color="black", linestyle=":", label=f"aim: {AIM} or less")
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="Evaluations over those of the best fixed p (bars: 95% intervals)")
    axes.set_yticks(range(len(tasks)), tasks)
    axes.set_ylim(len(tasks) - 0.5, -0.5)
    figure.legend(loc="outside right upper")
    return figure
