"""The rivals' figure: a column per problem, with the evaluations above and the size n below."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rkice.study.report import style

_MARKS = (
    "Bars are 95% intervals. A dotted curve has a fixed population, and a half-filled mark where "
    "some runs failed. A hollow mark above the dashed line means that no n solved the problem, or "
    "that no run succeeded."
)


def draw(table: pd.DataFrame, note: str) -> Figure:
    names, problems = list(table.variant.unique()), table.groupby("problem", sort=False)
    looks = _looks(names, pale=set(table.variant[table.committed == 1]))
    for name in table.variant[table.fixed_population == 1]:
        looks[name] |= {"linestyle": ":", "linewidth": 1.6}
    searched = table[table.fixed_population == 0]
    figure = Figure(figsize=(style.TEXT_WIDTH, 7.2 if len(searched) else 4), layout="constrained")
    heights = [3, 2][: 1 + bool(len(searched))]
    widths = problems.length.nunique() + 1
    grid = figure.add_gridspec(
        len(heights), len(problems), width_ratios=widths, height_ratios=heights
    )
    panels = grid.subplots(sharex="col", sharey="row", squeeze=False)
    for (top, *below), (problem, own) in zip(panels.T, problems, strict=True):
        title = problem[0].upper() + problem[1:]
        top.set(title=title, ylabel="Evaluations per success", xlabel="Length l")
        _draw(top, own, "evaluations", looks)
        for bottom in below:
            bottom.set(xlabel="Length l", ylabel="Minimal population size n")
            _draw(bottom, own[own.fixed_population == 0], "population", looks)
        for axes in (top, *below):
            style.log_ticks(axes.xaxis, sorted(set(own.length)))
    lines = [Line2D([], [], **look) for look in looks.values()]
    across = 3 if max(map(len, names)) <= 26 else 2
    legend = figure.legend(lines, ["-"] * len(names), loc="outside upper center", ncols=across)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)
    style.note(figure, f"{note} {_MARKS}")
    return figure


def _looks(names: list[str], pale: set[str]) -> dict[str, dict[str, Any]]:
    """A variant of ICE has the look of its family, and a dashed line if that is taken."""
    styles = style.styles(name.removeprefix("ICE ") for name in names)
    looks: dict[str, dict[str, Any]] = {}
    for name in names:
        look = styles[name.removeprefix("ICE ")] | {"alpha": 0.4 if name in pale else 1}
        looks[name] = look | {"linestyle": "--"} if look in looks.values() else look
    return looks


def _draw(axes: Any, table: pd.DataFrame, measure: str, looks: dict[str, Any]) -> None:
    axes.set(xscale="log", yscale="log", xmargin=0.08)
    axes.label_outer()
    failed = table[table[measure].isna()]
    limit = np.fmax(failed[f"max_{measure}"].max(), 1.3 * table[measure].max())
    if len(failed):
        axes.axhline(limit, color="grey", linestyle="--", linewidth=0.8)
    # Failures at one length are stacked, so that none hides another.
    heights = limit * 1.6 ** (1 + failed.groupby("length").cumcount())
    for name, own in table.groupby("variant", sort=False):
        look, marks = looks[name], looks[name] | {"linestyle": ""}
        axes.plot(own.length, own[measure], **look)
        if measure == "evaluations":
            ends = own.evaluations_low, own.evaluations_high
            axes.vlines(own.length, *ends, color=look["color"], alpha=look["alpha"], linewidth=0.8)
        partly, never = own[own.solved == 0], own[own[measure].isna()]
        axes.plot(partly.length, partly[measure], fillstyle="left", mfcalt="white", **marks)
        axes.plot(never.length, heights[never.index], mfc="white", **marks)
