"""Scaling coefficients: slopes of log cost against log length in Fig. 1.

Over fixed lengths a least-squares slope is a weighted sum of the points, and so are a curvature
and a difference of slopes. Their intervals follow from the noise of the points, whatever the shape.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis.points import FEWEST_LENGTHS, MEASURES
from rkice.study.analysis.statistics import Estimate, welch
from rkice.study.data.published import in_paper

Match = tuple[Sequence[str], Sequence[str]]
"""Two sets of variants to hold against each other."""
FEWEST_LENGTHS_FOR_SHAPE = 4
EXPONENTIAL_BEND = 0.9
"""Growth counts as exponential above this bend, and as polynomial below it, for any algorithm.

It is not a half, since a fixed overhead alone gives a linear cost a bend of more than that."""


class Contrast(NamedTuple):
    """Evaluations of the first variants against the second."""

    slope: Estimate = Estimate()
    """The difference of their slopes."""
    ratio: Estimate = Estimate()
    """The geometric mean of their ratio."""


def fit_all(points: pd.DataFrame) -> pd.DataFrame:
    """A row per variant, fitted over the lengths that it solved."""
    variants = points.groupby("variant", sort=False)
    rows = [_fit(variant, own[own.solved == 1]) for variant, own in variants]
    return pd.DataFrame(rows, columns=list(_fit("P-SW-AIC-0", points[:0])))


def _fit(variant: str, solved: pd.DataFrame) -> dict[str, Any]:
    row = {
        "variant": variant,
        "in_paper": int(in_paper(variant)),
        "lengths": " ".join(map(str, solved.length)),
    }
    fits = {measure: slope(solved, measure) for measure in MEASURES}
    fits["bend"] = exponential_bend(solved, [variant], "evaluations")
    for name, fit in fits.items():
        row |= fit.columns(name)
    return row | {"note": _note(solved)}


def _note(solved: pd.DataFrame) -> str:
    if len(solved) < FEWEST_LENGTHS:
        return f"too few solved lengths ({len(solved)})"
    cut = " ".join(map(str, solved.length[solved.runs_at_generation_limit > 0]))
    notes = ["one search a point: intervals from the scatter"] * int(solved.searches.max() == 1)
    return "; ".join(notes + [f"runs hit the generation limit at lengths {cut}"] * bool(cut))


def _slope_weights(lengths: ArrayLike) -> Floats:
    across = _centred(np.log(lengths))
    return np.asarray(across / (across @ across))


def _curvature_weights(lengths: ArrayLike) -> Floats:
    """Of how much steeper a fitted parabola is at the longest length than at the shortest."""
    across = _centred(np.log(lengths))
    return np.asarray(2 * np.ptp(across) * np.linalg.pinv(np.vander(across, 3))[0])


def slope(points: pd.DataFrame, measure: str) -> Estimate:
    """Of one variant, over the lengths that it solved."""
    solved = points[points.solved == 1]
    if len(solved) < FEWEST_LENGTHS:
        return Estimate()
    return _sum(_slope_weights(solved.length), solved, measure)


def lowest_against_lowest(
    points: pd.DataFrame, first: Sequence[str], second: Sequence[str]
) -> Estimate:
    """The lowest slope of evaluations among the first variants, less that among the second.

    Either end of the interval is found in the same way from the intervals of all the pairs.
    """
    solved = points[(points.solved == 1) & points.variant.isin([*first, *second])]
    weights = {}
    for variant, rows in solved.groupby("variant").indices.items():
        if len(rows) >= FEWEST_LENGTHS:
            weights[variant] = np.zeros(len(solved))
            weights[variant][rows] = _slope_weights(solved.length.to_numpy()[rows])
    ours, theirs = ([weights[name] for name in side if name in weights] for side in (first, second))
    if not ours or not theirs:
        return Estimate()
    gaps = np.array([[_sum(one - other, solved) for other in theirs] for one in ours])
    return Estimate(*gaps.max(axis=1).min(axis=0))


def exponential_bend(points: pd.DataFrame, variants: Sequence[str], measure: str) -> Estimate:
    """The bend of these curves: their curvature, over that of exponentials with the same slopes.

    It is 0 for any power law and 1 for any exponential. A constant overhead, as in l + 25, bends a
    curve too, but less.
    """
    solved = points[(points.solved == 1) & points.variant.isin(variants)]
    solved = solved[solved.groupby("variant").length.transform("size") >= FEWEST_LENGTHS_FOR_SHAPE]
    ours, exponential = np.zeros((2, len(solved)))
    for rows in solved.groupby("variant").indices.values():
        lengths = solved.length.to_numpy()[rows]
        line, ours[rows] = _slope_weights(lengths), _curvature_weights(lengths)
        exponential[rows] = line * (ours[rows] @ lengths) / (line @ lengths)
    logs = np.log(solved[measure].to_numpy(float))
    if not exponential @ logs > 0:
        return Estimate()
    share = ours @ logs / (exponential @ logs)
    # To first order, the error of this ratio is a weighted sum of the points too.
    error = _sum((ours - share * exponential) / (exponential @ logs), solved, measure)
    return Estimate(*(share + part for part in error))


def contrast(points: pd.DataFrame, matches: Sequence[Match]) -> Contrast:
    """One slope through the log ratios of all matches, each over the lengths that it all solved.

    No variant may be in two matches, or their noise would not be independent.
    """
    solved = points[points.solved == 1]
    variants, lengths = solved.variant.tolist(), solved.length.to_numpy()
    terms, totals = np.zeros((len(solved), 2)), np.zeros(2)
    for first, second in matches:
        shares = np.array(
            [(v in first) / len(first) - (v in second) / len(second) for v in variants]
        )
        found, counts = np.unique(lengths[shares != 0], return_counts=True)
        common = found[counts == len(first) + len(second)]
        if len(common) >= FEWEST_LENGTHS:
            own = (shares != 0) & np.isin(lengths, common)
            across = np.log(lengths[own]) - np.log(common).mean()
            terms[own] = np.c_[shares[own] * across, shares[own]]
            totals += (_centred(np.log(common)) ** 2).sum(), len(common)
    if not totals.all():
        return Contrast()
    used = terms.any(axis=1)
    steeper, log_ratio = (_sum(column, solved[used]) for column in (terms[used] / totals).T)
    return Contrast(steeper, log_ratio.exp())


def ratio(pair: pd.DataFrame) -> Estimate:
    """The evaluations of one point over those of a second."""
    return _sum([1, -1], pair).exp()


def _centred(values: ArrayLike) -> Floats:
    array = np.asarray(values, float)
    return np.asarray(array - array.mean())


def _sum(weights: ArrayLike, points: pd.DataFrame, measure: str = "evaluations") -> Estimate:
    """A variant's points share one estimate of its noise, so they count as one term."""
    weight, variant = np.asarray(weights, float), pd.factorize(points.variant)[0]
    used = weight != 0
    parts = (weight**2 * points[f"{measure}_variance"].to_numpy())[used]
    variances = np.bincount(variant[used], parts)
    freedoms = np.full(len(variances), np.inf)
    np.minimum.at(freedoms, variant[used], points[f"{measure}_freedom"].to_numpy()[used])
    return welch(weight @ np.log(points[measure].to_numpy(float)), variances, freedoms)
