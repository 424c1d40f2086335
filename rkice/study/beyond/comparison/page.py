"""The table and the plot of ICE against other algorithms."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rkice.core.problems import PROBLEMS
from rkice.study.analysis.frames import estimate
from rkice.study.beyond.comparison.generated import GENERATORS
from rkice.study.report import style
from rkice.study.report.pages import markdown, write_page

_PANELS_PER_ROW = 3
_NOTE = "Bands: 95% intervals. An axis in percent is linear from 0 to 1, and logarithmic above."


def write(gaps: Path, page: Path, png: Path) -> None:
    """Write the gaps as a table and a plot."""
    table = pd.read_csv(gaps)
    final = table[table.evaluations == table.evaluations.max()]
    lines = [
        [
            *(row.task, row.algorithm, f"{estimate(row, 'gap'):.2f}"),
            f"{row.runs_at_best_known}/{row.runs}",
            f"{row.seconds:.2f}",
        ]
        for row in final.itertuples()
    ]
    write_page(
        page,
        "ICE and other algorithms",
        f"After {table.evaluations.max()} evaluations. The gap is the runs' mean, with a 95% "
        "t interval. On the flow shops (ta…) it is percent above the best known total flow time. "
        "On the paper's problems, which are named with their number of blocks, it is fitness below "
        "the optimum, where a run ends. On the generated ones, named with their number of items, "
        "it is percent above the lowest cost of any run here, which may be above the optimum. "
        "Seconds are per run.",
        markdown(["Problem", "Algorithm", "Gap", "Runs at the best known", "Seconds"], lines),
    )
    style.save(_plot(table), png)


def _plot(table: pd.DataFrame) -> Figure:
    tasks, looks = table.groupby("task", sort=False), style.styles(table.algorithm)
    across = min(len(tasks), _PANELS_PER_ROW)
    down = math.ceil(len(tasks) / across)
    figure = Figure(figsize=(max(3.2 * across, 7), 3.2 * down + 0.8))
    figure.subplots_adjust(0.07, 0.25 / down, 0.99, 1 - 0.25 / down, wspace=0.28, hspace=0.35)
    for place, (task, shown) in enumerate(tasks, start=1):
        axes = figure.add_subplot(down, across, place)
        for algorithm, own in shown.groupby("algorithm", sort=False):
            look = looks[algorithm]
            axes.plot(own.evaluations, own.gap, label=algorithm, ms=4, **look)
            low = own.gap_low.clip(lower=0)
            axes.fill_between(
                own.evaluations, low, own.gap_high, color=look["color"], alpha=0.15, lw=0
            )
        deceptive = task.partition("-")[0] in PROBLEMS
        if task.partition("-")[0] in GENERATORS:
            unit = "% above the best run"
        else:
            unit = "Fitness below the optimum" if deceptive else "% above the best known"
        if not deceptive:  # the gaps span three orders of magnitude
            axes.set_yscale("symlog", linthresh=1, linscale=0.6)
            axes.yaxis.set_major_formatter("{x:g}")
        axes.set(xscale="log", title=task, xlabel="Evaluations", ylabel=unit)
        axes.set_ylim(0, 1.1 * shown.gap_high.fillna(shown.gap).max() or 1)
        axes.minorticks_off()
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="upper center", ncols=4)
    figure.text(0.5, 0.02 / down, _NOTE, ha="center", size=10)
    return figure
