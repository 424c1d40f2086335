"""What a finished run says: the outcome, where it is, and how its rows compare with the old."""

import os
import re
import shlex
import subprocess
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from rkice.records import TIME_COLUMN
from rkice.study.report.gallery import outcome
from rkice.text import read_rows, read_text


def closing(figures: Path, judged: bool, markers: list[Path]) -> str:
    """After `--touch`, the files may not exist."""
    page, lines = figures / "claims.md", []
    if judged and page.exists():
        lines += [f"The outcome, from {page}:", "", outcome(page).replace("**", ""), ""]
    if compared := [read_text(marker).strip() for marker in markers if marker.exists()]:
        lines += [*compared, "Running times differ in each run, so they were not compared."]
        if _committed(figures / "README.md"):
            restore = shlex.join(["git", "restore", "--source=HEAD", str(figures)])
            lines.append(f"To have the committed files back: {restore}")
    return "\n".join(["", *lines, f"The figures and tables are in {figures}/: see its README.md."])


def compare_rows(fresh: Path, stored: Path) -> str:
    """Compares a fresh data file with the commit of `stored`, or without git with `stored` itself.

    The sentence says which, since earlier runs may have replaced the file that was downloaded.
    """
    if not (content := _committed(stored)):
        return _count_equal_rows(fresh, stored, "rows that they replace")
    with TemporaryDirectory() as folder:
        (copy := Path(folder, stored.name)).write_bytes(content)
        return _count_equal_rows(fresh, copy, "committed rows")


def _committed(file: Path) -> bytes:
    """Its content in the current commit. It is empty if git, or that file, is not there."""
    try:
        command = ["git", "show", f"HEAD:./{os.path.relpath(file)}"]
        return subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return b""


def _count_equal_rows(fresh: Path, old: Path, old_rows: str) -> str:
    try:  # an earlier format has fewer columns
        header = re.findall(r"\w+", read_text(old).partition("\n")[0])
        columns = [name for name in header if name != TIME_COLUMN]
        ours, theirs = (
            Counter(tuple(row.values()) for _, row in read_rows(path, columns))
            for path in (fresh, old)
        )
    except (ValueError, OSError):
        return f"{fresh.name}: there are no earlier rows to compare with."
    if ours == theirs:
        return f"{fresh.name}: all {ours.total()} fresh rows equal the {old_rows}."
    return (
        f"{fresh.name}: {(ours & theirs).total()} of the {ours.total()} fresh rows are among the "
        f"{theirs.total()} {old_rows}."
    )
