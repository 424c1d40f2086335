"""The points of Fig. 1: a cell's independent population searches, pooled."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from rkice.study.analysis.lines import Line
from rkice.study.analysis.statistics import CONFIDENCE

MEASURES = {"population": "Population size", "evaluations": "Evaluations", "seconds": "CPU seconds"}
FEWEST_LENGTHS = 3
_POINT = ["variant", "length"]
_CUT_RUNS = "runs_at_generation_limit"


def pool(searches: pd.DataFrame, measures: Iterable[str] = MEASURES) -> pd.DataFrame:
    """A row per variant and length, with the geometric mean of each measure over the searches.

    The variance is that of the mean's logarithm. A point is solved if every search solved it.
    """
    order = pd.factorize(searches.variant)[0]
    searches = searches.iloc[np.lexsort((searches.length, order))]
    points = searches.groupby(_POINT, sort=False, as_index=False).agg(
        problem=("problem", "first"),
        searches=("solved", "size"),
        solved=("solved", "min"),
    )
    if _CUT_RUNS in searches:  # only ICE has a limit on generations
        points = points.join(searches.groupby(_POINT)[_CUT_RUNS].sum(), on=_POINT)
    for measure in measures:
        logs = searches[_POINT].assign(log=np.log(searches[measure].astype(float)))
        moments = logs.groupby(_POINT, sort=False).log.agg(["mean", "var"])
        means = _means(points.join(moments, on=_POINT))
        points = points.join(means.add_prefix(measure))
    return points


def _means(points: pd.DataFrame) -> pd.DataFrame:
    """A point is taken to be at least as noisy as its variant usually is.

    A few searches can agree by chance, the more so as they end on one grid of sizes. A point that
    is noisier than usual keeps its own variance: that is how a variant's breakdown shows.
    """
    solved = points[points.solved == 1]
    usual = pd.DataFrame(
        {variant: _usual_noise(curve) for variant, curve in solved.groupby("variant")},
        index=["variance", "freedom"],
        dtype=float,
    ).T.reindex(points.variant)
    usual.index = points.index
    variance = np.fmax(points["var"], usual.variance) / points.searches
    freedom = np.fmax(points.searches - 1, usual.freedom)
    half = np.sqrt(variance) * stdtrit(freedom, (1 + CONFIDENCE) / 2)
    return pd.DataFrame(
        {
            "": np.exp(points["mean"]),
            "_low": np.exp(points["mean"] - half),
            "_high": np.exp(points["mean"] + half),
            "_variance": variance,
            "_freedom": freedom,
        }
    )


def _usual_noise(solved: pd.DataFrame) -> tuple[float, float]:
    """The variance of one search of a variant, and its degrees of freedom.

    The lengths weigh alike, since the shortest has both the most searches and the most noise.
    """
    freedoms, count = solved.searches.to_numpy() - 1, len(solved)
    if freedoms.any():
        freedoms = freedoms[freedoms > 0]
        return solved["var"].mean(), len(freedoms) ** 2 / (1 / freedoms).sum()
    if count < FEWEST_LENGTHS:
        return np.nan, np.nan
    # Single searches show no noise. The scatter about the line stands in, curvature and all.
    costs = np.exp(solved["mean"])
    residuals = Line.through(solved.length, costs).residuals(solved.length, costs)
    return (residuals**2).sum() / (count - 2), count - 2
