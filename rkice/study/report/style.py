"""What the plots share: a fixed look for each variant, the note on constants, and saving."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import count
from pathlib import Path
from textwrap import TextWrapper
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from rkice.core.variant import METRICS, OPERATIONS_OF, Variant
from rkice.files import replacing
from rkice.study.data.published import PAPER_FAMILIES
from rkice.study.report.layout import USUAL_FONT_SIZE, USUAL_WIDTH, Layout

# Okabe and Ito's palette for the colour-blind, less its yellow: a colour for each family of Fig. 1.
COLOURS = ("#000000", "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#888888")
_MARKERS = ("s", "o", "^", "v", "D", "P", "X")
_FAMILIES = (*PAPER_FAMILIES, "P-SWT-AIC")
# All else gets colours and marks that those families lack.
_SPARE_COLOURS = ("#882255", "#999933", "#332288", "#44AA99", "#8C510A", "#AA44DD", "#888888")
_SPARE_MARKERS = ("*", "h", "<", ">", "p", "d", "H")
_OTHER_FAMILIES = [
    family
    for model, operations in OPERATIONS_OF.items()
    for family in (f"{model}-{one}-{metric}" for one in operations for metric in METRICS)
    if family not in _FAMILIES
]

TEXT_WIDTH = USUAL_WIDTH
"""Inches. A figure of this width goes on a page at its own size."""

mpl.rcdefaults()  # a personal matplotlibrc must not change the committed files
mpl.rcParams.update(
    {
        "font.size": USUAL_FONT_SIZE,
        "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
        "svg.hashsalt": "rkice",  # or an SVG gets other ids each time
        "axes.titlesize": "medium",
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


def lettering(layout: Layout) -> AbstractContextManager[None]:
    """Draw and save a figure inside this, and give its text relative sizes such as "small"."""
    return mpl.rc_context({"font.size": layout.font_size})


def look(variant: str) -> dict[str, Any]:
    """The colour and mark of a variant's family, whatever else a figure shows."""
    family = Variant.parse(variant).family
    if family not in _FAMILIES:
        return _spare(-1 - _OTHER_FAMILIES.index(family))
    place = _FAMILIES.index(family)
    return {"color": COLOURS[place], "marker": _MARKERS[place]}


def styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A variant gets its `look`, and each other name the next spare one."""
    spares, found = map(_spare, count()), {}
    for name in dict.fromkeys(names):
        try:
            found[name] = look(name)
        except ValueError:
            found[name] = next(spares)
    return found


def _spare(place: int) -> dict[str, Any]:
    turn, colour = divmod(place, len(_SPARE_COLOURS))
    marker = (colour + turn) % len(_SPARE_MARKERS)
    return {"color": _SPARE_COLOURS[colour], "marker": _SPARE_MARKERS[marker]}


def log_ticks(axis: Any, ticks: Sequence[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_locator(NullLocator())


def empty(reason: str) -> Figure:
    figure = Figure(figsize=(TEXT_WIDTH, 0.5), layout="constrained")
    note(figure, reason)
    return figure


def legend(figure: Figure, variants: Iterable[str], marks: dict[str, dict[str, Any]]) -> None:
    """Above the plots: the families of these variants, and then the other marks."""
    looks = {Variant.parse(name).family: look(name) for name in variants}
    looks = {name + "†" * (name not in PAPER_FAMILIES): own for name, own in looks.items()}
    looks |= {label: {"color": "#555555", "linestyle": ""} | own for label, own in marks.items()}
    handles = [Line2D([], [], label=label, **own) for label, own in looks.items()]
    across = len(handles) if len(handles) <= 8 else 5
    spacing: dict[str, Any] = {"columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4}
    figure.legend(
        handles=handles, loc="outside upper center", ncols=across, fontsize=7.5, **spacing
    )


def note(figure: Figure, text: str) -> None:
    """Small text at the foot of a figure with a constrained layout, which grows to hold it."""
    em = FontProperties(size="small").get_size_in_points() / 72
    wrap = TextWrapper(round(1.8 * figure.get_figwidth() / em), break_on_hyphens=False).wrap
    lines = [part for line in text.replace("`", "").split("\n") for part in wrap(line)]
    if lines:
        figure.set_figheight(figure.get_figheight() + 1.2 * em * len(lines))
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", size="small", parse_math=False)


def save(figure: Figure, *paths: Path) -> None:
    """In the format that each path names. Without a date, the same data gives the same bytes."""
    dots = max(130, round(1400 / figure.get_figwidth()))  # a narrow figure stays sharp on a screen
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    for path in paths:
        with replacing(path) as partial:
            metadata = undated.get(path.suffix)
            figure.savefig(partial, format=path.suffix[1:], dpi=dots, metadata=metadata)
