"""A problem's tables, and the notes that explain them."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from rkice.study.analysis.frames import estimate
from rkice.study.analysis.statistics import Estimate
from rkice.study.report.pages import in_threes, listed, sentences
from rkice.study.report.tables.table import Column, Group, Table, without_repeats


def title(points: pd.DataFrame) -> str:
    problem, size = points.problem.iloc[0], points.block_size.iloc[0]
    if pd.isna(size):
        return f"The {problem} problem"
    return f"The {problem} problem, with blocks of {size:.0f}"


def of_points(points: pd.DataFrame) -> Table:
    """A row for each optimiser and length."""
    curves = [list(curve.itertuples()) for _, curve in points.groupby("variant", sort=False)]
    rows = [row for curve in curves for row in curve]
    names = [_name(curve[0]) for curve in curves for _ in curve]
    stub = [
        Column.of("Optimiser", without_repeats(names, names)),
        Column.of("l", [str(row.length) for row in rows]),
    ]
    columns = [
        Column.of("n", [_size(row) for row in rows]),
        Column.of("Evaluations", [_evaluations(row) for row in rows]),
        Column.of("Successes", [_successes(row) for row in rows]),
        Column.of("Ratio", [_ratio(row) for row in rows]),
    ]
    return Table(
        stub, [Group([], [column]) for column in columns], sentences(*_particulars(points))
    )


def of_slopes(points: pd.DataFrame) -> Table:
    """A row for each optimiser that has a slope. There may be none."""
    rows = list(points.drop_duplicates("variant").dropna(subset="slope").itertuples())
    slopes = Column.of("Slope", [_interval(estimate(row, "slope"), 2) for row in rows])
    return Table([Column.of("Optimiser", [_name(row) for row in rows])], [Group([], [slopes])], "")


def _name(row: Any) -> str:
    return f"{row.variant}†" if _holds_for_one_size(row) else str(row.variant)


def _holds_for_one_size(row: Any) -> bool:
    return bool(row.searches == 1 and row.fresh_runs)


def _size(row: Any) -> str:
    if math.isnan(row.population):
        return ""
    return (
        f"fixed {in_threes(row.population)}" if row.fixed_population else in_threes(row.population)
    )


def _evaluations(row: Any) -> str:
    if row.solved or not math.isnan(row.evaluations):
        return _interval(estimate(row, "evaluations"), 0)
    return "out of budget" if row.out_of_budget else "unsolved"


def _successes(row: Any) -> str:
    return f"{row.successes}/{row.fresh_runs}" if row.fresh_runs else ""


def _ratio(row: Any) -> str:
    decimals = 2 if row.ratio < 10 else 1 if row.ratio < 100 else 0
    return _interval(estimate(row, "ratio"), decimals)


def _interval(found: Estimate, decimals: int) -> str:
    value, low, high = (in_threes(part, decimals) for part in found)
    if math.isnan(found.value):
        return ""
    return value if math.isnan(found.low) else f"{value} [{low}, {high}]"


def budgets(points: pd.DataFrame) -> str:
    names = points.groupby("max_evaluations", sort=False).variant.unique()
    *others, usual = sorted(names.index, key=lambda budget: len(names[budget]))
    exceptions = [f", but {in_threes(budget)} for {listed(names[budget])}" for budget in others]
    return f"A run may take {in_threes(usual)} evaluations{''.join(exceptions)}."


def _particulars(points: pd.DataFrame) -> Iterator[str]:
    baseline = points.baseline.iloc[0]
    yield f"Ratios are to {baseline}." if pd.notna(baseline) else "No baseline ran on this problem."
    yield budgets(points)
    if any(map(_holds_for_one_size, points.drop_duplicates("variant").itertuples())):
        yield (
            "† marks an optimiser with one search at each length. Its intervals hold for the n "
            "that was found, and leave out that another search would find another n."
        )
    if ((points.solved == 1) & (points.fresh_runs == 0)).any():
        yield (
            "A row without successes was stored by rkice 0.4.0. It shows the mean of the runs that "
            "ended its searches, and has no interval."
        )
