"""Which cell each cell waits for. If that shorter one is unsolved, the longer makes no run."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from pathlib import Path
from posixpath import dirname


def predecessors(paths: Iterable[str], work: Path) -> dict[str, list[str]]:
    """For each job's path, that of the next shorter cell of its curve, or none.

    A finished cell keeps the one that its file `.after` names, as long as that one is planned.
    Otherwise a new length would make all longer cells due. Snakemake's `ancient` is no way out,
    since it also hides a job's other reasons to run whenever the ancient input is due.
    """
    found = {}
    for folder, group in groupby(paths, dirname):
        curve = list(group)
        for before, path in pairwise(["", *curve]):
            if (record := work / f"{path}.after").exists():
                kept = [
                    f"{folder}/{Path(line).stem}"
                    for line in record.read_text().splitlines()
                    if line
                ]
                if set(kept) <= set(curve):
                    before = "".join(kept)
            found[path] = [before] if before else []
    return found
