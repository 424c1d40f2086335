import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rkice.core import ice
from rkice.core.constants import PAPER, Constants
from rkice.core.factorization.learning import learn, node_vector
from rkice.core.problems import Problem
from rkice.core.reading import READINGS, parse_reading
from rkice.core.runs import Setup, execute
from rkice.core.variant import METRICS, OPERATIONS, Variant
from rkice.records import differences
from tests import reference

DEFAULT = READINGS["default"]
seeds = st.integers(0, 2**32 - 1)
any_constants = st.just(PAPER) | st.builds(
    Constants, xi=st.sampled_from([0, 0.07, 0.5, 1]), max_factor_size=st.integers(1, 12)
)


def learned(keys, variant, reading=DEFAULT, constants=PAPER):
    return node_vector(learn(keys, variant, reading, constants), np.arange(len(keys)))


def selection(rng, length, selected, patterns):
    """Hidden groups of keys, each showing a few patterns: many moves gain, and many tie."""
    keys = rng.random((length, selected))
    group_of = rng.integers(max(length // 3, 1), size=length)
    for group in np.unique(group_of):
        rows = np.flatnonzero(group_of == group)
        keys[rows] = rng.random((len(rows), patterns))[:, rng.integers(patterns, size=selected)]
    return keys


@settings(max_examples=200)
@given(
    seed=seeds,
    length=st.integers(1, 10),
    selected=st.integers(2, 150),
    patterns=st.integers(1, 30),
    variant=st.builds(
        Variant,
        st.sampled_from(["P", "PDT"]),
        st.sampled_from(OPERATIONS),
        st.sampled_from(METRICS),
        st.just(0),
    ),
    equal_keys=st.booleans(),
    constants=any_constants,
)
def test_table_kernels_match_the_reference(
    seed, length, selected, patterns, variant, equal_keys, constants
):
    keys = selection(np.random.default_rng(seed), length, selected, patterns)
    keys = keys.round(1) if equal_keys else keys
    given = (keys, variant, DEFAULT, constants)
    assert learned(*given) == reference.learn(*given)


@given(
    seed=seeds,
    length=st.integers(1, 10),
    selected=st.integers(30, 1500),
    operations=st.sampled_from(OPERATIONS),
    metric=st.sampled_from(METRICS),
    reading=st.sampled_from(list(READINGS.values())),
    constants=any_constants,
)
def test_normal_kernels_match_the_reference(
    seed, length, selected, operations, metric, reading, constants
):
    rng = np.random.default_rng(seed)
    keys = selection(rng, length, selected, 5) + 0.3 * rng.random((length, selected))
    variant = Variant("N", operations, metric, 0)
    given = (keys, variant, reading, constants)
    assert learned(*given) == reference.learn(*given)


@pytest.mark.parametrize(
    ("name", "noise", "joined"),
    [
        ("correlation-0.01", 0.11, True),
        ("correlation-0.01", 0.09, False),
        ("correlation-0.01+clamped", 0.09, True),
    ],
)
@pytest.mark.parametrize("scale", [1, 1e-3])
def test_the_correlation_floor_ignores_the_scale_of_the_keys(name, noise, joined, scale):
    """The determinant is noise² / (1 + noise²)."""
    first, second = np.random.default_rng(0).random((2, 5000))
    keys = scale * np.array([first, first + noise * second])
    factors = learned(keys, Variant.parse("N-S-BIC-0"), parse_reading(name))
    assert (factors == [(0, 1)]) == joined


def test_a_singular_factor_is_taken_or_forbidden_as_the_reading_says():
    keys = np.random.default_rng(0).random((2, 200))[[0, 1, 0]]
    variant = Variant.parse("N-S-BIC-0")
    assert learned(keys, variant) == [(0, 2), (1,)]
    assert learned(keys, variant, READINGS["forbid-singular"]) == [(0,), (1,), (2,)]


@pytest.mark.parametrize("name", ["P-SWT-AIC-0", "PDT-SWT-BIC-0"])
def test_more_keys_than_lanes_match_the_reference(name):
    keys, variant = selection(np.random.default_rng(1), 37, 60, 12), Variant.parse(name)
    assert learned(keys, variant) == reference.learn(keys, variant, DEFAULT)


def test_orderings_too_long_for_64_bits_are_counted_exactly():
    rng = np.random.default_rng(2)
    keys, variant = rng.random((26, 6))[:, rng.integers(6, size=40)], Variant.parse("PDT-SW-BIC-0")
    factors = learned(np.ascontiguousarray(keys), variant)
    assert max(map(len, factors)) > 20
    assert factors == reference.learn(keys, variant, DEFAULT)


def test_an_ordering_commoner_than_a_16_bit_count_matches_the_reference():
    rng = np.random.default_rng(3)
    keys = rng.random((4, 70_000))
    keys[:, :69_000] = keys[:, :1]
    variant = Variant.parse("PDT-SWT-BIC-0")
    assert learned(keys, variant) == reference.learn(keys, variant, DEFAULT) == [(0, 1, 2, 3)]


@pytest.mark.parametrize("name", ["P-SWT-AIC-0", "PDT-SW-AIC-0", "PDT-SWT-BIC-0"])
def test_factors_whose_swaps_are_first_bounded_match_the_reference(name):
    """Two hidden groups that show many orderings, with some keys astray."""
    rng = np.random.default_rng(0)
    keys = np.vstack([rng.random((6, 40))[:, rng.integers(40, size=500)] for _ in range(2)])
    keys = np.where(rng.random(keys.shape) < 0.02, rng.random(keys.shape), keys)
    keys, variant = np.ascontiguousarray(keys), Variant.parse(name)
    factors = learned(keys, variant)
    assert max(map(len, factors)) >= 5
    assert factors == reference.learn(keys, variant, DEFAULT)


@pytest.mark.parametrize("name", ["P-SWT-AIC-0.1", "PDT-SWT-BIC-0.5"])
@pytest.mark.parametrize(
    ("problem", "constants"),
    [
        (Problem("overlapping", 3), PAPER),
        (Problem("overlapping", 2, 6), Constants(tau=0.5, xi=0.1, max_factor_size=9)),
        (Problem("decomposable", 3, 3), Constants(tau=0.15, xi=0.8, max_factor_size=2)),
    ],
)
def test_a_whole_run_is_the_same_with_the_reference_search(name, problem, constants, monkeypatch):
    setup = Setup(problem, Variant.parse(name), 300, 0, max_generations=10, constants=constants)
    fast = execute(setup, 0)
    monkeypatch.setattr(ice, "learn", reference.learn_like_the_kernels)
    assert differences(fast, execute(setup, 0)) == []


@pytest.mark.parametrize("name", ["N-S-BIC-0", "P-SW-AIC-0", "P-SWT-BIC-0", "PDT-SW-BIC-0"])
def test_true_clusters_are_recovered_from_a_good_selection(name):
    problem, rng = Problem("decomposable", 4), np.random.default_rng(0)
    keys = np.empty((problem.length, 1000))
    for cluster in problem.clusters:
        drawn = rng.random((5, 1000))
        keys[cluster] = np.where(rng.random(1000) < 0.5, np.sort(drawn, axis=0), drawn)
    assert learned(keys, Variant.parse(name)) == list(map(tuple, problem.clusters.tolist()))


@given(seed=seeds, factor_of=st.lists(st.integers(0, 2), min_size=1, max_size=5))
def test_eq_6_sums_to_one(seed, factor_of):
    keys = np.random.default_rng(seed).random((len(factor_of), 9))
    factors = node_vector(np.array(factor_of), np.arange(len(keys)))
    everything = permutations(range(len(keys)))
    assert sum(reference.probability(keys, factors, one) for one in everything) == pytest.approx(1)


def test_eq_6_normalises_two_pairs_as_in_the_paper():
    keys = np.array([[0.1], [0.2], [0.3], [0.4]])
    assert reference.probability(keys, [(0, 1), (2, 3)], (0, 2, 1, 3)) == pytest.approx(1 / 6)


def test_factor_scores_add_up_to_eq_7():
    keys, factors = np.random.default_rng(0).random((5, 50)), [(0, 3), (1, 2, 4)]
    error = -sum(math.log(reference.probability(keys, factors, one)) for one in keys.T)
    bic = error + math.log(50) / 2 * (1 + 5)
    total = sum(
        reference.table_score(keys, f, Variant.parse("P-S-BIC-0"), DEFAULT) for f in factors
    )
    assert total / 2**20 + 50 * math.log(math.factorial(5)) == pytest.approx(bic)
