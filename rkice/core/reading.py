"""Readings of the points that the paper leaves open and that the sensitivity study varies."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    exact_ends: bool = False
    """Rescale onto the very ends of an interval, so that keys of different factors can be equal."""
    ties_by_position: bool = False
    """Order equal keys by variable, which favours the optimum of both problems."""
    wait_for_population: bool = False
    """Converge when the whole population has one fitness, not just the selection."""
    limit_normal_factors: bool = True
    """Apply the paper's limit of 7 keys a factor to the normal model too."""
    count_whole_matrix: bool = False
    """Count k² parameters for a covariance matrix, not k(k + 1)/2."""
    forbid_singular: bool = False
    """Forbid a normal factor with a singular covariance matrix, not regularise it."""


READINGS = {
    "default": Reading(),
    "ties-shuffled": Reading(exact_ends=True),
    "ties-by-position": Reading(exact_ends=True, ties_by_position=True),
    "whole-matrix": Reading(count_whole_matrix=True),
    "forbid-singular": Reading(forbid_singular=True),
    "whole-population": Reading(wait_for_population=True),
    "unlimited": Reading(limit_normal_factors=False),
    "unlimited-whole-matrix": Reading(limit_normal_factors=False, count_whole_matrix=True),
    "unlimited-forbid-singular": Reading(limit_normal_factors=False, forbid_singular=True),
    "unlimited-whole-population": Reading(limit_normal_factors=False, wait_for_population=True),
}
