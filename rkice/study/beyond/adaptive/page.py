"""The table and the plot of adaptive against fixed rescaling."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.study.analysis.frames import estimate
from rkice.study.beyond.adaptive import ratios
from rkice.study.beyond.efforts_page import INTERVALS, SEARCHES
from rkice.study.report import style
from rkice.study.report.pages import at_least, markdown, write_page

AIM = 1.5
"""Adaptive rescaling counts as close to the best fixed p up to this ratio of evaluations."""
_CUT = "A mean is marked ≥ if the limit on generations cut one of its runs short."


def write(runs: Path, csv: Path, page: Path, pictures: list[Path]) -> None:
    """Compute the ratios, and write them as a table and a plot."""
    ratios.write(runs, csv)
    table = pd.read_csv(csv)
    variants = list(table.variant.unique())
    rows = []
    for task, of_task in table.groupby("task", sort=False):
        texts = {row.variant: _describe(row) for row in of_task.itertuples()}
        rows.append([task, *(texts.get(variant, "not run") for variant in variants)])
    write_page(
        page,
        "Adaptive rescaling",
        "The last part of a variant's name is p, the probability that crossover rescales a factor. "
        "The [adaptive variant](../docs/beyond.md#adaptive-rescaling) sets p itself. Each entry "
        "gives a variant's evaluations, and after the colon their ratio to those of the best fixed "
        "p on that problem.",
        markdown(["Problem", *variants], rows),
        f"{SEARCHES} Evaluations are counted until a run converges, and are the geometric mean of "
        f"{table.searches.max()} searches. {INTERVALS}",
        _CUT if table.runs_at_generation_limit[table.solved == 1].any() else "",
    )
    style.save(_plot(table), *pictures)


def _describe(row: Any) -> str:
    text = f"{row.evaluations:.0f}: {estimate(row, 'ratio'):.2f}"
    return at_least(text, row.runs_at_generation_limit) if row.solved else "unsolved"


def _plot(table: pd.DataFrame) -> Figure:
    tasks = table.groupby("task", sort=False)
    heights = [0.45 + 0.18 * len(of_task) for _, of_task in tasks]
    figure = Figure(figsize=(style.TEXT_WIDTH, 0.4 + sum(heights)), layout="constrained")
    panels = figure.subplots(len(tasks), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (task, of_task) in zip(panels, tasks, strict=True):
        for height, row in enumerate(of_task.itertuples()):
            look = style.look(row.variant)
            axes.hlines(height, row.ratio_low, row.ratio_high, color=look["color"])
            axes.plot(row.ratio, height, **look)
            if not row.solved:
                place = axes.get_yaxis_transform()
                axes.text(1, height, "unsolved", transform=place, ha="right", va="center")
        axes.axvline(AIM, color="black", linestyle=":")
        axes.set_yticks(range(len(of_task)), of_task.variant)
        axes.set_ylim(len(of_task) - 0.4, -0.6)
        axes.set_title(task.capitalize(), loc="left")
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel(f"Evaluations over those of the best fixed p (95% intervals; dotted: {AIM})")
    return figure
