"""Adaptive rescaling against the best fixed probability."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.study import style
from rkice.study.statistics import Estimate, geometric_mean, ratio_of_geometric_means
from rkice.study.stored_runs import load_measurements
from rkice.study.summaries import summarise
from rkice.study.tables import estimate, markdown, write_csv, write_page

AIM = 1.5


def write(runs: Path, csv: Path, page: Path, png: Path) -> None:
    """Compare the evaluations at each variant's minimal population size."""
    table = compare(summarise(load_measurements(runs)))
    write_csv(csv, table)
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
        "the best fixed probability for that problem, with a 95% interval. A variant is unsolved "
        "if any of its searches was.",
        markdown(["Problem", *variants], rows),
    )
    style.save(_plot(table), png)


def compare(cells: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {"task": f"{problem}, l = {length}"} | row
        for (problem, length), own in cells.groupby(["problem", "length"])
        for row in _against_best_fixed(own)
    )


def _against_best_fixed(cells: pd.DataFrame) -> Iterator[dict[str, Any]]:
    searches = dict(list(cells.groupby("variant", sort=False)))
    solved = {name: own.evaluations for name, own in searches.items() if own.solved.all()}
    fixed = [name for name in solved if not name.endswith("adaptive")]
    best = min(fixed, key=lambda name: geometric_mean(solved[name]), default=None)
    for name, own in searches.items():
        ratio = Estimate()
        if name in solved and best is not None:
            ratio = (
                Estimate(1)
                if name == best
                else ratio_of_geometric_means(solved[name], solved[best])
            )
        yield {
            "variant": name,
            "searches": len(own),
            "solved": int(name in solved),
            "evaluations": geometric_mean(own.evaluations),
            **ratio.columns("ratio"),
        }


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
