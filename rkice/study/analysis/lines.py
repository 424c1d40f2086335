"""The least-squares line on logarithmic axes. Every slope of the project is fitted here."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats


class Line(NamedTuple):
    """log cost = intercept + slope · log length, in natural logarithms."""

    slope: float
    intercept: float

    @classmethod
    def through(cls, lengths: ArrayLike, costs: ArrayLike) -> "Line":
        log_costs = _logs(costs)
        slope = float(slope_weights(lengths) @ log_costs)
        return cls(slope, float(log_costs.mean() - slope * _logs(lengths).mean()))

    def at(self, lengths: ArrayLike) -> Floats:
        return np.exp(self.intercept + self.slope * _logs(lengths))

    def residuals(self, lengths: ArrayLike, costs: ArrayLike) -> Floats:
        """The logarithm of each cost over the line's."""
        return _logs(costs) - _logs(self.at(lengths))


def slope_weights(lengths: ArrayLike) -> Floats:
    """The slope is the sum of the log costs with these weights."""
    return centred_logs(lengths) / spread(lengths)


def spread(lengths: ArrayLike) -> float:
    """How much a slope over these lengths counts when several are pooled by least squares."""
    return float((centred_logs(lengths) ** 2).sum())


def centred_logs(lengths: ArrayLike) -> Floats:
    logs = _logs(lengths)
    return np.asarray(logs - logs.mean())


def _logs(values: ArrayLike) -> Floats:
    return np.asarray(np.log(np.asarray(values, float)))
