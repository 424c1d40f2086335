"""The table and the plot of the evaluations that each variant needs."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from rkice.study.analysis.frames import estimate
from rkice.study.beyond.efforts import TASK
from rkice.study.report import style

SEARCHES = (
    "A run succeeds when it finds the optimum. A search tries ever larger populations, and ends "
    "solved at the first size n at which all its runs succeed. A variant counts as unsolved if any "
    "of its searches fails at the largest size too."
)
INTERVALS = (
    "Brackets hold 95% intervals, which come from the scatter between independent searches. A "
    "variant is taken to scatter at least as much as the variants on its problem usually do."
)
METHOD = (
    f"{SEARCHES} Its evaluations are then only a lower bound.\n\n"
    "Evaluations are counted until a run finds the optimum. They and n are geometric means over "
    f"the searches. {INTERVALS} Seconds are the CPU time of one run, and depend on the machine. "
    "The config sets the sizes and the limit on generations of each search."
)
X_LABEL = "Evaluations to the optimum (bars: 95% intervals; hollow: unsolved, so a lower bound)"


def title(row: Any) -> str:
    return f"{row.problem.capitalize()}, {row.blocks} blocks (length {row.length})"


def tasks(table: pd.DataFrame) -> list[pd.DataFrame]:
    return [task for _, task in table.groupby(TASK, sort=False)]


def describe(row: Any) -> dict[str, object]:
    evaluations = f"{estimate(row, 'evaluations'):.0f}"
    return {
        "Variant": row.variant,
        "Searches that ended solved": f"{row.solved_searches} of {row.searches}",
        "n": f"{row.population:.0f}" if row.solved else f"unsolved: {successes(row)}",
        "Evaluations": evaluations if row.solved else f"over {evaluations}",
        "Seconds": f"{row.seconds:.2g}",
    }


def successes(row: Any) -> str:
    """Of an unsolved variant. Those of a solved one say nothing, as they ended its searches."""
    return f"{row.solved_runs} of {row.runs} runs succeed at n = {row.population:.0f}"


def heights(table: pd.DataFrame) -> list[float]:
    """Of a panel per problem, in inches."""
    return [0.45 + 0.22 * len(task) for task in tasks(table)]


def draw(panels: Sequence[Axes], table: pd.DataFrame) -> None:
    """A panel per problem, on one scale."""
    lowest = table[["evaluations", "evaluations_low"]].min(axis=None)
    highest = table[["evaluations", "evaluations_high"]].max(axis=None)
    for axes, task in zip(panels, tasks(table), strict=True):
        for height, row in enumerate(task.itertuples()):
            _draw_row(axes, height, row, math.sqrt(lowest * highest))
        axes.set(xscale="log", xlim=(lowest / 1.5, highest * 1.5), ylim=(len(task) - 0.4, -0.6))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set_yticks(range(len(task)), task.variant)
        axes.set_title(title(task.iloc[0]), loc="left")
    panels[-1].set_xlabel(X_LABEL)


def _draw_row(axes: Axes, height: int, row: Any, middle: float) -> None:
    look = style.look(row.variant)
    if row.solved:
        axes.hlines(height, row.evaluations_low, row.evaluations_high, color=look["color"])
        axes.plot(row.evaluations, height, **look)
    else:
        note = f"unsolved: {successes(row)}"
        if row.solved_runs:
            axes.plot(row.evaluations, height, markerfacecolor="none", **look)
        place = axes.get_yaxis_transform()
        edge, side = (0.01, "left") if row.evaluations > middle else (1, "right")
        axes.text(edge, height, note, transform=place, ha=side, va="center", c=look["color"])
