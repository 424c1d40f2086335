"""Scaling coefficients: slopes of log cost against log length in Fig. 1.

Over fixed lengths a least-squares slope is a weighted sum of the points, and so are a curve's bend
and a difference of slopes. Their intervals follow from the noise of each point, whatever its shape.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.joining import searched_in_full, with_long
from rkice.study.analysis.points import FEWEST_LENGTHS, measures, pool
from rkice.study.analysis.statistics import CONFIDENCE, Estimate, Sum, weighted_sum
from rkice.study.data.published import in_paper

Match = tuple[Sequence[str], Sequence[str]]
"""Two sets of variants to hold against each other."""
_WEIGHTS = ["slope_weight", "ratio_weight"]


class Contrast(NamedTuple):
    """Evaluations of the first variants against the second."""

    slope: Estimate = Estimate()
    """The difference of their slopes."""
    ratio: Estimate = Estimate()
    """The geometric mean of their ratio."""


def write(cells: Path, points: Path, coefficients: Path) -> None:
    """Pool the searches of each cell, and fit each variant over the lengths that it solved."""
    _write(pd.read_csv(cells), points, coefficients)


def write_long(cells: Path, long: Path, points: Path, coefficients: Path) -> None:
    """The same with the long cells added."""
    joined = with_long(pd.read_csv(cells), pd.read_csv(long))
    _write(searched_in_full(joined), points, coefficients)


def _write(cells: pd.DataFrame, points: Path, coefficients: Path) -> None:
    write_csv(points, pool(cells))
    write_csv(coefficients, fit_all(cells))


def fit_all(cells: pd.DataFrame) -> pd.DataFrame:
    points = pool(cells)
    return pd.DataFrame(
        _fit(variant, points[(points.variant == variant) & (points.solved == 1)])
        for variant in cells.variant.unique()
    )


def _fit(variant: str, solved: pd.DataFrame) -> dict[str, Any]:
    row = {
        "variant": variant,
        "in_paper": int(in_paper(variant)),
        "lengths": " ".join(map(str, solved.length)),
    }
    fits = dict.fromkeys([*measures(solved), "bend"], Estimate())
    if len(solved) >= FEWEST_LENGTHS:
        across = _centred(np.log(solved.length))
        slope = across / (across @ across)
        fits = {measure: _sum(slope, solved, measure).estimate for measure in measures(solved)}
        # How much steeper a parabola through the points is at the longest length than at the first.
        curvature = np.linalg.pinv(np.vander(across, 3))[0]
        fits["bend"] = _sum(2 * np.ptp(across) * curvature, solved).estimate
    for name, fit in fits.items():
        row |= fit.columns(name)
    return row | {"note": _note(solved)}


def _note(solved: pd.DataFrame) -> str:
    if len(solved) < FEWEST_LENGTHS:
        return f"too few solved lengths ({len(solved)})"
    return "one search a point: intervals from the scatter" if solved.searches.max() == 1 else ""


def power_law_fits_better(solved: pd.DataFrame, measure: str) -> float:
    """The confidence that, without noise, a power law fits one variant better than an exponential.

    The better line is on the axis that correlates more with the measure's logarithm.
    """
    power, exponential = _centred(np.log(solved.length)), _centred(solved.length)
    weights = power / np.linalg.norm(power) - exponential / np.linalg.norm(exponential)
    return _sum(weights, solved, measure).positive


def rate_of(variant: str) -> str:
    return variant.rpartition("-")[2]


def contrast(
    points: pd.DataFrame, matches: Sequence[Match], confidence: float = CONFIDENCE
) -> Contrast:
    """One slope through the log ratios of all matches, each over the lengths that it all solved.

    That is a weighted mean of their own slopes. The weights are those of least squares, unless the
    points bring theirs. No variant may be in two matches, or their noise would not be independent.
    """
    solved = points[points.solved == 1]
    variants, lengths = solved.variant.tolist(), solved.length.to_numpy()
    given = solved[_WEIGHTS].to_numpy() if _WEIGHTS[0] in solved else None
    terms, totals, used = np.zeros((len(solved), 2)), np.zeros(2), np.zeros(len(solved), bool)
    for first, second in matches:
        shares = np.array(
            [(v in first) / len(first) - (v in second) / len(second) for v in variants]
        )
        found, counts = np.unique(lengths[shares != 0], return_counts=True)
        common = found[counts == len(first) + len(second)]
        if len(common) >= FEWEST_LENGTHS:
            own, natural = (shares != 0) & np.isin(lengths, common), _least_squares_weights(common)
            weights = natural if given is None else given[own].min(axis=0)
            across = np.log(lengths[own]) - np.log(common).mean()
            terms[own] = np.c_[shares[own] * across, shares[own]] * weights / natural
            totals, used = totals + weights, used | own
    if not totals.all():
        return Contrast()
    slope, log_ratio = (
        _sum(column, solved[used], confidence=confidence).estimate
        for column in (terms[used] / totals).T
    )
    return Contrast(slope, log_ratio.exp())


def weighted_like(points: pd.DataFrame, model: pd.DataFrame) -> pd.DataFrame:
    """For `contrast`: each variant gets the weight that its solved lengths in `model` give it."""
    solved = model[model.solved == 1].groupby("variant").length
    known = {variant: _least_squares_weights(lengths) for variant, lengths in solved}
    weights = [known.get(variant, np.zeros(2)) for variant in points.variant]
    return points.join(pd.DataFrame(weights, points.index, _WEIGHTS, dtype=float))


def weighted_equally(points: pd.DataFrame) -> pd.DataFrame:
    return points.assign(**dict.fromkeys(_WEIGHTS, 1.0))


def _least_squares_weights(lengths: ArrayLike) -> Floats:
    across = _centred(np.log(lengths))
    return np.array([across @ across, len(across)])


def _centred(values: ArrayLike) -> Floats:
    array = np.asarray(values, float)
    return np.asarray(array - array.mean())


def _sum(
    weights: ArrayLike,
    points: pd.DataFrame,
    measure: str = "evaluations",
    confidence: float = CONFIDENCE,
) -> Sum:
    variances, freedoms = points[f"{measure}_variance"], points[f"{measure}_freedom"]
    return weighted_sum(weights, np.log(points[measure]), variances, freedoms, confidence)
