"""Read what people and spreadsheets write: text files, whole numbers and mistyped names."""

import codecs
import csv
import difflib
import io
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal, InvalidOperation
from pathlib import Path

_MAX_DIGITS = 30


def read_text(path: Path) -> str:
    data = path.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not UTF-8 or UTF-16 text: save it as UTF-8") from None


def whole_number(value: object) -> int:
    """Accepts 100000, "1e5", "100_000" and "1.00E+05"."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or number != number.to_integral_value():
        raise ValueError(f"{value!r} is not a whole number")
    if number.adjusted() > _MAX_DIGITS:
        raise ValueError(f"{value!r} is too large")
    return int(number)


def nearest(name: object, valid: Iterable[str]) -> str:
    return difflib.get_close_matches(str(name).lower(), list(valid), n=1, cutoff=0)[0]


def read_rows(path: Path, columns: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """(line number, the named columns) for each row of a CSV file with any usual delimiter."""
    text = read_text(path)
    delimiter = max(",;\t|", key=text.count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    header: list[str] = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if not any(cells) or (not header and cells[0].startswith("sep=")):
                continue
            if not header:
                header = [cell.lower() for cell in cells]
                _check_header(header, columns)
            elif any(cells[len(header) :]) or len(cells) <= max(map(header.index, columns)):
                raise ValueError(
                    f"{len(cells)} fields under a header of {len(header)}: the row is cut or broken"
                )
            else:
                yield reader.line_num, {name: cells[header.index(name)] for name in columns}
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}, line {reader.line_num}: {error}") from None
    if not header:
        raise ValueError(f"{path} is empty")


def _check_header(header: list[str], columns: Sequence[str]) -> None:
    for name in columns:
        if header.count(name) != 1:
            count = "more than one" if name in header else "no"
            raise ValueError(f"the header, which must come first, has {count} column {name!r}")
