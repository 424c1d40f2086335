"""Subfunctions (eq. 2): the cost of how a block's keys are ordered, and its sum over the blocks."""

import itertools
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.compiled.jit import entry_point, lean_kernel

Subfunction = Callable[[Sequence[int]], int]
"""The cost of a block's permutation: 0 if it is solved, and whole, so that ties are exact."""

LARGEST_BLOCK = 7  # the table of its costs has 2²¹ entries
_WRITTEN_OUT = 5
_BATCH = 1024


def longest_increasing_length(permutation: Sequence[int]) -> int:
    smallest_ends: list[int] = []
    for value in permutation:
        place = bisect_left(smallest_ends, value)
        smallest_ends[place : place + 1] = [value]
    return len(smallest_ends)


def deceptive(permutation: Sequence[int]) -> int:
    """κ·(1 - f_sub) of eq. 2."""
    increasing = longest_increasing_length(permutation)
    return 0 if increasing == len(permutation) else increasing


def total_cost(
    subfunction: Subfunction, clusters: Integers, keys: Floats, variables: Integers
) -> Floats:
    """Eq. 1 for each column of `keys`, whose row i belongs to variables[i]."""
    table = _cost_by_inversions(subfunction, clusters.shape[1])
    return _sum_subfunctions(np.ascontiguousarray(keys), variables, clusters, table)


@cache
def _cost_by_inversions(subfunction: Subfunction, size: int) -> Floats:
    """The subfunction, indexed by one bit per pair of keys: set if the pair is out of order."""
    pairs = list(itertools.combinations(range(size), 2))
    costs = np.zeros(2 ** len(pairs))
    for keys in itertools.permutations(range(size)):
        inversions = sum((keys[i] > keys[j]) << bit for bit, (i, j) in enumerate(pairs))
        costs[inversions] = subfunction(np.argsort(keys).tolist())
    return costs


@entry_point
def _sum_subfunctions(
    keys: Floats, variables: Integers, clusters: Integers, cost_by_inversions: Floats
) -> Floats:
    length, solutions = keys.shape
    row_of, rows = np.empty(length, np.int64), np.empty(clusters.shape[1], np.int64)
    for row in range(length):
        row_of[variables[row]] = row
    costs, inversions = np.zeros(solutions), np.empty(_BATCH, np.int64)
    # A smaller cluster is filled up with row 0, whose pairs weigh nothing.
    width = max(len(rows), _WRITTEN_OUT)
    ascending, weights = np.zeros(width, np.int64), np.zeros((width, width), np.int64)
    for cluster in range(len(clusters)):
        for place in range(len(rows)):
            rows[place] = row_of[clusters[cluster, place]]
        if_ascending = _weigh_pairs(rows, ascending, weights)
        for first in range(0, solutions, _BATCH):
            batch = costs[first : first + _BATCH]
            _weigh_descents(keys, ascending, first, weights, inversions[: len(batch)])
            for i in range(len(batch)):
                batch[i] += cost_by_inversions[np.uint64(if_ascending + inversions[i])]
    return costs


@lean_kernel
def _weigh_pairs(rows: Integers, ascending: Integers, weights: Integers) -> int:
    """Sort a cluster's rows, since equal keys are in that order, and return its inversions if the
    keys ascend likewise. weights[a, b] is their change if the a-th key is above the b-th."""
    for row in rows:
        ascending[_count_below(rows, row)] = row
    inversions, bit = 0, 1
    for i in range(len(rows)):
        for j in range(i + 1, len(rows)):
            a, b = _count_below(rows, rows[i]), _count_below(rows, rows[j])
            weights[min(a, b), max(a, b)] = bit if a < b else -bit
            inversions += 0 if a < b else bit
            bit *= 2
    return inversions


@lean_kernel
def _count_below(rows: Integers, limit: int) -> int:
    below = 0
    for row in rows:
        below += int(row < limit)
    return below


@lean_kernel
def _weigh_descents(
    keys: Floats, rows: Integers, first: int, weights: Integers, totals: Integers
) -> None:
    """Written out for the first five keys, so that each is read once."""
    one, two, three = keys[rows[0], first:], keys[rows[1], first:], keys[rows[2], first:]
    four, five = keys[rows[3], first:], keys[rows[4], first:]
    ab, ac, ad, ae = weights[0, 1], weights[0, 2], weights[0, 3], weights[0, 4]
    bc, bd, be = weights[1, 2], weights[1, 3], weights[1, 4]
    cd, ce, de = weights[2, 3], weights[2, 4], weights[3, 4]
    for i in range(len(totals)):
        a, b, c, d, e = one[i], two[i], three[i], four[i], five[i]
        total = (a > b) * ab + (a > c) * ac + (a > d) * ad + (a > e) * ae + (b > c) * bc
        totals[i] = total + (b > d) * bd + (b > e) * be + (c > d) * cd + (c > e) * ce + (d > e) * de
    for later in range(_WRITTEN_OUT, len(rows)):
        for earlier in range(later):
            left, right = keys[rows[earlier], first:], keys[rows[later], first:]
            weight = weights[earlier, later]
            for i in range(len(totals)):
                totals[i] += (left[i] > right[i]) * weight
