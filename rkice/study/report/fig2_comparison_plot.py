"""The published cells of Fig. 2, drawn against our prediction intervals."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rkice.study.report import style

_CAPTION = (
    "Left and middle: a bar is our 95% prediction interval, and a mark the published value: hollow "
    "if outside,\nand a grey cross if it does not fit its printed n. Right: an arrow is a bound, "
    "where only one side solved\nthe cell within the largest n. A cell that neither side solved "
    "has no mark."
)


def plot(table: pd.DataFrame) -> Figure:
    variants = list(table.variant.unique())
    figure = Figure(figsize=(8.5, 2.2 + 0.3 * len(variants)), layout="constrained")
    if table.empty:
        figure.text(0.5, 0.5, "No cell of the paper's Fig. 2 was run.", ha="center")
        return figure
    evaluations, subs, sizes = panels = figure.subplots(1, 3, sharey=True)
    looks = style.styles(table.blocks.astype(str))
    for index, (blocks, look) in enumerate(looks.items()):
        own = table[table.blocks == int(blocks)]
        shift = 0.36 * (index - (len(looks) - 1) / 2)
        own = own.assign(height=own.variant.map(variants.index) + shift)
        scaled = own.filter(like="_evaluations").div(own.predicted_evaluations, axis=0)
        _intervals(evaluations, own.assign(**scaled, inside=own.agrees), "evaluations", look)
        shifted = own.filter(like="_subs").sub(own.predicted_subs, axis=0)
        _intervals(subs, own.assign(**shifted, inside=own.subs_agree), "subs", look)
        _sizes(sizes, own, look)
        evaluations.plot([], [], linestyle="", label=f"{blocks} blocks", **look)
    sizes.set_xscale("log", base=2)
    sizes.xaxis.set_major_formatter("{x:g}")
    titles = (
        ("Evaluations at the published n", "published / ours", 1),
        ("Subfunctions solved there", "published less ours", 0),
        ("Minimal population size", "published / ours", 1),
    )
    for axes, (title, label, level) in zip(panels, titles, strict=True):
        axes.set(title=title, xlabel=label)
        axes.axvline(level, color="black", linewidth=0.7)
    evaluations.set_yticks(range(len(variants)), variants)
    evaluations.set_ylim(len(variants) - 0.4, -0.6)
    figure.legend(loc="outside upper center", ncols=len(looks))
    figure.supxlabel(_CAPTION, size=8.5)
    return figure


def _intervals(axes: Axes, cells: pd.DataFrame, name: str, look: dict[str, Any]) -> None:
    counted, apart = cells[cells.comparable == 1], cells[cells.comparable == 0]
    low, high = (counted[f"predicted_{name}_{end}"] for end in ("low", "high"))
    axes.hlines(counted.height, low, high, color=look["color"], alpha=0.3, linewidth=5)
    for inside, face in ((1, look["color"]), (0, "white")):
        own = counted[counted.inside == inside]
        axes.plot(own[f"published_{name}"], own.height, ls="", markerfacecolor=face, **look)
    axes.plot(apart[f"published_{name}"], apart.height, "x", color="grey")


def _sizes(axes: Axes, cells: pd.DataFrame, look: dict[str, Any]) -> None:
    ratio = cells.published_population / cells.minimal_population
    theirs, ours = cells.published_subs == cells.blocks, cells.minimal_solved == 1
    for shown, marker in (
        (theirs & ours, look["marker"]),
        (theirs & ~ours, "<"),
        (~theirs & ours, ">"),
    ):
        axes.plot(ratio[shown], cells.height[shown], marker, color=look["color"])
