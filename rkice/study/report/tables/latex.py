"""A table as LaTeX that needs no package, and can go in a float or straight into the text."""

from collections.abc import Iterator, Sequence

from rkice.study.report.layout import Layout
from rkice.study.report.tables.latex_text import escape
from rkice.study.report.tables.table import Entry, Ruler, Table

_ARTICLE_POINTS = 345
"""The line of LaTeX's `article`. A table without a `style.width` is arranged to fit that."""
_GAP_POINTS = 5
_SCALES = {8: 1.0, 7: 0.94}
"""The widths of Computer Modern, whose smaller sizes are broader for their height."""
_MOST_ROWS = 30
"""A page can break between two `tabular`s, but not within one."""

Row = tuple[Entry, ...]


def typeset(table: Table, layout: Layout, heading: str = "", points: int = 8) -> str:
    """In type of that size whatever the document's, since the widths are reckoned for it."""
    width = f"{layout.width:g}in" if layout.width else r"\linewidth"
    room = 72.27 * layout.width if layout.width else _ARTICLE_POINTS
    ruler = Ruler(lambda entry: _SCALES[points] * _entry_width(entry), _GAP_POINTS)
    boxes = [
        "\n".join(_tabular(part, rows, width))
        for part in ruler.split(table, room)
        for rows in _pages(part.rows)
    ]
    lines = [
        rf"{{\par\fontsize{{{points}}}{{{points + 1}}}\selectfont\setlength{{\tabcolsep}}{{0pt}}%"
    ]
    if heading:
        lines.append(rf"\noindent{_paragraph(heading, width)}\par\nopagebreak\smallskip")
    lines.append("\\par\\medskip\n".join(boxes) + r"\par")
    if table.notes and layout.notes:
        lines.append(rf"\nopagebreak\smallskip\noindent{_paragraph(table.notes, width)}\par")
    elif table.notes:
        lines.append(f"% For the caption: {escape(table.notes)}")
    return "\n".join([*lines, "}"]) + "\n"


def _paragraph(text: str, width: str) -> str:
    return rf"\parbox{{{width}}}{{\raggedright {escape(text)}}}"


def _tabular(table: Table, rows: Sequence[Row], width: str) -> Iterator[str]:
    sides = "l" * len(table.stub) + "r" * (len(table.columns) - len(table.stub))
    stretch = rf"@{{\extracolsep{{{_GAP_POINTS}pt plus 1fill}}}}"
    yield rf"\noindent\begin{{tabular*}}{{{width}}}{{{stretch}{sides}}}"
    yield r"\hline\noalign{\smallskip}"
    yield from _titles(table)
    yield " & ".join(escape(column.header) for column in table.columns) + r" \\"
    yield r"\noalign{\smallskip}\hline"
    for place, row in enumerate(rows):
        if place == 0 or row[0].text:
            yield r"\noalign{\smallskip}"
        yield " & ".join(map(_entry, row)) + r" \\"
    yield r"\noalign{\smallskip}\hline"
    yield r"\end{tabular*}"


def _titles(table: Table) -> Iterator[str]:
    for line in range(-table.title_lines, 0):
        cells = [""] * len(table.stub)
        for group in table.groups:
            text = group.title[line] if -line <= len(group.title) else ""
            cells.append(rf"\multicolumn{{{len(group.columns)}}}{{c}}{{{escape(text)}}}")
        yield " & ".join(cells) + r" \\"
    rules, last = "", len(table.stub)
    for group in table.groups:
        first, last = last + 1, last + len(group.columns)
        if group.title:
            rules += rf"\cline{{{first}-{last}}}"
    if rules:
        yield rules + r"\noalign{\smallskip}"


def _entry(entry: Entry) -> str:
    return rf"\textbf{{{escape(entry.text)}}}" if entry.is_bold else escape(entry.text)


def _pages(rows: Sequence[Row]) -> list[list[Row]]:
    """Rows under one name stay together."""
    blocks: list[list[Row]] = []
    for row in rows:
        if row[0].text or not blocks or len(blocks[-1]) == _MOST_ROWS:
            blocks.append([])
        blocks[-1].append(row)
    pages: list[list[Row]] = [[]]
    for block in blocks:
        if len(pages[-1]) + len(block) > _MOST_ROWS:
            pages.append([])
        pages[-1] += block
    return pages


def _entry_width(entry: Entry) -> float:
    """A little more than Computer Modern takes, which is wider than the other usual fonts."""
    width = sum(map(_sign_width, entry.text))
    return 1.17 * width if entry.is_bold else width


def _sign_width(sign: str) -> float:
    if sign == "\N{NARROW NO-BREAK SPACE}":
        return 1.5
    if sign in " .,:;'-[]ijlf":
        return 2.9
    if sign in "Irst":
        return 3.4
    if sign.isdecimal() or sign in "()*†/":
        return 4.3
    if sign.islower() and sign not in "mw":
        return 4.8
    return 8.8 if sign in "MW∞" else 6.9
