"""ICE against other methods at equal evaluations."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import quantile_test

from rkice.core.problems import PROBLEMS, Problem
from rkice.errors import Refusal
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.statistics import CONFIDENCE, Estimate
from rkice.study.beyond.comparison.runner import Checkpoint, Contest, checkpoints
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
        dict(zip(keys, key, strict=True)) | _statistics(own)
        for key, own in rows.groupby(keys, sort=False)
    )


def _statistics(own: pd.DataFrame) -> dict[str, Any]:
    best, (problem, _, size) = own.best_known.iloc[0], own.task.iloc[0].partition("-")
    if problem in PROBLEMS:
        gap = own.cost / Problem(problem, int(size)).cost_per_block
    else:
        gap = 100 * (own.cost / best - 1)
    return {
        "runs": len(own),
        "gap": gap.mean(),
        **median(gap).columns("median_gap"),
        "runs_at_best_known": (own.cost <= best).sum(),
        "seconds": own.seconds.mean(),
    }


def median(values: ArrayLike) -> Estimate:
    """With the sign test's interval, which holds for any distribution, and needs 6 values.

    Gaps pile up at 0 and have a long tail, so a t interval of a few often misses their mean.
    """
    sample = np.asarray(values, float)
    ends = quantile_test(sample).confidence_interval(CONFIDENCE)
    return Estimate(float(np.median(sample)), *map(float, ends))
