"""Read what people and spreadsheets write: text files, whole numbers and mistyped names."""

import csv
import difflib
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal, InvalidOperation
from pathlib import Path

from rkice.errors import Refusal

_MAX_DIGITS = 30
_DELIMITERS = ",;\t|"
_HEADER_LINES = 50
"""How far down the header is looked for."""
_ASIDE = re.compile(r"((grand |sub)?totals?|sum|mean|average|count)(?![\w-])|#|```", re.IGNORECASE)


def read_text(path: Path) -> str:
    """Unicode in any of its encodings, or else ASCII with a mark for each other character.

    No value that rkice reads goes beyond ASCII, so a legacy code page need not be guessed.
    """
    data = path.read_bytes()
    text = data.decode(json.detect_encoding(data), errors="replace").lstrip("\ufeff")
    if "\0" in text:
        raise Refusal(f"{path} is not plain text: save it as text, or a table as CSV")
    return text


def whole_number(value: object) -> int:
    """Accepts 100000, "1e5", "100_000" and "1.00E+05"."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or number != number.to_integral_value():
        raise Refusal(f"{value!r} is not a whole number")
    if number.adjusted() > _MAX_DIGITS:
        raise Refusal(f"{value!r} is too large")
    return int(number)


def nearest(name: object, valid: Iterable[str]) -> str:
    return difflib.get_close_matches(str(name).lower(), list(valid), n=1, cutoff=0)[0]


def require_among(names: Iterable[str], valid: Sequence[str]) -> None:
    spelled = {name.lower(): name for name in valid}
    for name in names:
        if name not in valid:
            hint = f"; did you mean {spelled[nearest(name, spelled)]!r}?" if valid else ""
            raise Refusal(f"unknown name {name!r}{hint}")


def read_rows(
    path: Path, columns: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[tuple[int, dict[str, str]]]:
    """(line number, the named columns) for each row of a CSV file with any usual delimiter.

    Skips what people put around a table: titles, notes, totals and empty rows. The `optional`
    columns are left out if the file has none of them.
    """
    lines = io.StringIO(read_text(path).rstrip("\x1a"), newline=None).readlines()
    if not "".join(lines).strip():
        raise Refusal(f"{path} is empty")
    line, delimiter, header = _find_header(lines, columns)
    if not set(optional) & set(header):
        columns = [name for name in columns if name not in optional]
    reader = csv.reader(lines[line:], delimiter=delimiter, skipinitialspace=True)
    try:
        _check_header(header, columns)
        places = {name: header.index(name) for name in columns}
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if is_aside(cells) or [cell.lower() for cell in cells] == header:
                continue
            if any(cells[len(header) :]) or len(cells) <= max(places.values()):
                raise Refusal(
                    f"{len(cells)} fields under a header of {len(header)}: the row is cut or broken"
                )
            yield line + reader.line_num, {name: cells[place] for name, place in places.items()}
    except (ValueError, csv.Error) as error:
        raise Refusal(f"{path}, line {line + reader.line_num}: {error}") from None


def count_columns(path: Path, columns: Sequence[str]) -> int:
    """How many of these a table has."""
    _, _, header = _find_header([*read_text(path).splitlines(), ""], columns)
    return len(set(columns) & set(header))


def _find_header(lines: list[str], columns: Sequence[str]) -> tuple[int, str, list[str]]:
    """The number, delimiter and fields of the first line that names the most of the columns."""
    candidates = (
        (number, delimiter, [cell.strip().lower() for cell in cells])
        for number, line in enumerate(lines[:_HEADER_LINES], start=1)
        for delimiter in _DELIMITERS
        for cells in csv.reader(
            [line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True
        )
    )
    return max(candidates, key=lambda candidate: len(set(columns) & set(candidate[2])))


def _check_header(header: list[str], columns: Sequence[str]) -> None:
    for name in columns:
        if header.count(name) != 1:
            count = "more than one" if name in header else "no"
            raise Refusal(f"the header has {count} column {name!r}")


def is_aside(cells: list[str]) -> bool:
    """Empty, a total or a note. No value holds a space, so a row that was cut is none of these."""
    first = next(filter(None, cells), "")
    return not first or bool(_ASIDE.match(first)) or (" " in first and sum(map(bool, cells)) == 1)
