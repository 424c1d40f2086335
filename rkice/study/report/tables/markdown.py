"""A table for a page. A browser scrolls it, so it is never split."""

import re

from tabulate import tabulate

from rkice.study.report.tables.table import Entry, Table


def escape(text: str) -> str:
    """A bracket starts a link, and "<" a tag, only before certain signs."""
    return re.sub(r"[\\`*_|~&$]|\](?=\()|<(?! )", lambda sign: f"\\{sign[0]}", text)


def typeset(table: Table) -> str:
    header = [column.header for column in table.stub]
    for group in table.groups:
        header += ["<br>".join([*group.title, column.header]) for column in group.columns]
    rows = [list(map(_entry, row)) for row in table.rows]
    sides = ["left"] * len(table.stub) + ["right"] * (len(header) - len(table.stub))
    return str(tabulate(rows, header, tablefmt="pipe", colalign=sides, disable_numparse=True))


def _entry(entry: Entry) -> str:
    return f"**{escape(entry.text)}**" if entry.is_bold else escape(entry.text)
