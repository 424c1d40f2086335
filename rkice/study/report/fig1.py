"""Fig. 1: cost against length, with the table of slopes under the plots."""

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from rkice.core.variant import Variant
from rkice.study.analysis.frames import estimate
from rkice.study.analysis.points import MEASURES, measures
from rkice.study.report import style

_HEADINGS = {"population": "n", "evaluations": "Evaluations", "seconds": "Time"}
_PANELS_ACROSS = 3
_SMALL = 7
"""Points. No text is smaller."""
# In inches:
_LEFT, _GAP, _TITLE, _PLOT, _AXIS, _ROW = 1.22, 0.1, 0.28, 2.9, 0.42, 0.155


def draw(
    points: Path,
    coefficients: Path,
    population: list[Path],
    evaluations: list[Path],
    seconds: list[Path],
) -> None:
    """Draw each measure into its files."""
    table, slopes = _read(points, coefficients)
    for measure, files in zip(MEASURES, (population, evaluations, seconds), strict=True):
        style.save(plot(table, slopes, measure), *files)


def draw_evaluations(points: Path, coefficients: Path, pictures: list[Path]) -> None:
    """Draw Fig. 1 alone."""
    style.save(plot(*_read(points, coefficients), "evaluations"), *pictures)


def _read(points: Path, coefficients: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    return pd.read_csv(points), pd.read_csv(coefficients, dtype={"lengths": str})


def plot(points: pd.DataFrame, slopes: pd.DataFrame, measure: str) -> Figure:
    """A column per rescaling probability: its curves, and under them their slopes."""
    parsed = [Variant.parse(name) for name in slopes.variant]
    slopes = slopes.assign(family=[v.family for v in parsed], rate=[v.rate for v in parsed])
    families, rates = list(slopes.family.unique()), list(slopes.rate.unique())
    key = textwrap.wrap(" ".join(_key(points, slopes)), 136)
    table = _ROW * (len(families) + 2.6)
    band, across = _TITLE + _PLOT + _AXIS + table, min(len(rates), _PANELS_ACROSS)
    height = band * math.ceil(len(rates) / across) + 0.125 * len(key) + 0.15
    figure = Figure(figsize=(style.TEXT_WIDTH, height))
    width = (style.TEXT_WIDTH - _LEFT) / across - _GAP

    def axes_at(left: float, top: float, wide: float, high: float, **shared: Any) -> Axes:
        box = np.array([left, height - top - high, wide, high]) / ([style.TEXT_WIDTH, height] * 2)
        return figure.add_axes(tuple(box), **shared)

    first = None
    for place, rate in enumerate(rates):
        left, top = _LEFT + place % across * (width + _GAP), place // across * band + _TITLE
        panel = axes_at(left, top, width, _PLOT, sharey=first)
        first = first or panel
        own = slopes[slopes.rate == rate]
        _curves(panel, points, own, measure, families)
        panel.set_title(f"Rescaling p = {rate}", size=9)
        panel.tick_params(which="both", labelsize=8, labelleft=place % across == 0)
        _slopes(axes_at(left, top + _PLOT + _AXIS, width, table), own, families)
        if place % across == 0:
            panel.set_ylabel(MEASURES[measure])
            _names(axes_at(0.05, top + _PLOT + _AXIS, _LEFT - 0.05, table), slopes, families)
    figure.text(0.05 / style.TEXT_WIDTH, 0.06 / height, "\n".join(key), size=_SMALL, va="bottom")
    return figure


def _key(points: pd.DataFrame, slopes: pd.DataFrame) -> Iterator[str]:
    """Explains only the marks that appear."""
    if len(points):
        counts = dict.fromkeys((points.searches.min(), points.searches.max()))
        yield (
            f"The {points.problem.iloc[0]} problem, at the minimal population size n. Marks: "
            f"geometric means over {' to '.join(map(str, counts))} searches for n, with 95% "
            "intervals. Faint straight lines: least-squares fits, which a bent curve strays from. "
            "Table: their slopes ± half the 95% interval."
        )
    if not points.solved.all():
        yield "Hollow: unsolved at the largest n, and not fitted."
    if points.runs_at_generation_limit.any():
        yield "Ringed: some runs hit the generation limit."
    if slopes.evaluations.isna().any():
        yield "–: too few solved lengths."
    if slopes.groupby("rate").lengths.nunique().max() > 1:
        yield "Within a column, some slopes cover fewer lengths."
    yield (
        "N: normal model. P, PDT: frequency, default tables. S, W, T: splice, swap, transfer. "
        "The lengths and the search for n are ours."
    )
    if not slopes.in_paper.all():
        yield "† Not in the paper."


def _curves(
    axes: Axes, points: pd.DataFrame, slopes: pd.DataFrame, measure: str, families: list[str]
) -> None:
    axes.set(xscale="log", yscale="log")
    axes.set_xlabel("Length", size=8, labelpad=2)
    looks, dashes = style.styles(families), style.dashes(families)
    for row in slopes.itertuples():
        own, look = points[points.variant == row.variant], looks[row.family]
        _fit(axes, own[own.solved == 1], measure, getattr(row, measure), look["color"])
        _marks(axes, own, measure, look, dashes[row.family])
    lengths = sorted(points.length[points.variant.isin(slopes.variant)].unique()) or [10]
    every = [*lengths, *points.length]
    low, high = min(every) / 1.1, max(every) * 1.1
    axes.set_xlim(low, high)
    ticks = [lengths[0]]
    for length in lengths[1:]:  # as many labels as have room
        if math.log(length / ticks[-1]) > 0.1 * math.log(high / low):
            ticks.append(length)
    style.log_ticks(axes.xaxis, ticks)


def _marks(axes: Axes, own: pd.DataFrame, measure: str, look: dict[str, Any], dash: Any) -> None:
    solved, unsolved = own[own.solved == 1], own[own.solved == 0]
    limited = own[own.runs_at_generation_limit > 0]
    low, high = solved[f"{measure}_low"], solved[f"{measure}_high"]
    axes.plot(solved.length, solved[measure], linestyle=dash, linewidth=0.8, ms=3, **look)
    axes.plot(unsolved.length, unsolved[measure], linestyle="", fillstyle="none", ms=5, **look)
    axes.plot(limited.length, limited[measure], "o", fillstyle="none", ms=9, color=look["color"])
    # A wide interval must not set the scale.
    bars = [[(x, y), (x, top)] for x, y, top in zip(solved.length, low, high, strict=True)]
    axes.add_collection(LineCollection(bars, colors=look["color"], linewidths=0.6), autolim=False)


def _fit(axes: Axes, solved: pd.DataFrame, measure: str, slope: float, colour: str) -> None:
    if not math.isnan(slope):
        across = np.log(solved.length)
        fitted = np.log(solved[measure]).mean() + slope * (across - across.mean())
        axes.plot(solved.length, np.exp(fitted), color=colour, linewidth=0.6, alpha=0.35, zorder=1)


def _as_table(axes: Axes, families: list[str]) -> None:
    axes.set(xlim=(0, 1), ylim=(len(families) - 0.1, -2.7))
    axes.set_axis_off()
    axes.axhline(-0.55, color="black", linewidth=0.6)


def _names(axes: Axes, slopes: pd.DataFrame, families: list[str]) -> None:
    _as_table(axes, families)
    looks, dashes = style.styles(families), style.dashes(families)
    in_paper = slopes.groupby("family").in_paper.any()
    for row, family in enumerate(families):
        look: dict[str, Any] = {"linestyle": dashes[family], "linewidth": 0.8, "ms": 3}
        axes.plot([0, 0.14, 0.28], [row] * 3, markevery=[1], **look, **looks[family])
        axes.text(0.32, row, family + "†" * (not in_paper[family]), size=_SMALL, va="center")


def _slopes(axes: Axes, slopes: pd.DataFrame, families: list[str]) -> None:
    _as_table(axes, families)
    lengths = [int(n) for fitted in slopes.lengths.dropna() for n in str(fitted).split()]
    title = f"Slopes, lengths {min(lengths)} to {max(lengths)}" if lengths else "Slopes"
    text: dict[str, Any] = {"size": _SMALL, "ha": "center", "va": "center"}
    axes.text(0.5, -2.1, title, weight="bold", **text)
    names = measures(slopes)
    for column, name in enumerate(names):
        middle = (column + 0.5) / len(names)
        axes.text(middle, -1.1, _HEADINGS[name], **text)
        for row in slopes.itertuples():
            slope = estimate(row, name)
            shown = "–" if math.isnan(slope.value) else f"{slope.value:.2f}"
            shown += "" if math.isnan(slope.high) else f"±{slope.high - slope.value:.2f}"
            axes.text(middle, families.index(row.family), shown, **text)
