"""The evaluations that each variant needs, from repeated population searches.

A search ends where its runs happen to succeed, so every interval counts searches, and never runs.
A few searches can agree by chance, so a variant is taken to be at least as noisy as the variants on
its problem usually are. A noisier one keeps its own spread, as a point of Fig. 1 does.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rkice.study.analysis.statistics import Estimate, geometric_mean, proportion, student
from rkice.study.analysis.summaries import summarise
from rkice.study.experiment.measurements import load_measurements

TASK = ["problem", "blocks"]
TO_OPTIMUM, TO_CONVERGENCE = "evaluations_to_optimum", "evaluations"


def load(runs: Path, counted: str = TO_OPTIMUM) -> pd.DataFrame:
    return tabulate(summarise(load_measurements(runs)), counted)


def tabulate(searches: pd.DataFrame, counted: str = TO_OPTIMUM) -> pd.DataFrame:
    """A row per problem and variant. Unless it is `solved`, its evaluations are a lower bound."""
    tasks = searches.groupby(TASK, sort=False)
    return pd.DataFrame(row for _, task in tasks for row in _rows(task, counted))


def _rows(task: pd.DataFrame, counted: str) -> Iterator[dict[str, Any]]:
    # If no run found the optimum, all that is known is that it takes more than one population.
    logs = np.log(task[counted].astype(float).fillna(task.population))
    solved = task.solved.groupby(task.variant).transform("all")
    deviations = (logs - logs.groupby(task.variant).transform("mean"))[solved]
    freedom = len(deviations) - task.variant[solved].nunique()
    usual = math.sqrt((deviations**2).sum() / freedom) if freedom else math.nan
    for variant, searches in task.groupby("variant", sort=False):
        level, is_solved = logs[searches.index].mean(), bool(searches.solved.all())
        spread = float(np.fmax(logs[searches.index].std(), usual)) if is_solved else usual
        evaluations = student(level, spread / math.sqrt(len(searches)), freedom if is_solved else 0)
        # The runs at the largest size are made in full whatever their outcome, so they are a fair
        # sample of an unsolved variant. A search that ended sooner would flatter it.
        last = searches if is_solved else searches[searches.population == searches.population.max()]
        yield {
            **searches.iloc[0][[*TASK, "length"]],
            "variant": variant,
            "searches": len(searches),
            "solved": int(is_solved),
            "runs": last.runs.sum(),
            "solved_runs": last.solved_runs.sum(),
            "solved_searches": searches.solved.sum(),
            **proportion(searches.solved.sum(), len(searches)).columns("success"),
            "subs": last.subs.mean(),
            "population": geometric_mean(last.population),
            **evaluations.exp().columns("evaluations"),
            "seconds": searches.seconds.mean(),
            "spread": spread,
            "freedom": freedom,
            "runs_at_generation_limit": searches.runs_at_generation_limit.sum(),
        }


def ratio(above: pd.DataFrame, below: pd.DataFrame) -> Estimate:
    """The geometric mean of the ratios of paired rows of one problem, all of them distinct."""
    level = np.log(above.evaluations).mean() - np.log(below.evaluations).mean()
    variance = sum((side.spread**2 / side.searches).sum() for side in (above, below))
    return student(level, math.sqrt(variance) / len(above), above.freedom.iloc[0]).exp()


def against_best(table: pd.DataFrame, candidates: pd.Series) -> pd.DataFrame:
    """Adds a ratio wherever both the variant and one of the `candidates` solved the problem."""
    ratios = {}
    for _, task in table.groupby(TASK):
        best = task[(task.solved == 1) & candidates[task.index]].nsmallest(1, "evaluations")
        for index in task.index:
            found = Estimate()
            if index in best.index:
                found = Estimate(1)
            elif len(best) and task.solved[index]:
                found = ratio(task.loc[[index]], best)
            ratios[index] = found.columns("ratio")
    return table.join(pd.DataFrame.from_dict(ratios, orient="index"))
