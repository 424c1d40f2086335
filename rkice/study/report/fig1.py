"""Fig. 1: cost against length, and the table of its slopes."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from rkice.core.variant import Variant
from rkice.study.analysis.fits import fit_all
from rkice.study.analysis.frames import estimate, fig1_cells, setting, write_csv
from rkice.study.analysis.points import FEWEST_LENGTHS, MEASURES, pool
from rkice.study.report import fig1_slopes, style
from rkice.study.report.pages import labelled, write_page

SLOPE_INTERVALS = (
    "A slope's 95% interval covers the noise of the searches for the population size. It does not "
    "cover the choice of lengths: the curves bend, so other lengths give other slopes."
)
_PANELS_ACROSS = 3
_UNSOLVED: dict[str, Any] = {"linestyle": "", "markerfacecolor": "white", "markersize": 5}
_CUT: dict[str, Any] = {"linestyle": "", "marker": "o", "fillstyle": "none", "markersize": 9}


def write(
    cells: Path,
    points: Path,
    coefficients: Path,
    page: Path,
    evaluations: list[Path],
    population: list[Path],
    seconds: list[Path],
    slopes: list[Path],
) -> None:
    """Pool the searches of each cell, fit each variant, and draw each measure."""
    searches = fig1_cells(pd.read_csv(cells))
    table, remark = pool(searches), setting(searches)
    fits = fit_all(table)
    write_csv(points, table)
    write_csv(coefficients, fits)
    write_page(
        page,
        "Fig. 1: the slopes",
        remark,
        "A slope of 2 means that a cost grows as the square of the length. Each slope is a "
        "least-squares fit to the logarithms, over the lengths that the variant solved. "
        f"{SLOPE_INTERVALS} The times are those of this code. † marks a variant that the paper did "
        "not run.",
        labelled([_row(fit) for fit in fits.itertuples()]),
    )
    style.save(plot(table, "evaluations", remark, fits), *evaluations)
    style.save(plot(table, "population", remark), *population)
    style.save(plot(table, "seconds", remark), *seconds)
    style.save(fig1_slopes.plot(fits, remark), *slopes)


def _row(fit: Any) -> dict[str, object]:
    slopes = {label: f"{estimate(fit, name):.2f}" for name, label in MEASURES.items()}
    name = fit.variant + "†" * (not fit.in_paper)
    return {"Variant": name, "Lengths": fit.lengths, **slopes, "Note": fit.note}


def plot(
    points: pd.DataFrame, measure: str, remark: str, fits: pd.DataFrame | None = None
) -> Figure:
    """The curves of one measure. With `fits`, all the slopes go below them, as in the paper."""
    if points.empty:
        return style.empty("No cell of Fig. 1 was run.")
    rates = {Variant.parse(name).rate for name in points.variant}
    heights = [2.7 * math.ceil(len(rates) / _PANELS_ACROSS)]
    if fits is not None and (inches := fig1_slopes.height(fits)):
        heights.append(inches)
    figure = Figure(figsize=(style.TEXT_WIDTH, 0.3 + sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    _draw(figure.add_subfigure(grid[0]), points, measure)
    if fits is not None and len(heights) > 1:
        fig1_slopes.draw(figure.add_subfigure(grid[1]), fits, list(MEASURES))
    marks = {"unsolved": _UNSOLVED | {"marker": "o"}} if not points.solved.all() else {}
    marks |= {"≥: runs were cut": _CUT} if points.runs_at_generation_limit.any() else {}
    style.legend(figure, points.variant, marks)
    style.note(figure, remark)
    return figure


def _draw(figure: FigureBase, points: pd.DataFrame, measure: str) -> None:
    """A panel for each rescaling rate, all on one scale."""
    rates = points.groupby([Variant.parse(name).rate for name in points.variant])
    across, down = min(len(rates), _PANELS_ACROSS), math.ceil(len(rates) / _PANELS_ACROSS)
    first = figure.add_subplot(down, across, 1, xscale="log", yscale="log")
    for place, (rate, own) in enumerate(rates):
        axes = figure.add_subplot(down, across, place + 1, sharey=first) if place else first
        for variant, curve in own.groupby("variant", sort=False):
            _curve(axes, curve, measure, style.look(variant))
        axes.set(title=f"Rescaling p = {rate}", xlabel="Length", xscale="log")
        axes.set_xlim(points.length.min() / 1.1, points.length.max() * 1.1)
        style.log_ticks(axes.xaxis, _spaced(sorted(set(points.length))))
        axes.set_ylabel(MEASURES[measure] if place % across == 0 else "")
        axes.tick_params(which="both", labelleft=place % across == 0)


def _curve(axes: Axes, points: pd.DataFrame, measure: str, look: dict[str, Any]) -> None:
    solved, unsolved = points[points.solved == 1], points[points.solved == 0]
    cut = points[points.runs_at_generation_limit > 0]
    low, high = solved[f"{measure}_low"], solved[f"{measure}_high"]
    axes.plot(solved.length, solved[measure], linestyle="", markersize=3.5, **look)
    if len(solved) >= FEWEST_LENGTHS:
        across = np.log(solved.length)
        line = np.polyval(np.polyfit(across, np.log(solved[measure]), 1), across)
        axes.plot(solved.length, np.exp(line), color=look["color"], linewidth=0.8, zorder=1)
    axes.vlines(solved.length, low, high, color=look["color"], linewidth=0.6)
    axes.plot(unsolved.length, unsolved[measure], **_UNSOLVED, **look)
    axes.plot(cut.length, cut[measure], color=look["color"], **_CUT)


def _spaced(lengths: list[int]) -> list[int]:
    """As many labels as have room."""
    ticks, room = lengths[-1:], 0.13 * math.log(lengths[-1] / lengths[0])
    for length in reversed(lengths):
        if math.log(ticks[-1] / length) > room:
            ticks.append(length)
    return ticks
