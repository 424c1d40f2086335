"""Adaptive rescaling, which section 5 suggests: let selection set the probability."""

from rkice.core.arrays import Counts

START = 0.1
LOWEST = 0.02
HIGHEST = 0.5
BOOST = 1.0


def adapt(probability: float, rescaled_in_survivors: Counts, factors: int) -> float:
    """The share of rescaled factors among the offspring that were selected."""
    if len(rescaled_in_survivors) == 0:
        return probability
    share = int(rescaled_in_survivors.sum()) / (len(rescaled_in_survivors) * factors)
    return min(max(BOOST * share, LOWEST), HIGHEST)
