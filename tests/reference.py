"""ICE's scoring and search, written to be obviously right. It shares no code with the kernels.

`keys` has a row per key and a column per solution, and a factor is a sorted tuple of rows.
"""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from types import SimpleNamespace

import numpy as np

PAPER = SimpleNamespace(xi=0.3, max_factor_size=7)


def units(nats):
    return math.floor(nats * 2**20 + 0.5)


def sort(keys):
    return tuple(sorted(range(len(keys)), key=keys.__getitem__))


def lis_length(permutation):
    subsequences = (c for n in range(len(permutation) + 1) for c in combinations(permutation, n))
    return max(len(chosen) for chosen in subsequences if list(chosen) == sorted(chosen))


@cache
def subfunction(permutation):
    """Eq. 2."""
    length = lis_length(permutation)
    return 1 if length == len(permutation) else 1 - length / len(permutation)


def fitness(solution, clusters):
    """Eq. 1."""
    return sum(subfunction(sort([solution[i] for i in cluster])) for cluster in clusters)


def frequencies(keys, factor):
    """Eq. 5, before the division."""
    return Counter(map(sort, keys[list(factor)].T.tolist()))


def probability(keys, factors, solution):
    """Eq. 6."""
    product = 1 / math.factorial(len(keys))
    for factor in factors:
        count = frequencies(keys, factor)[sort([solution[i] for i in factor])]
        product *= math.factorial(len(factor)) * count / keys.shape[1]
    return product


def penalty(metric, selected):
    return math.log(selected) / 2 if metric == "BIC" else 1


def table_score(keys, factor, variant, reading, constants=PAPER):
    """A factor's share of eq. 7. Each term is rounded as in the package, so that ties are ties."""
    selected, size = keys.shape[1], len(factor)
    if variant.model == "P" and size > constants.max_factor_size:
        return math.inf
    counts = frequencies(keys, factor).values()
    parameters = math.factorial(size) - 1
    if variant.model == "PDT":
        if len(counts) > max(Fraction(str(constants.xi)) * selected, 1):
            return math.inf
        parameters = len(counts) if reading.count_default_entry else min(parameters, len(counts))
    entropy = units(selected * math.log(selected)) - sum(units(c * math.log(c)) for c in counts)
    normaliser = units(selected * math.log(math.factorial(size)))
    return entropy - normaliser + units(penalty(variant.metric, selected)) * parameters


def normal_score(keys, factor, variant, reading, constants):
    selected, size = keys.shape[1], len(factor)
    if reading.limit_normal_factors and size > constants.max_factor_size:
        return math.inf
    covariance = np.atleast_2d(np.cov(keys[list(factor)], bias=True))
    if reading.forbid_singular and size > 1 and np.linalg.matrix_rank(covariance, 1e-12) < size:
        return math.inf
    covariance += 1e-12 * np.eye(size)
    log_determinant = np.linalg.slogdet(covariance)[1]
    floor = max(
        reading.least_determinant,
        reading.least_correlation * covariance.diagonal().prod(),
        reading.least_normaliser / (2 * math.pi) ** size,
    )
    if size > 1 and math.exp(log_determinant) < floor:
        if not reading.clamp_determinant:
            return math.inf
        log_determinant = math.log(floor)
    parameters = size + (size**2 if reading.count_whole_matrix else size * (size + 1) // 2)
    return units(selected / 2 * log_determinant + penalty(variant.metric, selected) * parameters)


def learn(keys, variant, reading, constants=PAPER):
    """Section 4's greedy search, trying every move at every step."""

    @cache
    def score(factor):
        if variant.model == "N":
            return normal_score(keys, factor, variant, reading, constants)
        return table_score(keys, factor, variant, reading, constants)

    def best(moves):
        def change(move):
            tie_break, old, new = move
            return sum(map(score, new)) - sum(map(score, old)), tie_break

        return min((move for move in moves if change(move)[0] < 0), key=change, default=None)

    factors = [(key,) for key in range(len(keys))]
    while True:
        move = best(swaps(factors)) if "W" in variant.operations else None
        others = [*splices(factors), *(transfers(factors) if "T" in variant.operations else [])]
        move = move or best(others)
        if move is None:
            return factors
        _, old, new = move
        factors = sorted([*(factor for factor in factors if factor not in old), *new])


def changed(factor, leaving=None, joining=()):
    return tuple(sorted({*factor, *joining} - {leaving}))


def splices(factors):
    for a, b in combinations(factors, 2):
        yield (0, a[0], b[0]), (a, b), [changed(a, joining=b)]


def swaps(factors):
    for a, b in combinations(factors, 2):
        for u in a:
            for v in b:
                yield sorted((u, v)), (a, b), [changed(a, u, [v]), changed(b, v, [u])]


def transfers(factors):
    for a, b in permutations(factors, 2):
        for u in a if len(a) > 1 else ():
            yield (1, u, b[0]), (a, b), [changed(a, u), changed(b, joining=[u])]


def learn_like_the_kernels(keys, variant, reading, constants=PAPER):
    """In the form of `rkice.core.factorization.learning.learn`."""
    factors = learn(keys, variant, reading, constants)
    first_of = {key: factor[0] for factor in factors for key in factor}
    return np.array([first_of[key] for key in range(len(keys))])
