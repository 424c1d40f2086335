"""What the plots share: colours and markers that the colour-blind can tell apart, and saving."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from rkice.study.data.atomic import replacing

# Okabe and Ito's palette, less its yellow. No two series share a marker either.
COLOURS = ("#000000", "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#888888")
MARKERS = ("s", "o", "^", "v", "D", "P", "X", "*", "h")
DASHES = (
    "-",
    (0, (6, 2)),
    (0, (1, 1.5)),
    (0, (6, 2, 1, 2)),
    (0, (3, 3)),
    (0, (4, 1.5, 1, 1.5, 1, 1.5)),
    (0, (12, 2)),
)

TEXT_WIDTH = 7.0
"""Inches. A figure of this width goes on a page at its own size."""

mpl.rcdefaults()  # a personal matplotlibrc must not change the committed files
mpl.rcParams.update(
    {
        "font.size": 9,
        "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "grid.color": "#e8e8e8",
        "axes.axisbelow": True,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 5,
    }
)


def styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    pairs = zip(dict.fromkeys(names), cycle(COLOURS), cycle(MARKERS))
    return {name: {"color": colour, "marker": marker} for name, colour, marker in pairs}


def dashes(names: Iterable[str]) -> dict[str, Any]:
    """Keeps lines apart in grey too."""
    return dict(zip(dict.fromkeys(names), cycle(DASHES)))


def log_ticks(axis: Any, ticks: Sequence[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_locator(NullLocator())


def draw_table(
    axes: Axes, header: Sequence[str], rows: Sequence[Sequence[str]], edges: Sequence[float]
) -> None:
    """Row i is at height i. The first column starts at its edge; the others end at theirs."""
    axes.set(xlim=(0, 1), ylim=(len(rows) - 0.4, -1.7))
    axes.set_axis_off()
    for height, row in enumerate((header, *rows), start=-1):
        weight = "bold" if height < 0 else "normal"
        for column, (edge, text) in enumerate(zip(edges, row, strict=True)):
            side = "right" if column else "left"
            axes.text(edge, height, text, ha=side, va="center", weight=weight, size=8.5)
    axes.axhline(-0.5, color="black", linewidth=0.7)


def save(figure: Figure, *paths: Path) -> None:
    """Without a date, so that the same data gives the same bytes."""
    dots = max(130, round(1400 / figure.get_figwidth()))  # a narrow figure stays sharp on a screen
    for path in paths:
        metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
        with replacing(path) as partial:
            figure.savefig(partial, format=path.suffix[1:], dpi=dots, metadata=metadata)
