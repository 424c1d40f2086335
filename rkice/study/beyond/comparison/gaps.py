"""ICE against other methods at equal evaluations."""

from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.problems import PROBLEMS, Problem
from rkice.errors import Refusal
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.statistics import median
from rkice.study.beyond.comparison.contests import Checkpoint, Contest, checkpoints
from rkice.study.data import datasets


def write(rows: Path, csv: Path) -> None:
    """Summarise the quality that each algorithm reaches."""
    write_csv(csv, summarise(_load(rows)))


def _load(path: Path) -> pd.DataFrame:
    found, manifest = datasets.load(path, Checkpoint)
    stored = {(row.task, row.algorithm, row.run, row.evaluations): row for row in found.values()}
    try:
        return pd.DataFrame(
            vars(stored[contest.task, contest.algorithm, number, evaluations])
            for contest in (Contest(**settings) for settings in manifest.jobs)
            for number in range(contest.runs)
            for evaluations in checkpoints(contest.evaluations)
        )
    except KeyError as missing:
        raise Refusal(f"{path} lacks (task, algorithm, run, evaluations) = {missing}") from None


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """A task with no best known cost takes the lowest that any of its runs reached."""
    keys = ["task", "algorithm", "evaluations"]
    lowest = rows.groupby("task").cost.transform("min")
    rows = rows.assign(best_known=rows.best_known.astype(float).fillna(lowest))
    return pd.DataFrame(
        dict(zip(keys, key, strict=True)) | _statistics(runs)
        for key, runs in rows.groupby(keys, sort=False)
    )


def _statistics(runs: pd.DataFrame) -> dict[str, Any]:
    best, (problem, _, size) = runs.best_known.iloc[0], runs.task.iloc[0].partition("-")
    if problem in PROBLEMS:
        gap = runs.cost / Problem(problem, int(size)).cost_per_block
    else:
        gap = 100 * (runs.cost / best - 1)
    return {
        "runs": len(runs),
        "gap": gap.mean(),
        **median(gap).columns("median_gap"),
        "runs_at_best_known": (runs.cost <= best).sum(),
        "seconds": runs.seconds.mean(),
    }
