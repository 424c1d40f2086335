"""The slopes of Fig. 1 side by side: below its curves, and against those of the longer lengths."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D

from rkice.study.analysis.fits import is_no_power_law
from rkice.study.analysis.frames import estimate, family_of, rate_of
from rkice.study.report import style
from rkice.study.report.fig1_marks import NO_POWER_LAW, Grouping, Look
from rkice.study.report.layout import Layout
from rkice.study.report.pages import with_dagger

NAMES = {"evaluations": "evaluations", "population": "population size", "seconds": "running time"}
_ALL_LENGTHS, _LONGER_LENGTHS = Look("#000000", "o", 3.6), Look("#D55E00", ">", 4.6)
_SHORT_NAMES = {"evaluations": "evaluations", "population": "population", "seconds": "time"}
_LABEL_EMS = 8
_TITLE_AND_TICKS = 3.8
"""The ems that a panel needs above and below its rows."""


def as_text(fit: Any, measure: str) -> str:
    slope = getattr(fit, measure)
    if math.isnan(slope):
        return "none"
    return f"{slope:.2f}{NO_POWER_LAW}" if is_no_power_law(fit, measure) else f"{slope:.2f}"


def summary_height(
    fits: pd.DataFrame, grouping: Grouping, measures: Sequence[str], layout: Layout
) -> float:
    """The ems that `draw_summary` needs: none if it has nothing to show."""
    rows = _ranked_rows(fits, grouping)
    if not rows or not measures:
        return 0
    row_height = 1.2 + 0.4 * (max(map(len, rows.values())) - 1)
    return _panels_down(measures, layout) * (_TITLE_AND_TICKS + row_height * len(rows))


def draw_summary(
    figure: FigureBase,
    fits: pd.DataFrame,
    grouping: Grouping,
    measures: Sequence[str],
    layout: Layout,
    letters: Iterator[str],
) -> None:
    """A panel for each measure, with the row that scales best on top."""
    rows = _ranked_rows(fits, grouping)
    for measure, axes in _panels(figure, measures, list(rows), layout, letters).items():
        for row, row_fits in enumerate(rows.values()):
            places = np.linspace(row - 0.5, row + 0.5, len(row_fits) + 2)[1:-1]
            for place, fit in zip(places, row_fits, strict=True):
                _draw_slope(axes, fit, measure, place, grouping.look(fit.variant))
                _mark_no_power_law(axes, fit, measure, place)
        for row in range(1, len(rows), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
        axes.grid(visible=False, axis="y")


def _ranked_rows(fits: pd.DataFrame, grouping: Grouping) -> dict[str, list[Any]]:
    fitted = list(fits.dropna(subset="evaluations").itertuples())
    rows = {
        label: [fit for fit in fitted if fit.variant in variants]
        for label, variants in grouping.rows().items()
    }
    labels = [label for label in rows if rows[label]]
    labels.sort(key=lambda label: min(fit.evaluations for fit in rows[label]))
    return {label: rows[label] for label in labels}


def plot_with_longer(fits: pd.DataFrame, layout: Layout, note: str) -> Figure:
    """Each slope over all the lengths, and over the longer ones."""
    fitted = fits.dropna(subset="evaluations")
    if fitted.empty:
        return style.empty(f"No variant solved enough lengths for a slope. {note}", layout)
    labels: list[str] = []
    fit_in_row: dict[int, Any] = {}
    longest = fitted.lengths.map(lambda lengths: int(lengths.split()[-1]))
    for (rate, length), group in fitted.groupby([fitted.variant.map(rate_of), longest]):
        labels.append(f"p = {rate}, up to {length}")
        for fit in group.itertuples():
            fit_in_row[len(labels)] = fit
            labels.append(with_dagger(family_of(fit.variant), [fit.variant]))

    measures = list(NAMES)
    height = _panels_down(measures, layout) * (_TITLE_AND_TICKS + 1.35 * len(labels))
    figure = Figure(figsize=(layout.inches, height * layout.em), layout="constrained")
    for measure, axes in _panels(figure, measures, labels, layout, style.panel_letters()).items():
        for row, fit in fit_in_row.items():
            _draw_slope(axes, fit, measure, row - 0.17, _ALL_LENGTHS)
            _mark_no_power_law(axes, fit, measure, row - 0.17)
            _draw_slope(axes, fit, f"{measure}_longer", row + 0.17, _LONGER_LENGTHS)
        for row, label in enumerate(axes.get_yticklabels()):
            if row not in fit_in_row:
                label.set_fontweight("bold")
    style.key_above(figure, list(_marks(fitted)), layout)
    if layout.notes:
        style.note(figure, note)
    return figure


def _marks(fits: pd.DataFrame) -> Iterator[Line2D]:
    yield Line2D([], [], label="All lengths", **_ALL_LENGTHS.mark())
    yield Line2D([], [], label="From twice the shortest", **_LONGER_LENGTHS.mark())
    yield Line2D([], [], label="95% interval", color="black", linewidth=0.8)
    if any(is_no_power_law(fit, name) for fit in fits.itertuples() for name in NAMES):
        yield Line2D([], [], label=f"{NO_POWER_LAW} No power law", linestyle="")
    if not fits.in_paper.all():
        yield Line2D([], [], label="† Not in the paper", linestyle="")


def _panels_down(measures: Sequence[str], layout: Layout) -> int:
    """They lie side by side if each has room for its title beside the labels of the rows."""
    return 1 if layout.ems >= _LABEL_EMS + 5.5 * len(measures) else len(measures)


def _panels(
    figure: FigureBase,
    measures: Sequence[str],
    labels: list[str],
    layout: Layout,
    letters: Iterator[str],
) -> dict[str, Axes]:
    down = _panels_down(measures, layout)
    grid = figure.subplots(down, len(measures) // down, sharey=True, squeeze=False)
    panels = dict(zip(measures, grid.flat, strict=True))
    has_room = (layout.ems - _LABEL_EMS) * down / len(measures) >= 15.5
    for measure, axes in panels.items():
        if has_room:
            axes.set_title(f"{next(letters)} Slope of {NAMES[measure]}", loc="left")
        else:
            title = f"{next(letters)} Slope of\n{_SHORT_NAMES[measure]}"
            axes.set_title(title, loc="left", size="small")
        axes.set_yticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.5, -0.5)
        axes.set_xmargin(0.1)
        axes.locator_params(axis="x", nbins=6 if has_room else 3, steps=[1, 2, 5, 10])
        axes.tick_params(labelsize="small")
        axes.tick_params(axis="y", length=0)
    return panels


def _draw_slope(axes: Axes, fit: Any, column: str, place: float, look: Look) -> None:
    slope = estimate(fit, column)
    axes.hlines(place, slope.low, slope.high, color=look.colour, linewidth=0.8)
    axes.plot(slope.value, place, gid=f"slope-{column}-{fit.variant}", **look.mark())


def _mark_no_power_law(axes: Axes, fit: Any, measure: str, place: float) -> None:
    if is_no_power_law(fit, measure):
        end = estimate(fit, measure).high, place
        axes.annotate(NO_POWER_LAW, end, (0.1, -0.2), textcoords="offset fontsize", va="center")
