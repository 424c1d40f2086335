"""The rivals' figure: for each problem the evaluations, and below them the population size."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.rivals import names

_MARKS = (
    "Bars are 95% intervals. A dotted curve has a fixed population, and a half-filled mark where "
    "some runs failed. A mark in a grey band means that no n solved the problem, or that no run "
    "succeeded. The band has no scale, and no order."
)
_LABELS = {"evaluations": "Evaluations per success", "population": "Minimal population size n"}
_PANEL_EMS, _CURVE_EMS, _FAILURE_EMS = 18, {"evaluations": 20, "population": 13}, 0.9
"""The least width of a panel, the height of its curves, and that of a row of its band."""


def draw(table: pd.DataFrame, note: str, layout: Layout) -> Figure:
    looks = _looks(table)
    problems = [points for _, points in table.groupby("problem", sort=False)]
    measures = ["evaluations"] if table.fixed_population.all() else list(_LABELS)
    across = layout.panels_across(len(problems), _PANEL_EMS)
    rows = [
        (measure, [_with(measure, points) for points in problems[first : first + across]])
        for first in range(0, len(problems), across)
        for measure in measures
    ]
    heights = [_CURVE_EMS[measure] + _band_ems(measure, row) + 4 for measure, row in rows]
    figure = Figure(figsize=(layout.inches, sum(heights) * layout.em), layout="constrained")
    grid, letters = (
        figure.add_gridspec(len(rows), across, height_ratios=heights),
        style.panel_letters(),
    )
    for down, (measure, row) in enumerate(rows):
        band = _band_ems(measure, row)
        for place, points in enumerate(row):
            axes = figure.add_subplot(grid[down, place], xscale="log", yscale="log")
            problem = problems[down // len(measures) * across + place]
            name = problem.problem.iloc[0]
            axes.set_title(f"{next(letters)} {name[0].upper()}{name[1:]}", loc="left")
            axes.set(xlabel="Length l", ylabel=_LABELS[measure] if place == 0 else "")
            axes.set_xlim(problem.length.min() / 1.15, problem.length.max() * 1.15)
            _set_scale(axes, pd.concat(row), measure, band / (band + _CURVE_EMS[measure]))
            _draw_curves(axes, points, measure, looks)
            _draw_failures(axes, points, measure, looks, band + _CURVE_EMS[measure])
            style.log_ticks(axes.xaxis, sorted(set(problem.length)))
            axes.tick_params(labelleft=place == 0, labelsize="small")
    marks = [Line2D([], [], label=name, **look) for name, look in looks.items()]
    style.key_above(figure, marks, layout)
    if layout.notes:
        style.note(figure, f"{note} {_MARKS}")
    return figure


def _looks(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    looks = names.looks(list(table.variant.unique()))
    for point in table.drop_duplicates("variant").itertuples():
        looks[point.variant]["alpha"] = 0.4 if point.committed else 1
        if point.fixed_population:
            looks[point.variant] |= {"linestyle": ":", "linewidth": 1.6}
    return looks


def _with(measure: str, points: pd.DataFrame) -> pd.DataFrame:
    """A fixed population is no minimal one."""
    return points[points.fixed_population == 0] if measure == "population" else points


def _band_ems(measure: str, row: list[pd.DataFrame]) -> float:
    failed = pd.concat(row).loc[lambda points: points[measure].isna()]
    if failed.empty:
        return 0
    return _FAILURE_EMS * (int(failed.groupby(["problem", "length"]).size().max()) + 1.5)


def _draw_curves(axes: Axes, points: pd.DataFrame, measure: str, looks: dict[str, Any]) -> None:
    for name, curve in points.dropna(subset=measure).groupby("variant", sort=False):
        look, partly = looks[name], curve[curve.solved == 0]
        axes.plot(curve.length, curve[measure], gid=f"{measure}-{name}", **look)
        half_filled = look | {"linestyle": "", "fillstyle": "left", "markerfacecoloralt": "white"}
        axes.plot(partly.length, partly[measure], **half_filled)
        if measure == "evaluations":
            ends = curve.evaluations_low, curve.evaluations_high
            axes.vlines(curve.length, *ends, color=look["color"], alpha=look["alpha"], lw=0.8)


def _set_scale(axes: Axes, row: pd.DataFrame, measure: str, band: float) -> None:
    """One for a whole row of panels. It ends below the band, which takes that share of a panel."""
    values = row[measure].dropna()
    if values.empty:
        axes.set_yticks([])
        axes.minorticks_off()
        return
    if measure == "evaluations":  # the interval of a few runs can be too wide to show whole
        ends = pd.concat([values, row.evaluations_low, row.evaluations_high])
        values = ends.clip(values.min() / 10, values.max() * 10)
    low, high = values.min() / 1.4, values.max() * 1.4
    axes.set_ylim(low, high)
    style.plain_log_ticks(axes.yaxis)
    axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])
    axes.set_ylim(low, low * math.pow(high / low, 1 / (1 - band)))


def _draw_failures(
    axes: Axes, points: pd.DataFrame, measure: str, looks: dict[str, Any], panel_ems: float
) -> None:
    """Those at one length are stacked, so that none hides another."""
    failed = points[points[measure].isna()]
    if failed.empty:
        return
    bottom, step = _CURVE_EMS[measure] / panel_ems, _FAILURE_EMS / panel_ems
    on_the_panel = axes.transAxes
    axes.fill_between([0, 1], bottom, 1, transform=on_the_panel, color="#eeeeee", linewidth=0)
    axes.text(
        0.02, 0.99, "Unsolved", transform=on_the_panel, va="top", size="small", color=style.GREY
    )
    for point, below in zip(failed.itertuples(), failed.groupby("length").cumcount(), strict=True):
        look = looks[point.variant] | {"linestyle": "", "markerfacecolor": "white"}
        height = bottom + step * (below + 0.7)
        axes.plot(point.length, height, transform=axes.get_xaxis_transform(), **look)
