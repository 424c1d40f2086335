"""The two permutation models: frequency tables (P) and default tables (PDT).

With S selected solutions, of which c_i show ordering i, eq. 5 to 7 score a factor of k keys as

    S ln S - Σ c_i ln c_i  -  S ln k!  +  penalty · parameters.

A frequency table has k! - 1 parameters, and a default table one per ordering seen, up to k! - 1.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rkice.core.compiled.arrays import Counts, Floats, Integers, Ranks
from rkice.core.compiled.jit import entry_point, kernel, lean_kernel
from rkice.core.compiled.lanes import LANES, padded
from rkice.core.constants import PAPER, Constants, as_written
from rkice.core.factorization.orderings import (
    Classifier,
    classify,
    count_orderings,
    make_classifier,
)
from rkice.core.factorization.scores import FORBIDDEN, penalty_per_parameter, to_units
from rkice.core.keys import rank

LANE_CAPACITY = 2**16 - 1


class TableCosts(NamedTuple):
    """The terms of the score that stay the same all run."""

    c_log_c: Integers
    of_size: Integers
    """What every factor of k keys pays; FORBIDDEN for a size that is not allowed."""
    per_ordering: int
    max_parameters: Integers
    max_orderings: int


class TableModel(NamedTuple):
    costs: TableCosts
    ranks: Ranks
    """A row per key. Column i stands for weights[i] solutions with the same permutation."""
    weights: Counts
    rank_tiles: Ranks
    """rank_tiles[tile, i, lane] is ranks[tile * LANES + lane, i]."""
    pair_scores: Integers
    above: Ranks
    """above[u, x] is the number of solutions with x above u, modulo 2¹⁶."""
    classifier: Classifier


@lru_cache(maxsize=4)
def table_costs(
    length: int,
    selected: int,
    metric: str,
    default_tables: bool,
    count_default_entry: bool,
    constants: Constants = PAPER,
) -> TableCosts:
    penalty = penalty_per_parameter(metric, selected)
    costs = TableCosts(
        c_log_c=np.zeros(selected + 1, np.int64),
        of_size=np.zeros(length + 1, np.int64),
        per_ordering=0,
        max_parameters=np.zeros(length + 1, np.int64),
        max_orderings=selected,
    )
    per_parameter = _fill_costs(costs, penalty, default_tables, constants.max_factor_size)
    if count_default_entry:
        costs.max_parameters[1:] += 1
    if default_tables:
        cutoff = int(as_written(constants.xi) * selected)
        return costs._replace(per_ordering=per_parameter, max_orderings=max(cutoff, 1))
    return costs


@entry_point
def _fill_costs(costs: TableCosts, penalty: float, default_tables: bool, max_size: int) -> int:
    """Fill the arrays, and return the penalty in units of the score."""
    c_log_c, of_size, selected = costs.c_log_c, costs.of_size, len(costs.c_log_c) - 1
    for count in range(2, selected + 1):
        c_log_c[count] = to_units(count * math.log(count))
    orderings = 1
    for size in range(2, len(of_size)):
        orderings = min(orderings * size, 2**40)  # no selection shows more
        costs.max_parameters[size] = orderings - 1
        of_size[size] = -to_units(selected * math.lgamma(size + 1))
        if not default_tables and size > max_size:
            of_size[size] = FORBIDDEN
        elif not default_tables:
            of_size[size] += to_units(penalty) * (orderings - 1)
    return to_units(penalty)


@kernel
def make_table_model(keys: Floats, costs: TableCosts) -> TableModel:
    length, selected = keys.shape
    ranks, inversions = rank(keys)
    classifier = make_classifier(selected, selected // 2)
    weights = np.ones(selected, np.uint32)
    weights = weights[: _merge_equals(classifier, ranks, weights, np.arange(length))]
    tiles = np.zeros((padded(length) // LANES, len(weights), LANES), np.uint16)
    for tile in range(len(tiles)):
        rows = ranks[tile * LANES : (tile + 1) * LANES]
        for solution in range(len(weights)):
            for lane in range(len(rows)):
                tiles[tile, solution, lane] = rows[lane, solution]
    above = np.zeros((length, padded(length)), np.uint16)
    _score_pairs(costs, selected, inversions, above)
    return TableModel(costs, ranks, weights, tiles, inversions, above, classifier)


@lean_kernel
def _merge_equals(work: Classifier, ranks: Ranks, weights: Counts, keys: Integers) -> int:
    """Keep each permutation once if that halves the selection. Return how many columns are left."""
    selected = len(weights)
    distinct = classify(work, ranks, weights, keys, selected // 2)
    if distinct > selected // 2:
        return selected
    for label in range(distinct):
        if work.sizes[label] > LANE_CAPACITY:
            return selected
    for label in range(distinct):
        weights[label] = work.sizes[label]
    for key in range(len(keys)):
        for label in range(distinct):
            ranks[key, label] = ranks[key, work.examples[label]]
    return distinct


@lean_kernel
def _score_pairs(costs: TableCosts, selected: int, pairs: Integers, above: Ranks) -> None:
    """Replace the numbers of inversions by the scores, on both sides of the diagonal."""
    for i in range(len(pairs)):
        for j in range(i):
            inverted = pairs[i, j]
            above[i, j], above[j, i] = inverted, selected - inverted
            total = costs.c_log_c[inverted] + costs.c_log_c[selected - inverted]
            orderings = int(inverted > 0) + int(inverted < selected)
            pairs[i, j] = pairs[j, i] = score_counts(costs, 2, total, orderings)


@lean_kernel
def score_counts(costs: TableCosts, size: int, total: int, orderings: int) -> int:
    """`total` is the Σ c ln c of the orderings."""
    if costs.of_size[size] == FORBIDDEN or orderings > costs.max_orderings:
        return FORBIDDEN
    parameters = min(orderings, costs.max_parameters[size])
    entropy = costs.c_log_c[-1] - total
    return int(entropy + costs.of_size[size] + costs.per_ordering * parameters)


@lean_kernel
def score(model: TableModel, members: Integers) -> int:
    if model.costs.of_size[len(members)] == FORBIDDEN:
        return FORBIDDEN
    work, limit = model.classifier, model.costs.max_orderings
    orderings = count_orderings(work, model.ranks, model.weights, members, limit)
    if orderings > limit:
        return FORBIDDEN
    total = sum_c_log_c(model.costs, work.sizes[:orderings])
    return score_counts(model.costs, len(members), total, orderings)


@lean_kernel
def sum_c_log_c(costs: TableCosts, frequencies: Counts) -> int:
    total = 0
    for frequency in frequencies:
        total += costs.c_log_c[frequency]
    return total


@lean_kernel
def least_score(model: TableModel, size: int, subset_size: int, subset_score: int) -> int:
    """A lower bound from a subset: more keys never mean less entropy or fewer orderings."""
    of_size = model.costs.of_size
    if subset_score == FORBIDDEN or of_size[size] == FORBIDDEN:
        return FORBIDDEN
    return int(subset_score - of_size[subset_size] + of_size[size])
