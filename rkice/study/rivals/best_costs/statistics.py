"""Each optimiser's best costs, and a paired comparison with the baseline."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import permutation_test, rankdata

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis.statistics import CONFIDENCE, median
from rkice.study.rivals.best_costs.runner import BestCost
from rkice.study.rivals.cells import ICE, RivalCell

TASK = ["problem", "length"]
BETTER, WORSE, UNDECIDED, BASELINE = "better", "worse", "undecided", "baseline"
_RESAMPLES = 19_999


def frame(measured: Iterable[tuple[RivalCell, list[BestCost]]]) -> pd.DataFrame:
    """All rows, under the optimisers' own names. A run without a finite cost has infinity."""
    rows = pd.DataFrame(
        vars(row) | {"optimiser": cell.name, "population": cell.population}
        for cell, cell_rows in measured
        for row in cell_rows
    )
    return rows.assign(best=rows.best.astype(float).fillna(math.inf))


def choose_baseline(cells: list[RivalCell], named: str) -> str:
    """The named one if it ran, or else the first built-in ICE, or else the first of all."""
    names = [cell.name for cell in cells]
    if named in names:
        return named
    return next((cell.name for cell in cells if cell.function == ICE), names[0])


def quartiles(costs: ArrayLike) -> dict[str, float]:
    """Of the runs. Between a finite and an infinite cost lies infinity."""
    with np.errstate(invalid="ignore"):
        found = np.quantile(np.asarray(costs, float), [0.25, 0.5, 0.75])
    names = ("lower_quartile", "median", "upper_quartile")
    return dict(zip(names, np.where(np.isnan(found), math.inf, found), strict=True))


def curves(rows: pd.DataFrame) -> pd.DataFrame:
    keys = [*TASK, "optimiser", "budget"]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True)) | quartiles(runs.best)
        for key, runs in rows.groupby(keys, sort=False)
    )


def compare(rows: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """A row per problem, length and optimiser, at the whole budget."""
    final = rows[rows.budget == rows.budget.max()]
    tasks = final.groupby(TASK, sort=False)
    comparisons = len(tasks) * (final.optimiser.nunique() - 1)
    table = []
    for _, task in tasks:
        reference = task[task.optimiser == baseline].best.to_numpy()
        for name, runs in task.groupby("optimiser", sort=False):
            row = _summary(runs) | {"baseline": baseline}
            if name == baseline:
                row["outcome"] = BASELINE
            else:
                row |= paired(runs.best.to_numpy(), reference, comparisons)
            table.append(row)
    last = ["difference", "difference_low", "difference_high", "p_value", "outcome"]
    return pd.DataFrame(table, columns=list(dict.fromkeys([*table[0], *last])))


def _summary(runs: pd.DataFrame) -> dict[str, Any]:
    settings = runs.iloc[0][["optimiser", *TASK, "population", "budget"]]
    return {
        **settings,
        "runs": len(runs),
        "evaluations": runs.evaluations.median(),
        **quartiles(runs.best),
    }


def paired(costs: Floats, reference: Floats, comparisons: int) -> dict[str, Any]:
    """Wilcoxon's signed-rank test, with Bonferroni's correction.

    Its distribution comes from flipping signs, which holds for any ties. Costs tie often.
    """
    differences = np.subtract(costs, reference, out=np.zeros(len(costs)), where=costs != reference)
    unequal = differences[differences != 0]
    ranks, p_value = np.sign(unequal) * rankdata(abs(unequal)), 1.0
    if len(ranks) > 1:
        test = permutation_test(
            (ranks,), np.sum, permutation_type="samples", n_resamples=_RESAMPLES, batch=1000, rng=0
        )
        p_value = min(1.0, comparisons * float(test.pvalue))
    outcome = UNDECIDED
    if p_value < 1 - CONFIDENCE:
        outcome = BETTER if ranks.sum() < 0 else WORSE
    return median(differences).columns("difference") | {"p_value": p_value, "outcome": outcome}
