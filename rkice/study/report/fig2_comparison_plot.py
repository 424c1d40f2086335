"""Fig. 2, published against ours: the minimal population size, and the generations at theirs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rkice.core.variant import Variant
from rkice.study.analysis import agreement
from rkice.study.analysis.frames import LARGEST_POPULATION
from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import at_least, in_threes, sentences

_MODELS = {
    "N": ("Normal model", "#882255", "s"),
    "P": ("Frequency tables", "#009E73", "o"),
    "PDT": ("Default tables", "#E69F00", "^"),
}
_BAND, _STRIP = "#e3eef7", "#eeeeee"
_NOTE = (
    "Each mark is one variant of ICE on a problem of the paper's Fig. 2, and equal values lie on "
    "the diagonal. The grey strips count the cases that we, the paper or both leave unsolved. The "
    "generations are means at the paper's population size."
)


def plot(cells: pd.DataFrame, layout: Layout, remark: str) -> Figure:
    """From fig2_comparison.csv."""
    across = 2 if layout.ems >= 44 else 1
    height = 2 // across * min(0.72 * layout.ems / across, 26)
    figure = Figure(figsize=(layout.inches, height * layout.em), layout="constrained")
    sizes, generations = figure.subplots(2 // across, across)
    _draw_sizes(sizes, cells)
    _draw_generations(generations, agreement.with_ratios(cells))
    style.key_above(figure, list(_marks(cells)), layout)
    if layout.notes:
        style.note(figure, sentences(_NOTE, remark))
    return figure


def _look(cell: Any) -> dict[str, Any]:
    _, colour, marker = _MODELS[Variant.parse(cell.variant).model]
    return _mark(colour, marker, cell.blocks)


def _mark(colour: str, marker: str, blocks: int) -> dict[str, Any]:
    return {
        "color": colour,
        "marker": marker,
        "markersize": 4.6 * style.scale(),
        "markeredgewidth": 0.9,
        "fillstyle": "none" if blocks == 3 else "full",
        "linestyle": "",
    }


def _draw_sizes(axes: Axes, cells: pd.DataFrame) -> None:
    """An unsolved cell goes in a strip beyond the largest n."""
    largest = max(LARGEST_POPULATION, cells.minimal_population.max())
    edge, strip, end = 1.35 * largest, 2.4 * largest, 4.3 * largest
    paper_solves, we_solve = cells.published_subs == cells.blocks, cells.minimal_solved == 1
    placed = cells.assign(
        across=cells.published_population.where(paper_solves, strip),
        # Two published sizes can be equal, so the problems lie at two heights in the strip.
        up=cells.minimal_population.where(we_solve, strip * np.where(cells.blocks == 3, 0.8, 1.2)),
    )
    start = min(placed.across.min(), placed.up.min(), largest / 10) / 1.6
    _square(axes, "(a) Smallest population that solves it", start, end, edge)
    for axis, span in ((axes.xaxis, axes.axvspan), (axes.yaxis, axes.axhspan)):
        span(edge, end, color=_STRIP, zorder=0.3, linewidth=0)
        ticks = [tick for tick in (100, 1000, 10_000, 100_000) if tick > start]
        axis.set_ticks(ticks, map(in_threes, ticks))
    for cell in placed[paper_solves | we_solve].itertuples():
        axes.plot(cell.across, cell.up, gid=f"size-{cell.variant}-{cell.blocks}", **_look(cell))
    words: dict[str, Any] = {"size": "small", "color": style.GREY}
    only_here, only_there = (paper_solves & ~we_solve).sum(), (we_solve & ~paper_solves).sum()
    axes.text(1.1 * start, strip, f"Unsolved: {only_here}", va="center", **words)
    axes.text(strip, 1.2 * start, f"Unsolved: {only_there}", ha="center", rotation=90, **words)
    in_both = (~paper_solves & ~we_solve).sum()
    axes.text(
        strip,
        strip,
        f"Both:\n{in_both}",
        ha="center",
        va="center",
        size="x-small",
        color=style.GREY,
        linespacing=0.9,
    )


def _draw_generations(axes: Axes, cells: pd.DataFrame) -> None:
    values = [*cells.published_generations, *cells.compared_generations] or [10]
    start, end = max(min(values), 0.1) / 1.4, max(*values, 1) * 1.6
    _square(axes, "(b) Generations that a run takes", start, end, end)
    for axis in (axes.xaxis, axes.yaxis):
        style.plain_log_ticks(axis)
    for cell in cells.itertuples():
        place = cell.published_generations, cell.compared_generations
        axes.plot(*place, gid=f"generations-{cell.variant}-{cell.blocks}", **_look(cell))
        is_cut = cell.compared_runs_at_generation_limit
        if is_cut or max(place) > agreement.SIZE_FACTOR * min(place):
            is_above = cell.compared_generations > cell.published_generations
            axes.annotate(
                at_least(cell.variant, is_cut),
                place,
                (-0.7, -0.3) if is_above else (1, -1.6),
                textcoords="offset fontsize",
                size="x-small",
                ha="right",
                color=style.GREY,
            )


def _square(axes: Axes, title: str, start: float, end: float, diagonal_end: float) -> None:
    axes.set(xscale="log", yscale="log", xlim=(start, end), ylim=(start, end))
    axes.set(xlabel="The paper", ylabel="This replication")
    axes.set_title(title, loc="left")
    axes.minorticks_off()
    axes.tick_params(labelsize="small")
    axes.grid(visible=False)
    diagonal, factor = np.array([start, diagonal_end]), agreement.SIZE_FACTOR
    axes.fill_between(diagonal, diagonal / factor, diagonal * factor, color=_BAND, zorder=0.2)
    axes.plot(diagonal, diagonal, color="black", linewidth=0.6, zorder=1)


def _marks(cells: pd.DataFrame) -> Iterator[Artist]:
    for model in dict.fromkeys(Variant.parse(variant).model for variant in cells.variant):
        name, colour, marker = _MODELS[model]
        yield Line2D([], [], label=name, **_mark(colour, marker, blocks=6))
    for blocks in sorted(set(cells.blocks)):
        label = f"{'Hollow' if blocks == 3 else 'Filled'}: {blocks} blocks"
        yield Line2D([], [], label=label, linestyle="")
    yield Patch(color=_BAND, label=f"Within {agreement.SIZE_FACTOR}×")
