"""Estimates with their confidence intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, stdtrit

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """NaN stands for what the data cannot give."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    def exp(self) -> "Estimate":
        return Estimate(*(math.exp(min(part, 700)) for part in self))

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}

    def __format__(self, spec: str) -> str:
        if math.isnan(self.value):
            return "no data"
        if math.isnan(self.low):
            return f"{self.value:{spec}}"
        return f"{self.value:{spec}} [{self.low:{spec}}, {self.high:{spec}}]"


def mean(values: ArrayLike) -> Estimate:
    sample = np.asarray(values, float)
    if len(sample) < 2:
        return Estimate(*sample)
    error = sample.std(ddof=1) / math.sqrt(len(sample))
    return student(sample.mean(), error, len(sample) - 1)


def geometric_mean(values: ArrayLike) -> float:
    return mean(np.log(np.asarray(values, float))).exp().value


def proportion(successes: int, trials: int) -> Estimate:
    """With the exact (Clopper-Pearson) interval."""
    if trials == 0:
        return Estimate()
    tail, failures = (1 - CONFIDENCE) / 2, trials - successes
    low = betaincinv(successes, failures + 1, tail) if successes else 0.0
    high = betaincinv(successes + 1, failures, 1 - tail) if failures else 1.0
    return Estimate(successes / trials, float(low), float(high))


def weighted_sum(
    weights: ArrayLike, means: ArrayLike, variances: ArrayLike, freedoms: ArrayLike
) -> Estimate:
    """Of independent means with estimated variances."""
    weight = np.asarray(weights, float)
    return welch(weight @ np.asarray(means, float), weight**2 * np.asarray(variances), freedoms)


def welch(value: float, variances: ArrayLike, freedoms: ArrayLike) -> Estimate:
    """For a sum of independent terms with these estimated variances (Welch and Satterthwaite)."""
    parts = np.asarray(variances, float)
    if not parts.sum() > 0:
        return Estimate(float(value))
    freedom = max(1, parts.sum() ** 2 / (parts**2 / np.asarray(freedoms)).sum())
    return student(value, math.sqrt(parts.sum()), freedom)


def student(value: float, error: float, freedom: float) -> Estimate:
    if freedom < 1:
        return Estimate(float(value))
    half = error * stdtrit(freedom, (1 + CONFIDENCE) / 2)
    return Estimate(float(value), float(value - half), float(value + half))


def median(values: ArrayLike) -> Estimate:
    """With the sign test's interval, which holds for any distribution, and needs 6 values.

    Best costs pile up at the optimum and have a long tail, so a t interval often misses their mean.
    """
    from scipy.stats import quantile_test  # takes a second to load, which few jobs need to pay

    sample = np.asarray(values, float)
    ends = quantile_test(sample).confidence_interval(CONFIDENCE)
    return Estimate(float(np.median(sample)), *map(float, ends))
