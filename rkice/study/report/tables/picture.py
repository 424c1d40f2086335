"""A table as a picture, ruled as in a journal."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.report.tables.table import Entry, Ruler, Table

_FAMILY = ["STIXGeneral", "DejaVu Serif"]
"""Both come with matplotlib. The second has the signs that the first lacks."""
_LINE, _SPACE, _GAP, _MARGIN = 1.25, 0.4, 0.7, 0.5
"""In ems."""


def draw(table: Table, layout: Layout) -> Figure:
    """Inside `style.lettering`. The axes count points from the top left corner."""
    em = layout.font_size
    width = 72 * layout.inches - 2 * _MARGIN * em
    ruler = Ruler(cache(lambda entry: 72 * style.text_width(_text(entry), _font(entry))), _GAP * em)
    figure = Figure(layout="constrained")
    axes = figure.add_subplot()
    axes.set_axis_off()
    pen = _Pen(axes, em)
    for part in ruler.split(table, width):
        _draw_part(pen, part, ruler, width)
        pen.skip(_LINE)
    height = pen.depth - _LINE * em
    axes.set(xlim=(0, width), ylim=(height, 0))
    figure.set_size_inches(layout.inches, (height + 2 * _MARGIN * em) / 72)
    if layout.notes:
        style.note(figure, table.notes)
    return figure


def _text(entry: Entry) -> str:
    """This font's narrow space is too narrow to set digits apart."""
    return entry.text.replace("\N{NARROW NO-BREAK SPACE}", "\N{THIN SPACE}")


def _font(entry: Entry) -> FontProperties:
    return FontProperties(family=_FAMILY, weight="bold" if entry.is_bold else "normal")


class _Pen:
    def __init__(self, axes: Axes, em: float) -> None:
        self._axes, self._em = axes, em
        self.depth = 0.0

    def skip(self, ems: float) -> None:
        self.depth += ems * self._em

    def write(self, entry: Entry, across: float, side: str) -> None:
        look: dict[str, Any] = {"ha": side, "in_layout": False, "parse_math": False}
        baseline = self.depth + 0.9 * self._em
        self._axes.text(across, baseline, _text(entry), fontproperties=_font(entry), **look)

    def rule(self, left: float, right: float, thickness: float) -> None:
        look: dict[str, Any] = {"color": "black", "linewidth": thickness, "clip_on": False}
        self._axes.plot([left, right], [self.depth] * 2, **look)


def _draw_part(pen: _Pen, table: Table, ruler: Ruler, width: float) -> None:
    lefts, rights = _edges(table, ruler, width)
    stub = len(table.stub)

    def write_row(entries: tuple[Entry, ...]) -> None:
        for column, entry in enumerate(entries):
            if column < stub:
                pen.write(entry, lefts[column], "left")
            else:
                pen.write(entry, rights[column], "right")
        pen.skip(_LINE)

    ends = np.cumsum([stub, *(len(group.columns) for group in table.groups)])
    spans = list(zip(table.groups, lefts[ends[:-1]], rights[ends[1:] - 1], strict=True))
    pen.rule(0, width, 0.8)
    pen.skip(_SPACE)
    for line in range(-table.title_lines, 0):
        for group, left, right in spans:
            if -line <= len(group.title):
                pen.write(Entry(group.title[line]), (left + right) / 2, "center")
        pen.skip(_LINE)
    for group, left, right in spans:
        if group.title:
            pen.rule(left, right, 0.4)
    pen.skip(_SPACE / 2)
    write_row(tuple(Entry(column.header) for column in table.columns))
    pen.skip(_SPACE / 2)
    pen.rule(0, width, 0.4)
    for row in table.rows:
        if row[0].text:
            pen.skip(_SPACE)
        write_row(row)
    pen.skip(_SPACE)
    pen.rule(0, width, 0.8)


def _edges(table: Table, ruler: Ruler, width: float) -> tuple[Any, Any]:
    """The left and right edges of the columns. Spare room goes between them."""
    widths = [ruler.column_width(column) for column in table.stub]
    for group in table.groups:
        widths += [ruler.column_width(column) for column in group.columns]
        # A title may be wider than its columns.
        untitled = ruler.group_width(group._replace(title=[]))
        widths[-len(group.columns)] += ruler.group_width(group) - untitled
    gap = (width - sum(widths)) / (len(widths) - 1)
    rights = np.cumsum(np.add(widths, gap)) - gap
    return rights - widths, rights
