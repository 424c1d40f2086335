"""The hierarchical problem is what its definition says: shown by enumeration, with no optimiser."""

from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.core import hierarchy
from rkice.core.problems import Problem
from rkice.core.subfunctions import longest_increasing_length

ORDERINGS = np.array(list(permutations(range(4))))
ONE, ZERO = 0, len(ORDERINGS) - 1  # the ascending and the descending one
NO_SYMBOL = 1


def costs(choices):
    """Of solutions that are given as a row each, with an index into ORDERINGS per block."""
    problem = Problem("hierarchical", choices.shape[1])
    keys = np.empty((problem.length, len(choices)))
    keys[problem.clusters] = ORDERINGS[choices].transpose(1, 2, 0)
    return problem.cost(keys, np.arange(problem.length))


def every(values, count):
    return np.array(list(product(values, repeat=count)))


def best_schemata(settings, cost):
    """The settings with the lowest mean cost."""
    means = pd.Series(cost).groupby(list(settings.T)).mean()
    return [np.atleast_1d(name).tolist() for name in means.index[means == means.min()]]


def slow_fitness(blocks):
    """The definition in words, from the places of each block's keys."""
    increasing = [longest_increasing_length(np.argsort(keys).tolist()) for keys in blocks]
    symbols = [{4: 1, 1: 0}.get(length) for length in increasing]
    levels = [[1 if length in (1, 4) else 1 - Fraction(length, 4) for length in increasing]]
    while len(symbols) > 1:
        width, low = (3, 1) if len(symbols) >= 9 else (len(symbols), Fraction(9, 10))
        groups = [symbols[first : first + width] for first in range(0, len(symbols), width)]
        levels.append([trap(group, low) for group in groups])
        symbols = [group[0] if len(set(group)) == 1 else None for group in groups]
    return len(blocks) * sum(Fraction(sum(level), len(level)) for level in levels) / len(levels)


def trap(group, low):
    if None in group:
        return 0
    return 1 if all(group) else low * Fraction(group.count(0) - 1, len(group) - 1)


@given(seed=st.integers(0, 2**32 - 1), blocks=st.sampled_from([3, 4, 8, 9, 12, 18, 27, 36]))
def test_the_cost_is_whole_and_follows_the_definition(seed, blocks):
    rng = np.random.default_rng(seed)
    run = rng.choice([1, 3, 9])  # runs of one symbol reach the upper levels
    choices = rng.choice([ONE, ZERO], (8, blocks)).repeat(run, axis=1)[:, :blocks]
    spoilt = rng.random(choices.shape) < rng.choice([0, 0.05, 1])
    choices[spoilt] = rng.integers(len(ORDERINGS), size=spoilt.sum())
    found = costs(choices)
    assert (found == found.round()).all()
    expected = [float(slow_fitness(ORDERINGS[row])) for row in choices]
    assert list(map(Problem("hierarchical", blocks).fitness, found)) == pytest.approx(expected)


def test_all_orderings_of_3_blocks_have_one_optimum_and_the_reverse_comes_second():
    choices = every(range(len(ORDERINGS)), 3)
    found = costs(choices)
    best, second = np.unique(found)[:2]
    assert best == 0
    assert choices[found == best].tolist() == [[ONE] * 3]
    assert choices[found == second].tolist() == [[ZERO] * 3]


@pytest.mark.parametrize("blocks", [8, 9])
def test_all_strings_of_symbols_have_one_optimum_and_the_zeros_come_second(blocks):
    choices = every([ONE, ZERO, NO_SYMBOL], blocks)
    found = costs(choices)
    assert choices[found == 0].tolist() == [[ONE] * blocks]
    assert choices[found == np.unique(found)[1]].tolist() == [[ZERO] * blocks]


@pytest.mark.parametrize("order", [2, 3])
def test_within_a_block_any_part_of_the_keys_does_best_descending(order):
    choices = every(range(len(ORDERINGS)), 3)
    found = costs(choices)
    for places in combinations(range(4), order):
        seen = ORDERINGS[choices[:, 0]][:, places].argsort(axis=1)
        assert best_schemata(seen, found) == [list(range(order))[::-1]]


@pytest.mark.parametrize(
    ("blocks", "blocks_per_symbol", "width"),
    [(3, 1, 3), (9, 1, 3), (9, 3, 3), (12, 3, 4), (15, 3, 5), (27, 3, 3), (27, 9, 3)],
)
def test_at_each_level_any_part_of_a_group_does_best_as_zeros(blocks, blocks_per_symbol, width):
    symbols = every([ONE, ZERO], blocks // blocks_per_symbol)
    found = costs(symbols.repeat(blocks_per_symbol, axis=1))
    for order in range(1, width):
        for places in combinations(range(width), order):
            assert best_schemata(symbols[:, places], found) == [[ZERO] * order]


def test_below_the_top_a_whole_group_is_as_good_with_either_symbol():
    rest = [NO_SYMBOL] * 6
    ones, zeros, mixed = costs(
        np.array([[ONE] * 3 + rest, [ZERO] * 3 + rest, [ZERO, ZERO, ONE, *rest]])
    )
    assert ones == zeros < mixed


def test_the_solved_blocks_are_the_ascending_ones():
    problem, keys = Problem("hierarchical", 3), np.empty(12)
    keys[problem.clusters] = ORDERINGS[[ONE, ZERO, ONE]]
    assert problem.solved_blocks(keys, np.arange(12)) == 2


def test_sizes_make_a_tree():
    assert [hierarchy.widths(size) for size in (3, 9, 12, 27)] == [[3], [3, 3], [3, 4], [3, 3, 3]]


@pytest.mark.parametrize("blocks", [1, 2, 10, 30])
def test_other_sizes_are_refused(blocks):
    with pytest.raises(ValueError, match=f"no size of {blocks} blocks: .* such as 9"):
        Problem("hierarchical", blocks)
