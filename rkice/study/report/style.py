"""What the plots share: a fixed look for each variant, the note on constants, and saving."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import count, product
from pathlib import Path
from string import ascii_lowercase
from textwrap import TextWrapper
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import LogLocator, NullLocator

from rkice.core.variant import METRICS, OPERATIONS_OF, Variant
from rkice.files import replacing
from rkice.study.data.published import PAPER_FAMILIES
from rkice.study.report.layout import USUAL_FONT_SIZE, USUAL_WIDTH, Layout
from rkice.study.report.pages import in_threes

# Okabe and Ito's palette for the colour-blind, less its yellow: a colour for each family of Fig. 1.
COLOURS = ("#000000", "#0072B2", "#E69F00", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#888888")
GREY = "#555555"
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


def scale() -> float:
    """Of the current lettering against the usual one. Marks grow with it."""
    return float(mpl.rcParams["font.size"]) / USUAL_FONT_SIZE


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


def panel_letters() -> Iterator[str]:
    for length in count(1):
        for letters in product(ascii_lowercase, repeat=length):
            yield f"({''.join(letters)})"


def log_ticks(axis: Any, ticks: Sequence[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_locator(NullLocator())


def plain_log_ticks(axis: Any) -> None:
    """Numbers in place of powers of ten, and more of them where the range is short."""
    low, high = axis.get_view_interval()
    decades = math.log10(high / low)
    steps = (1,) if decades > 2.8 else (1, 3) if decades > 1.4 else (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(lambda tick, _: in_threes(tick) if tick >= 1000 else f"{tick:g}")
    axis.set_minor_locator(NullLocator())


def empty(reason: str, layout: Layout) -> Figure:
    figure = Figure(figsize=(layout.inches, 0.5), layout="constrained")
    note(figure, reason)
    return figure


def key_above(figure: Figure, marks: Sequence[Artist], layout: Layout) -> None:
    """In as many columns as have room. The figure grows to hold it."""
    labels = [str(mark.get_label()) for mark in marks]
    small = FontProperties(size="small")
    em = small.get_size_in_points() / 72
    widths = [text_width(label, small) + 2.7 * em for label in labels]

    def width_with(rows: int) -> float:
        columns = np.array_split(widths, math.ceil(len(widths) / rows))
        return float(sum(column.max() for column in columns))

    down = next((n for n in range(1, len(marks)) if width_with(n) < layout.inches), len(marks))
    figure.set_figheight(figure.get_figheight() + em * (1.4 * down + 1))
    key = figure.legend(
        marks,
        ["-"] * len(marks),  # a label that starts with "_" would be left out
        loc="outside upper center",
        ncols=math.ceil(len(marks) / down),
        fontsize="small",
        handlelength=1.4,
        handletextpad=0.4,
        columnspacing=0.8,
        labelspacing=0.3,
        borderpad=0,
    )
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)


def text_width(text: str, font: FontProperties) -> float:
    """In inches."""
    points, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return float(points) / 72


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
    if paths and figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)  # once, where saving would do it for each format
        figure.set_layout_engine("none")
    for path in paths:
        with replacing(path) as partial:
            metadata = undated.get(path.suffix)
            figure.savefig(partial, format=path.suffix[1:], dpi=dots, metadata=metadata)
