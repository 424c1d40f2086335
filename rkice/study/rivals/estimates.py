"""From the rivals' runs to a point per optimiser and length, with slopes and ratios."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis import slopes
from rkice.study.analysis.points import pool
from rkice.study.analysis.statistics import Estimate, proportion, student
from rkice.study.rivals.cells import Measured, RivalCell
from rkice.testbed import Outcome

_POINT = ["variant", "problem", "length"]
_SETTINGS = "blocks block_size runs max_evaluations min_population max_population"
_MEASURES = ("population", "evaluations")
_MOMENTS = ("", "_low", "_high", "_variance", "_freedom")


def points(measured: Iterable[tuple[RivalCell, Measured]]) -> pd.DataFrame:
    """A row per cell. The optimiser's name is in the column `variant`, as `slopes` expects.

    `evaluations` are those of all fresh runs, the failed ones too, over the number of successes.
    With several searches, the variance is that between them, pooled as in Fig. 1. With one search
    or a fixed size, it is that between the runs, and so holds for that size only.
    """
    rows, searches = [], []
    for cell, found in measured:
        point = {"variant": cell.name, "problem": cell.problem, "length": cell.length}
        rows.append(point | _from_the_runs(cell, found))
        if rows[-1]["solved"]:
            searches += [point | search for search in _by_search(found)]
    columns = [measure + end for measure in _MEASURES for end in _MOMENTS]
    table = pd.DataFrame(rows).set_index(_POINT)
    table = table.reindex(columns=list(dict.fromkeys([*table, *columns])))
    table[columns] = table[columns].astype(float)
    if searches:
        pooled = _pooled(pd.DataFrame(searches))
        table.update(pooled.filter(like="population"))
        repeated = pooled[pooled.searches > 1]
        noisier = repeated.evaluations_variance > table.evaluations_variance.loc[repeated.index]
        table.loc[repeated.index, "evaluations_freedom"] = np.minimum(
            repeated.evaluations_freedom, table.evaluations_freedom.loc[repeated.index]
        )
        table.update(repeated.evaluations_variance[noisier])
    ends = [
        student(np.log(row.evaluations), row.evaluations_variance**0.5, row.evaluations_freedom)
        for row in table.itertuples()
    ]
    table[["evaluations_low", "evaluations_high"]] = np.exp([end[1:] for end in ends])
    return table.reset_index()


def _from_the_runs(cell: RivalCell, found: Measured) -> dict[str, Any]:
    runs = [run for fresh in found.fresh for run in fresh]
    successes = sum(run.solved for run in runs)
    last: Any = found.searches[-1] if found.searches else runs[-1]
    row = {name: getattr(cell, name) for name in _SETTINGS.split()} | {
        "searches": len(found.searches),
        "stored_as": cell.optimiser,
        "fixed_population": int(bool(cell.population)),
        "population": cell.population,
        "solved": int(last.solved if found.searches else successes == len(runs)),
        "out_of_budget": int(last.out_of_budget and not successes),
        "fresh_runs": len(runs),
        "successes": successes,
        **proportion(successes, len(runs)).columns("success_rate"),
    }
    if successes:
        value, residuals = _per_success([[run] for run in runs])
        # Allow for one more failure. Runs of nearly equal cost often hold none, and their interval
        # would be too narrow.
        unseen = 1 / len(runs) ** 2
        variance = residuals.var(ddof=1) / len(runs) + unseen if len(runs) > 1 else np.nan
        row |= {"evaluations": value, "evaluations_variance": variance}
        row["evaluations_freedom"] = len(runs) - 1
    elif row["solved"] and not runs:  # format 4 has only the searches' own runs, so no interval
        row["evaluations"] = np.exp(np.log([s.evaluations or 0 for s in found.searches]).mean())
        row["evaluations_freedom"] = 0
    return row


def _per_success(groups: Sequence[Sequence[Outcome]]) -> tuple[float, Floats]:
    """The evaluations per success, and each group's part in the error of its logarithm."""
    spent, won = np.array(
        [np.sum([(r.evaluations, r.solved) for r in g], axis=0) for g in groups]
    ).T
    return spent.sum() / won.sum(), spent / spent.mean() - won / won.mean()


def _by_search(found: Measured) -> list[dict[str, Any]]:
    """For `pool`, which finds the variance of logarithms. Of `evaluations`, only that is used."""
    succeeded = any(run.solved for fresh in found.fresh for run in fresh)
    errors = _per_success(found.fresh)[1] if succeeded else np.full(len(found.searches), np.nan)
    return [
        {"population": search.population, "evaluations": np.exp(error)}
        for search, error in zip(found.searches, errors, strict=False)
    ]


def _pooled(searches: pd.DataFrame) -> pd.DataFrame:
    problems = searches.assign(solved=1).groupby("problem")
    return pd.concat(pool(part, _MEASURES) for _, part in problems).set_index(_POINT)


def measured(table: pd.DataFrame) -> pd.DataFrame:
    """The points that have a number of evaluations, marked as those that `slopes` may use."""
    return table[table.evaluations.notna()].assign(solved=1)


def compared(table: pd.DataFrame, baselines: Mapping[str, str]) -> pd.DataFrame:
    """Adds the slope of each curve, and each point's ratio to the baseline of its problem."""
    known, added = measured(table), []
    curves = known.groupby(["variant", "problem"])
    fits = {key: slopes.slope(curve, "evaluations") for key, curve in curves}
    rows = {tuple(point): index for index, *point in known[_POINT].itertuples()}
    for name, problem, length in table[_POINT].itertuples(index=False):
        baseline, ratio = baselines.get(problem), Estimate()
        pair = [rows.get((one, problem, length)) for one in (name, baseline)]
        if None not in pair:
            ratio = Estimate(1.0) if name == baseline else slopes.ratio(known.loc[pair])
        slope = fits.get((name, problem), Estimate())
        added.append(slope.columns("slope") | {"baseline": baseline} | ratio.columns("ratio"))
    return table.join(pd.DataFrame(added, table.index))
