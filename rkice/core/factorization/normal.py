"""The normal model (N): a multivariate normal pdf per factor, on the raw keys.

Up to terms that every factorization shares, eq. 7 gives a factor with covariance matrix Σ the score

    S/2 · ln det Σ  +  penalty · parameters.
"""

import math
from typing import NamedTuple

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.compiled.jit import kernel, lean_kernel
from rkice.core.factorization.covariance import covariance_of
from rkice.core.factorization.neighbours import Neighbours, leave_out, unite
from rkice.core.factorization.scores import FORBIDDEN, to_units

# Crossover only copies keys, so late selections are singular. The ridge keeps ln det finite; it
# is far above rounding error (1e-17) and far below the variance of a uniform key (0.08).
RIDGE = 1e-12
SINGULAR_VARIANCE = 100 * RIDGE


class NormalCosts(NamedTuple):
    penalty: float
    max_size: int
    count_whole_matrix: bool
    forbid_singular: bool
    least_log_determinant: float
    least_log_correlation: float
    least_log_normaliser: float
    clamp_determinant: bool


class NormalModel(NamedTuple):
    costs: NormalCosts
    selected: int
    covariance: Floats
    alone: Floats
    """For each key, the root and the logarithm of its variance: the first step of every score."""
    cholesky: Floats
    spare: Integers


@kernel
def make_normal_model(keys: Floats, costs: NormalCosts) -> NormalModel:
    length, selected = keys.shape
    cholesky, spare = np.empty((length, length)), np.empty((3, length), np.int64)
    covariance, alone = covariance_of(keys), np.empty((length, 2))
    for key in range(length):
        variance = covariance[key, key] + RIDGE
        alone[key, 0], alone[key, 1] = math.sqrt(variance), math.log(variance)
    return NormalModel(costs, selected, covariance, alone, cholesky, spare)


@lean_kernel
def score(model: NormalModel, members: Integers) -> int:
    """`members` ascend, so that a set has one score down to the last bit."""
    costs, lower, size = model.costs, model.cholesky, len(members)
    if size > costs.max_size:
        return FORBIDDEN
    log_determinant = log_variances = 0.0
    for i in range(size):
        key = np.uint64(members[i])
        variance = model.covariance[key, key] + RIDGE
        log_variances += model.alone[key, 1]
        for j in range(i):
            entry = model.covariance[key, np.uint64(members[j])]
            for m in range(j):
                entry -= lower[i, m] * lower[j, m]
            lower[i, j] = entry / lower[j, j]
            variance -= lower[i, j] ** 2
        if costs.forbid_singular and size > 1 and variance < SINGULAR_VARIANCE:
            return FORBIDDEN
        if i == 0:
            lower[0, 0], log_determinant = model.alone[key, 0], model.alone[key, 1]
            continue
        variance = max(variance, RIDGE)  # true already, but for rounding
        if i < size - 1:
            lower[i, i] = math.sqrt(variance)
        log_determinant += math.log(variance)
    floor = max(
        costs.least_log_determinant,
        costs.least_log_correlation + log_variances,  # det Σ = det(correlations) · Π variances
        costs.least_log_normaliser - size * math.log(2 * math.pi),
    )
    if size > 1 and log_determinant < floor:
        if not costs.clamp_determinant:
            return FORBIDDEN
        log_determinant = floor
    parameters = size + (size * size if costs.count_whole_matrix else size * (size + 1) // 2)
    return to_units(0.5 * model.selected * log_determinant + costs.penalty * parameters)


@lean_kernel
def least_score(model: NormalModel, size: int, subset_size: int, subset_score: int) -> int:
    """No bound: one more key can lower a density's entropy by any amount."""
    return -FORBIDDEN


@lean_kernel
def score_neighbours(model: NormalModel, members: Integers, out: Neighbours) -> int:
    length = len(model.covariance)
    rest, joined, new = model.spare[0], model.spare[1], model.spare[2, :1]
    for place in range(len(members) + 1):
        kept = rest[: leave_out(members, place, rest)]
        if place < len(members):
            out.removed[members[place]] = score(model, kept)
        scores = out.replaced[members[place]] if place < len(members) else out.added[members[0]]
        for key in range(length):
            if key not in members:
                new[0] = key
                scores[key] = score(model, joined[: unite(kept, new, joined)])
    return score(model, members)
