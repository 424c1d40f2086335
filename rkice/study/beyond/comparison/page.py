"""The table and the plot of ICE against other methods."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rkice.core.problems import PROBLEMS
from rkice.study.analysis.frames import estimate
from rkice.study.beyond.comparison.generated import GENERATORS
from rkice.study.report import style
from rkice.study.report.pages import bullets, labelled, write_page

_PANELS_PER_ROW = 3
_NOTE = "Medians and their 95% intervals. An axis in percent is linear up to 1, then logarithmic."
_GAPS = (
    "On the flow shops (ta…), the gap is in percent above the best known total flow time.",
    "On the paper's problems, whose names end in their number of blocks, it is the fitness that "
    "is missing to the optimum. A run ends when it finds the optimum.",
    "On the other problems, whose names end in their number of items, it is in percent above the "
    "lowest cost of any run here. The optimum may be lower.",
)


def write(gaps: Path, page: Path, pictures: list[Path]) -> None:
    """Write the gaps as a table and a plot."""
    table = pd.read_csv(gaps)
    final = table[table.evaluations == table.evaluations.max()]
    lines = [
        {
            "Problem": row.task,
            "Method": _name(row.algorithm),
            "Mean gap": f"{row.gap:.2f}",
            "Median gap": f"{estimate(row, 'median_gap'):.2f}",
            "Runs with no gap": f"{row.runs_at_best_known} of {row.runs}",
            "Seconds a run": f"{row.seconds:.2f}",
        }
        for row in final.itertuples()
    ]
    write_page(
        page,
        "ICE and other methods",
        f"Each run gets {table.evaluations.max()} evaluations. Its gap says how far its best "
        "solution is from the best that is known. [Beyond the paper]"
        "(../docs/beyond.md#other-methods) describes the methods and the problems.",
        bullets(_GAPS),
        "Brackets hold an interval that covers the true median with a probability of at least 95%, "
        "whatever the distribution of the gaps. With 6 runs it reaches from the best run to the "
        "worst, and fewer runs give none.",
        labelled(lines),
    )
    style.save(_plot(table), *pictures)


def _name(algorithm: str) -> str:
    return "combined search" if algorithm == "default" else algorithm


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
            axes.plot(own.evaluations, own.median_gap, label=_name(algorithm), ms=4, **look)
            band = own.evaluations, own.median_gap_low, own.median_gap_high
            axes.fill_between(*band, color=look["color"], alpha=0.15, lw=0)
        deceptive = task.partition("-")[0] in PROBLEMS
        if task.partition("-")[0] in GENERATORS:
            unit = "% above the best run"
        else:
            unit = "Fitness below the optimum" if deceptive else "% above the best known"
        if not deceptive:  # the gaps span three orders of magnitude
            axes.set_yscale("symlog", linthresh=1, linscale=0.6)
            axes.yaxis.set_major_formatter("{x:g}")
        axes.set(xscale="log", title=task, xlabel="Evaluations", ylabel=unit)
        axes.set_ylim(0, 1.1 * shown.median_gap_high.fillna(shown.median_gap).max() or 1)
        axes.minorticks_off()
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="upper center", ncols=4)
    figure.text(0.5, 0.02 / down, _NOTE, ha="center", size=10)
    return figure
