"""Dataclass instances as CSV rows: the output of `rkice run`, and all stored results."""

import csv
import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TextIO, TypeVar

from rkice.errors import Refusal
from rkice.text import read_rows, whole_number

Record = TypeVar("Record")

TIME_COLUMN = "seconds"
"""The only column that a rerun may change."""
_PLAIN_DIGITS = 20


def columns(kind: Any) -> list[str]:
    return [field.name for field in fields(kind)]


def optional_columns(kind: Any) -> list[str]:
    return [field.name for field in fields(kind) if field.default is not MISSING]


def write_records(
    stream: TextIO, kind: type[Record], records: Iterable[Record], omitted: Sequence[str] = ()
) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    names = [name for name in columns(kind) if name not in omitted]
    writer.writerow(names)
    for record in records:
        writer.writerow([getattr(record, name) for name in names])
        stream.flush()


def read_records(
    path: Path, kind: Any, only: Mapping[str, Container[str]] | None = None
) -> dict[int, Any]:
    """The records by line number. The columns that have a default may be absent, all together.

    `only` gives the texts that some columns must have, and saves the time of parsing other rows.
    """
    parsers = {field.name: _PARSERS[field.type] for field in fields(kind)}
    records = {}
    for line, row in read_rows(path, list(parsers), optional_columns(kind)):
        if only and any(row[name] not in texts for name, texts in only.items()):
            continue
        values = {}
        for name, text in row.items():
            try:
                values[name] = parsers[name](text)
            except ValueError as error:
                raise Refusal(f"{path}, line {line}, column {name}: {error}") from None
        try:
            records[line] = kind(**values)
        except ValueError as error:
            raise Refusal(f"{path}, line {line}: {error}") from None
    return records


def differences(stored: object, rerun: object) -> list[str]:
    return [
        f"column {name} is {value} but a rerun gives {getattr(rerun, name)}"
        for name, value in vars(stored).items()
        if name != TIME_COLUMN and value != getattr(rerun, name)
    ]


def _whole(text: str) -> int:
    if text.isdecimal() and len(text) < _PLAIN_DIGITS:
        return int(text)
    if text[-4:-3] == "." and text[-3:].isdigit():
        raise Refusal(f"{text!r} may have a thousands separator: save numbers without one")
    return whole_number(text)


def real_number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise Refusal(f"{text!r} is not a number")
    return number


def _cost(text: str) -> float:
    """A whole cost stays whole, so that it is written back as it was read."""
    return int(text) if text.isdecimal() else real_number(text)


def _word(text: str) -> str:
    if not text:
        raise Refusal("the value is missing")
    if not (text.isascii() and text.isprintable()):
        raise Refusal(f"{text!r} is not a name: use plain ASCII")
    return text


_PARSERS: dict[object, Callable[[str], object]] = {
    int: _whole,
    int | None: lambda text: _whole(text) if text else None,
    float: real_number,
    float | None: lambda text: _cost(text) if text else None,
    str: _word,
}
