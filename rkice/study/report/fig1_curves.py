"""The picture of Fig. 1: each variant's points and fitted line, and the slopes below them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rkice.core.variant import Variant
from rkice.study.analysis.fits import is_no_power_law, line_of
from rkice.study.analysis.frames import rate_of
from rkice.study.analysis.points import MEASURES
from rkice.study.data.published import in_paper
from rkice.study.report import fig1_slopes, style
from rkice.study.report.fig1_marks import NO_POWER_LAW, Grouping, Look
from rkice.study.report.layout import Layout
from rkice.study.report.pages import with_dagger

_MODELS = {"N": "normal", "P": "frequency tables", "PDT": "default tables", "B": "Bayesian"}
_UNSOLVED: dict[str, Any] = {"linestyle": "", "marker": "x", "markeredgewidth": 1}
_CUT: dict[str, Any] = {"linestyle": "", "marker": r"$\geq$", "markeredgewidth": 0}
_AXIS_EMS, _PANEL_EMS = 4, 11
"""The room across for the vertical axis, and the least for a panel."""


def plot(
    points: pd.DataFrame,
    fits: pd.DataFrame,
    measure: str,
    layout: Layout,
    note: str,
    slopes_of: Sequence[str] = (),
) -> Figure:
    """The curves of one measure. The slopes of the measures `slopes_of` go below them."""
    if points.empty:
        return style.empty("No cell of Fig. 1 was run.", layout)
    grouping, letters = Grouping(points.variant), style.panel_letters()
    panels = len(grouping.panels())
    across = layout.panels_across(panels, _PANEL_EMS, _AXIS_EMS)
    down = math.ceil(panels / across)
    panel_height = min(max(0.8 * layout.ems / across, 15.5), 26)
    heights = [down * panel_height]
    if slopes_height := fig1_slopes.summary_height(fits, grouping, slopes_of, layout):
        heights.append(slopes_height)

    figure = Figure(figsize=(layout.inches, sum(heights) * layout.em), layout="constrained")
    above, *below = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
    grid = list(above.subplots(down, across, sharex=True, sharey=True, squeeze=False).flat)
    fit_of = {fit.variant: fit for fit in fits.itertuples()}
    for axes, (title, variants) in zip(grid, grouping.panels().items(), strict=False):
        for variant in variants:
            curve = points[points.variant == variant]
            _draw_curve(axes, curve, fit_of[variant], measure, grouping.look(variant))
        _list_slopes(axes, [fit_of[variant] for variant in variants], measure, grouping)
        if panels > 1 or below:
            axes.set_title(f"{next(letters)} {title}", loc="left")
        if grouping.is_by_family:
            _name_the_model(axes, variants[0])
    _set_axes(grid[:panels], across, points, measure)
    for part in below:
        fig1_slopes.draw_summary(part, fits, grouping, slopes_of, layout, letters)
    marks = list(_marks(points, fits, [measure, *slopes_of], grouping))
    _add_key(figure, grid[panels:], marks, layout)
    if layout.notes:
        style.note(figure, note)
    return figure


def _draw_curve(axes: Axes, curve: pd.DataFrame, fit: Any, measure: str, look: Look) -> None:
    solved, unsolved = curve[curve.solved == 1], curve[curve.solved == 0]
    cut = curve[curve.runs_at_generation_limit > 0]
    low, high = solved[f"{measure}_low"], solved[f"{measure}_high"]
    axes.vlines(solved.length, low, high, color=look.colour, linewidth=0.6)
    axes.plot(solved.length, solved[measure], gid=f"points-{fit.variant}", **look.mark())
    line = line_of(fit, measure)
    if not math.isnan(line.slope):
        stroke = look.line(is_power_law=not is_no_power_law(fit, measure))
        axes.plot(solved.length, line.at(solved.length), gid=f"fit-{fit.variant}", **stroke)
    axes.plot(unsolved.length, unsolved[measure], color=look.colour, **_UNSOLVED)
    # Beside its point, so that neither hides the other.
    axes.plot(cut.length / 1.08, cut[measure], color=look.colour, **_CUT)


def _list_slopes(axes: Axes, fits: list[Any], measure: str, grouping: Grouping) -> None:
    """In the empty corner, and with the highest rate on top, where its curve is."""
    if grouping.is_by_family:
        fits = sorted(fits, key=lambda fit: rate_of(fit.variant), reverse=True)
    handles = []
    for fit in fits:
        label = fig1_slopes.as_text(fit, measure)
        if not grouping.is_by_family:
            label = f"{with_dagger(fit.variant, [fit.variant])}: {label}"
        handles.append(Line2D([], [], label=label, **grouping.look(fit.variant).mark()))
    box = axes.legend(
        handles=handles,
        title="Slope",
        loc="upper left",
        alignment="left",
        fontsize="small",
        title_fontsize="small",
        handlelength=0.8,
        handletextpad=0.3,
        labelspacing=0.15,
        borderpad=0.3,
        borderaxespad=0.3,
        frameon=True,  # or its marks would pass for points
        fancybox=False,
        framealpha=1,
    )
    box.get_frame().set_linewidth(0.5)
    box.set_zorder(0.9)  # over the grid, and under the curves


def _name_the_model(axes: Axes, variant: str) -> None:
    name = _MODELS[Variant.parse(variant).model]
    axes.text(
        0.98, 0.03, name, transform=axes.transAxes, ha="right", size="small", color=style.GREY
    )


def _set_axes(panels: list[Axes], across: int, points: pd.DataFrame, measure: str) -> None:
    """The panels share their scales."""
    first = panels[0]
    first.set(xscale="log", yscale="log")
    first.set_xlim(points.length.min() / 1.15, points.length.max() * 1.15)
    style.log_ticks(first.xaxis, _spaced(sorted(set(points.length))))
    style.plain_log_ticks(first.yaxis)
    for place, axes in enumerate(panels):
        axes.tick_params(labelbottom=True, labelsize="small")
        if place % across == 0:
            axes.set_ylabel(MEASURES[measure])
        if place // across == (len(panels) - 1) // across:
            axes.set_xlabel("Length")


def _spaced(lengths: list[int]) -> list[int]:
    """As many labels as have room."""
    ticks, room = lengths[-1:], 0.16 * math.log(lengths[-1] / lengths[0])
    for length in reversed(lengths):
        if math.log(ticks[-1] / length) > room:
            ticks.append(length)
    return ticks


def _marks(
    points: pd.DataFrame, fits: pd.DataFrame, measures: list[str], grouping: Grouping
) -> Iterator[Line2D]:
    """An entry of the key for each kind of mark that the picture has."""

    def entry(label: str, **look: Any) -> Line2D:
        usual: dict[str, Any] = {"color": style.GREY, "linewidth": 0.8}
        return Line2D([], [], label=label, **usual | look)

    if grouping.is_by_family:
        for rate in reversed(grouping.rates):
            yield entry(f"Rescaling p = {rate}", **grouping.look_of_rate(rate).mark())
    yield entry("95% interval", marker="|", markersize=7, markeredgewidth=0.6, linestyle="")
    yield entry("Straight fit")
    if any(is_no_power_law(fit, name) for fit in fits.itertuples() for name in measures):
        yield entry(f"{NO_POWER_LAW} No power law", linestyle="--")
    if not points.solved.all():
        yield entry("Unsolved", **_UNSOLVED)
    if points.runs_at_generation_limit.any():
        yield entry("Some runs were cut", **_CUT)
    if not all(any(map(in_paper, variants)) for variants in grouping.rows().values()):
        yield entry("† Not in the paper", linestyle="")


def _add_key(figure: Figure, spare: list[Axes], marks: list[Line2D], layout: Layout) -> None:
    """In the place of a panel if one is left over, and else above them all."""
    for axes in spare:
        axes.set_axis_off()
    if spare:
        key = spare[-1].legend(handles=marks, loc="lower center", fontsize="small", borderaxespad=0)
        key.set_in_layout(False)
    else:
        style.key_above(figure, marks, layout)
