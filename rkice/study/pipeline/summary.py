"""What a finished run says: the outcome, where it is, and how it compares with the commit."""

import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from textwrap import indent

import mistune

from rkice.records import TIME_COLUMN
from rkice.text import read_rows, read_text


def closing(figures: Path, judged: bool, tallies: list[Path]) -> str:
    """After `--touch`, the files may not exist."""
    page, lines = figures / "claims.md", []
    if judged and page.exists():
        lines += [f"The outcome, from {page}:", "", outcome(page).replace("**", ""), ""]
    if compared := [read_text(tally).strip() for tally in tallies if tally.exists()]:
        lines += [
            *compared,
            "Each run was timed anew, so git shows every row as changed, and the tables and plots "
            "of times. `git restore figures` brings back the committed files.",
        ]
    return "\n".join(["", *lines, f"The figures and tables are in {figures}/: see its README.md."])


def outcome(page: Path) -> str:
    """The opening of the page of verdicts, as Markdown without its pictures and links."""
    opening = re.split(r"^#+ .*", read_text(page), flags=re.MULTILINE)[1]
    return re.sub(r"!\[.*?\]\(.*?\)\s*|\[([^]]*)\]\(.*?\)", r"\1", opening).strip()


def front_page(introduction: Path, page: Path) -> str:
    """The first page of the report, in reStructuredText that Snakemake reads as a template."""
    text = outcome(page) if page.exists() else f"There are no results yet in `{page.parent}/`."
    html = str(mistune.create_markdown(plugins=["table"])(text)).replace("{", "&#123;")
    return f"{read_text(introduction)}\n.. raw:: html\n\n{indent(html, '   ')}"


def tally(fresh: Path, committed: Path) -> str:
    """How many rows of a fresh data file the committed one has too, the seconds aside."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, committed.name)
        old, kind = (copy, "committed") if _check_out(committed, copy) else (committed, "stored")
        try:  # an earlier format has fewer columns
            columns = [name for name in _header(old) if name != TIME_COLUMN]
            ours, theirs = _rows(fresh, columns), _rows(old, columns)
        except (ValueError, OSError):
            return f"{fresh.name}: there are no stored rows to compare with."
    if ours == theirs:
        return f"{fresh.name}: all {ours.total()} rows equal the {kind} ones, the seconds aside."
    return (
        f"{fresh.name}: {(ours & theirs).total()} of the {ours.total()} fresh rows are among the "
        f"{theirs.total()} {kind} ones, the seconds aside."
    )


def _header(path: Path) -> list[str]:
    return read_text(path).partition("\n")[0].strip().split(",")


def _rows(path: Path, columns: list[str]) -> Counter[tuple[str, ...]]:
    return Counter(tuple(row.values()) for _, row in read_rows(path, columns))


def _check_out(file: Path, copy: Path) -> bool:
    """An earlier run may have replaced the file itself."""
    command = ["git", "-C", str(file.parents[2]), "show", f"HEAD:./{'/'.join(file.parts[-3:])}"]
    try:
        copy.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    except (OSError, subprocess.CalledProcessError):
        return False
    return True
