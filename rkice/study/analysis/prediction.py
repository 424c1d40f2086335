"""Where a mean of other runs should fall, if those runs came from the algorithm that ours did."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaln, gammaln

from rkice.core.compiled.arrays import Floats
from rkice.study.analysis.statistics import Estimate, central_range, student

_JEFFREYS = 0.5  # the prior's weight on each outcome


class Difference(NamedTuple):
    """Their mean less ours."""

    value: float
    variance: float
    freedom: int
    skew_bias: float
    """In skewed runs, a low mean comes with a low spread. Weighting by precision then adds this."""

    @property
    def z(self) -> float:
        return self.value / math.sqrt(self.variance)


def difference(ours: ArrayLike, their_mean: float, their_runs: int) -> Difference:
    """Of whole numbers. Their spread is unknown, and taken to be ours."""
    sample = np.asarray(ours, float)
    runs = len(sample)
    # Equal values still leave room for one run in `runs` to be off by one.
    spread = max(sample.var(ddof=1) if runs > 1 else 0, 1 / runs)
    third_moment = ((sample - sample.mean()) ** 3).sum() * runs / max((runs - 1) * (runs - 2), 1)
    variance = spread * (1 / their_runs + 1 / runs)
    return Difference(their_mean - sample.mean(), variance, runs - 1, third_moment / spread / runs)


def z_of_count(ours: ArrayLike, their_mean: float, their_runs: int) -> float:
    """Of a count that hardly varies. A mean that is not whole shows the least spread of theirs."""
    gap, runs = difference(ours, their_mean, their_runs), np.size(ours)
    spread, part = gap.variance / (1 / their_runs + 1 / runs), their_mean % 1
    return gap.value / math.sqrt(max(spread, part * (1 - part)) / their_runs + spread / runs)


def mean_of_others(ours: ArrayLike, their_runs: int) -> Estimate:
    """Our mean, and Student's prediction interval of theirs."""
    gap = difference(ours, 0, their_runs)
    return student(-gap.value, math.sqrt(gap.variance), gap.freedom)


def mean_count_of_others(ours: ArrayLike, their_runs: int, most: int) -> Estimate:
    """The same for a count from 0 to `most`, which takes too few values for Student's interval.

    Their counts are Dirichlet-multinomial. The prior reaches one value beyond those that we saw.
    """
    sample = np.asarray(ours, int)
    seen, draws = np.bincount(sample, minlength=most + 1), np.arange(their_runs + 1)
    weights = np.zeros((their_runs + 1, their_runs * most + 1))  # by runs so far, and their total
    weights[0, 0] = 1
    for value in range(max(sample.min() - 1, 0), min(sample.max() + 1, most) + 1):
        prior = seen[value] + _JEFFREYS
        ways = np.exp(gammaln(prior + draws) - gammaln(prior) - gammaln(draws + 1))
        before, weights = weights, np.zeros_like(weights)
        for drawn in draws:
            rest = weights[drawn:, drawn * value :]
            rest += ways[drawn] * before[: rest.shape[0], : rest.shape[1]]
    low, high = central_range(weights[their_runs])
    return Estimate(sample.mean(), low / their_runs, high / their_runs)


def chance_that_all_succeed(successes: int, runs: int, their_runs: int) -> float:
    """Averaged over what our runs leave possible of the success rate."""
    good, bad = successes + _JEFFREYS, runs - successes + _JEFFREYS
    return math.exp(betaln(good + their_runs, bad) - betaln(good, bad))


def pooled(differences: list[Difference]) -> Estimate:
    """The mean of differences that may truly vary from cell to cell: a random-effects estimate."""
    usable = [gap for gap in differences if gap.freedom > 0]
    if not usable:
        return Estimate()
    values, noises, freedoms, biases = np.array(usable).T
    between = _variance_between(values, noises)
    variances = noises + between
    precision = (1 / variances).sum()
    shares, noisy = 1 / variances / precision, noises / variances
    # Meier's allowance for weights that are themselves estimates.
    variance = (1 + 4 * (shares * (1 - shares) * noisy**2 / freedoms).sum()) / precision
    freedom = len(usable) - 1 if between else 1 / (shares**2 / freedoms).sum()
    return student(shares @ (values - biases * noisy), math.sqrt(variance), freedom)


def _variance_between(values: Floats, noises: Floats) -> float:
    """Paule and Mandel: the variance that, added to each noise, explains the values' scatter."""

    def excess(between: float) -> float:
        weights = 1 / (noises + between)
        misfit = weights @ (values - np.average(values, weights=weights)) ** 2
        return float(misfit - (len(values) - 1))

    if len(values) < 2 or excess(0) <= 0:
        return 0.0
    return float(brentq(excess, 0, values.var(ddof=1)))
