"""Plots of the best cost so far against the evaluations, with a panel for each problem."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from rkice.study.report import style
from rkice.study.report.layout import Layout

_PANEL_EMS = 18
_MARKS_ON_A_CURVE = 7


def panels(titles: list[str], layout: Layout) -> tuple[Figure, list[Axes]]:
    across = layout.panels_across(len(titles), _PANEL_EMS)
    down = math.ceil(len(titles) / across)
    height = down * min(max(0.75 * layout.ems / across, 17), 26)
    figure = Figure(figsize=(layout.inches, height * layout.em), layout="constrained")
    made = []
    for place, (title, letter) in enumerate(
        zip(titles, style.panel_letters(), strict=False), start=1
    ):
        axes = figure.add_subplot(down, across, place, xscale="log", xlabel="Evaluations")
        heading = f"{letter} {title}" if len(titles) > 1 else title
        axes.set_title(heading, loc="left", parse_math=False)
        axes.tick_params(labelsize="small")
        made.append(axes)
    return figure, made


def draw(
    axes: Axes,
    name: str,
    evaluations: Any,
    medians: ArrayLike,
    band: tuple[ArrayLike, ArrayLike],
    look: dict[str, Any],
) -> None:
    """The marks of one curve fall between those of the one before, so that none is hidden."""
    step = math.ceil(len(evaluations) / _MARKS_ON_A_CURVE)
    marked = len(axes.lines) % step, step
    size = 4 * style.scale()
    axes.plot(evaluations, medians, gid=f"median-{name}", markevery=marked, markersize=size, **look)
    axes.fill_between(evaluations, *band, color=look["color"], alpha=0.15, linewidth=0)


def finish(figure: Figure, looks: dict[str, dict[str, Any]], note: str, layout: Layout) -> None:
    for axes in figure.axes:
        axes.minorticks_off()
    marks = [Line2D([], [], label=name, **look) for name, look in looks.items()]
    style.key_above(figure, marks, layout)
    if layout.notes:
        style.note(figure, note)
