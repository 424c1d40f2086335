"""What a table holds, and how it is split where it is wider than its page."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rkice.errors import Refusal


class Entry(NamedTuple):
    text: str
    is_bold: bool = False


class Column(NamedTuple):
    header: str
    entries: Sequence[Entry]

    @classmethod
    def of(cls, header: str, texts: Sequence[str]) -> "Column":
        return cls(header, [Entry(text) for text in texts])


class Group(NamedTuple):
    """Columns of numbers under one title, which may have several lines or none."""

    title: Sequence[str]
    columns: Sequence[Column]


class Table(NamedTuple):
    stub: Sequence[Column]
    """The columns on the left, which name the rows."""
    groups: Sequence[Group]
    notes: str

    @property
    def columns(self) -> list[Column]:
        return [*self.stub, *(column for group in self.groups for column in group.columns)]

    @property
    def rows(self) -> list[tuple[Entry, ...]]:
        return list(zip(*(column.entries for column in self.columns), strict=True))

    @property
    def title_lines(self) -> int:
        return max(len(group.title) for group in self.groups)


def without_repeats(names: Sequence[str], keys: Sequence[object]) -> list[str]:
    """A name stands only in the first of the rows with its key. Space is left above that row."""
    return [
        name if row == 0 or keys[row - 1] != keys[row] else "" for row, name in enumerate(names)
    ]


class Ruler(NamedTuple):
    """Measures a table in points."""

    entry_width: Callable[[Entry], float]
    gap: float
    """The least space between two columns."""

    def column_width(self, column: Column) -> float:
        return max(map(self.entry_width, [Entry(column.header), *column.entries]))

    def group_width(self, group: Group) -> float:
        columns = sum(self.column_width(column) + self.gap for column in group.columns) - self.gap
        return max([columns, *(self.entry_width(Entry(line)) for line in group.title)])

    def table_width(self, table: Table) -> float:
        widths = [*map(self.column_width, table.stub), *map(self.group_width, table.groups)]
        return sum(widths) + self.gap * (len(widths) - 1)

    def split(self, table: Table, width: float) -> list[Table]:
        """Into the fewest even parts that fit, each with the stub. Groups are split last."""
        alone = [Group(group.title, [column]) for group in table.groups for column in group.columns]
        for groups in (table.groups, alone):
            for count in range(1, len(groups) + 1):
                each = math.ceil(len(groups) / count)
                starts = range(0, len(groups), each)
                parts = [table._replace(groups=groups[start : start + each]) for start in starts]
                if (widest := max(map(self.table_width, parts))) <= width:
                    return parts
        raise Refusal(
            f"style.width: a table needs {widest / 72 + 0.05:.1f} inches, even with one column of "
            "numbers. Allow more, or shorten the names in it."
        )
