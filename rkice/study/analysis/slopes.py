"""Slopes of log cost against log length, and comparisons between them, with their intervals.

Over fixed lengths a least-squares slope is a weighted sum of the points, and so are a curvature
and a difference of slopes. Their intervals follow from the noise of the points, whatever the shape.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis.lines import centred_logs, slope_weights, spread
from rkice.study.analysis.points import FEWEST_LENGTHS
from rkice.study.analysis.statistics import Estimate, welch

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


def slope(points: pd.DataFrame, measure: str) -> Estimate:
    """Of one variant, over the lengths that it solved."""
    solved = points[points.solved == 1]
    if len(solved) < FEWEST_LENGTHS:
        return Estimate()
    return _sum(slope_weights(solved.length), solved, measure)


def longer(points: pd.DataFrame) -> pd.DataFrame:
    """The points of each variant from twice its shortest length up."""
    shortest = points.groupby("variant").length.transform("min")
    return points[points.length >= 2 * shortest]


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
            weights[variant][rows] = slope_weights(solved.length.to_numpy()[rows])
    firsts = [weights[variant] for variant in first if variant in weights]
    seconds = [weights[variant] for variant in second if variant in weights]
    if not firsts or not seconds:
        return Estimate()
    gaps = np.array([[_sum(one - other, solved) for other in seconds] for one in firsts])
    return Estimate(*gaps.max(axis=1).min(axis=0))


def exponential_bend(points: pd.DataFrame, variants: Sequence[str], measure: str) -> Estimate:
    """The bend of these curves: their curvature, over that of exponentials with the same slopes.

    It is 0 for any power law and 1 for any exponential. A constant overhead, as in l + 25, bends a
    curve too, but less.
    """
    solved = points[(points.solved == 1) & points.variant.isin(variants)]
    solved = solved[solved.groupby("variant").length.transform("size") >= FEWEST_LENGTHS_FOR_SHAPE]
    curvature, of_exponentials = np.zeros((2, len(solved)))
    for rows in solved.groupby("variant").indices.values():
        lengths = solved.length.to_numpy()[rows]
        of_slope, curvature[rows] = slope_weights(lengths), _curvature_weights(lengths)
        # The logarithm of an exponential is a multiple of the length.
        of_exponentials[rows] = of_slope * (curvature[rows] @ lengths) / (of_slope @ lengths)
    logs = np.log(solved[measure].to_numpy(float))
    exponential_curvature = of_exponentials @ logs
    if not exponential_curvature > 0:
        return Estimate()
    bend = curvature @ logs / exponential_curvature
    # To first order, the error of this ratio is a weighted sum of the points too.
    error = _sum((curvature - bend * of_exponentials) / exponential_curvature, solved, measure)
    return Estimate(bend + error.value, bend + error.low, bend + error.high)


def _curvature_weights(lengths: ArrayLike) -> Floats:
    """Of how much steeper a fitted parabola is at the longest length than at the shortest."""
    across = centred_logs(lengths)
    return np.asarray(2 * np.ptp(across) * np.linalg.pinv(np.vander(across, 3))[0])


def contrast(points: pd.DataFrame, matches: Sequence[Match]) -> Contrast:
    """One slope through the log ratios of all matches, each over the lengths that it all solved.

    No variant may be in two matches, or their noise would not be independent.
    """
    solved = points[points.solved == 1]
    lengths = solved.length.to_numpy()
    of_slope, of_ratio = np.zeros((2, len(solved)))
    total_spread, total_lengths = 0.0, 0
    for first, second in matches:
        shares = _shares(solved, first) - _shares(solved, second)
        found, counts = np.unique(lengths[shares != 0], return_counts=True)
        common = found[counts == len(first) + len(second)]
        if len(common) < FEWEST_LENGTHS:
            continue
        matched = (shares != 0) & np.isin(lengths, common)
        weights = slope_weights(common)[np.searchsorted(common, lengths[matched])]
        of_slope[matched] = shares[matched] * weights * spread(common)
        of_ratio[matched] = shares[matched]
        total_spread += spread(common)
        total_lengths += len(common)
    if not total_lengths:
        return Contrast()
    used = of_ratio != 0
    return Contrast(
        slope=_sum(of_slope[used] / total_spread, solved[used]),
        ratio=_sum(of_ratio[used] / total_lengths, solved[used]).exp(),
    )


def _shares(points: pd.DataFrame, variants: Sequence[str]) -> Floats:
    """The weight of each point in a mean over these variants."""
    return np.asarray(points.variant.isin(variants) / len(variants), float)


def ratio(pair: pd.DataFrame) -> Estimate:
    """The evaluations of one point over those of a second."""
    return _sum([1, -1], pair).exp()


def _sum(weights: ArrayLike, points: pd.DataFrame, measure: str = "evaluations") -> Estimate:
    """A variant's points share one estimate of its noise, so they count as one term."""
    weight, variant = np.asarray(weights, float), pd.factorize(points.variant)[0]
    used = weight != 0
    parts = (weight**2 * points[f"{measure}_variance"].to_numpy())[used]
    variances = np.bincount(variant[used], parts)
    freedoms = np.full(len(variances), np.inf)
    np.minimum.at(freedoms, variant[used], points[f"{measure}_freedom"].to_numpy()[used])
    return welch(weight @ np.log(points[measure].to_numpy(float)), variances, freedoms)
