"""The table and the plot of ICE against other methods."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rkice.core.problems import PROBLEMS
from rkice.study.analysis.frames import estimate
from rkice.study.beyond.comparison.generated import GENERATORS
from rkice.study.report import budget_plot, style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import bullets, labelled, write_page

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
    tasks, layout = table.groupby("task", sort=False), Layout()
    looks = {_name(name): look for name, look in style.styles(table.algorithm).items()}
    figure, panels = budget_plot.panels(list(table.task.unique()), layout)
    for axes, (task, gaps) in zip(panels, tasks, strict=True):
        for algorithm, curve in gaps.groupby("algorithm", sort=False):
            name, band = _name(algorithm), (curve.median_gap_low, curve.median_gap_high)
            budget_plot.draw(axes, name, curve.evaluations, curve.median_gap, band, looks[name])
        kind = task.partition("-")[0]
        if kind in PROBLEMS:
            axes.set_ylabel("Fitness below the optimum")
        else:
            axes.set_ylabel(
                "% above the best run" if kind in GENERATORS else "% above the best known"
            )
            axes.set_yscale("symlog", linthresh=1, linscale=0.6)  # the gaps span three decades
            axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylim(0, 1.1 * gaps.median_gap_high.fillna(gaps.median_gap).max() or 1)
    budget_plot.finish(figure, looks, _NOTE, layout)
    return figure
