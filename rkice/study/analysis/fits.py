"""The scaling coefficients of Fig. 1: a line for each variant and measure, and how well it fits."""

import math
from typing import Any

import numpy as np
import pandas as pd

from rkice.study.analysis import slopes
from rkice.study.analysis.lines import Line
from rkice.study.analysis.points import FEWEST_LENGTHS, MEASURES
from rkice.study.data.published import in_paper


def fit_all(points: pd.DataFrame) -> pd.DataFrame:
    """A row per variant, fitted over the lengths that it solved."""
    rows = [_fit(variant, curve) for variant, curve in points.groupby("variant", sort=False)]
    columns = list(_fit("P-SW-AIC-0", points[:0]))  # which a table without rows has too
    return pd.DataFrame(rows, columns=columns)


def line_of(fit: Any, measure: str) -> Line:
    """From a row of `fit_all`."""
    return Line(getattr(fit, measure), getattr(fit, f"{measure}_intercept"))


def is_no_power_law(fit: Any, measure: str) -> bool:
    """From a row of `fit_all`."""
    return bool(getattr(fit, f"{measure}_no_power_law") == 1)


def _fit(variant: str, curve: pd.DataFrame) -> dict[str, Any]:
    solved = curve[curve.solved == 1]
    longer = slopes.longer(curve).query("solved == 1")
    row = {"variant": variant, "in_paper": int(in_paper(variant)), "lengths": _lengths(solved)}
    for measure in MEASURES:
        row |= slopes.slope(solved, measure).columns(measure)
    row |= slopes.exponential_bend(solved, [variant], "evaluations").columns("bend")
    row |= {"note": _note(solved), "longer_lengths": _lengths(longer)}
    for measure in MEASURES:
        row |= slopes.slope(longer, measure).columns(f"{measure}_longer")
        row |= _line_and_miss(solved, measure)
        row[f"{measure}_no_power_law"] = int(_curves_like_an_exponential(solved, variant, measure))
    return row


def _line_and_miss(solved: pd.DataFrame, measure: str) -> dict[str, float]:
    """The miss is the largest factor between a point and the line."""
    intercept = miss = math.nan
    if len(solved) >= FEWEST_LENGTHS:
        line = Line.through(solved.length, solved[measure])
        intercept = line.intercept
        miss = math.exp(np.abs(line.residuals(solved.length, solved[measure])).max())
    return {f"{measure}_intercept": intercept, f"{measure}_miss": miss}


def _curves_like_an_exponential(solved: pd.DataFrame, variant: str, measure: str) -> bool:
    """By the limit that the claims use, and by more than the noise of a straight line would."""
    bend = slopes.exponential_bend(solved, [variant], measure)
    return bend.value > slopes.EXPONENTIAL_BEND and bend.low > 0


def _lengths(points: pd.DataFrame) -> str:
    return " ".join(map(str, points.length))


def _note(solved: pd.DataFrame) -> str:
    if len(solved) < FEWEST_LENGTHS:
        return f"too few solved lengths ({len(solved)})"
    notes = []
    if solved.searches.max() == 1:
        notes.append("one search a point: intervals from the scatter")
    if cut := _lengths(solved[solved.runs_at_generation_limit > 0]):
        notes.append(f"runs hit the generation limit at lengths {cut}")
    return "; ".join(notes)
