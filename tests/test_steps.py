from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice import plain, steps
from rkice.core import crossover as crossover_kernels
from rkice.core.constants import Constants
from rkice.core.factorization import learning
from rkice.core.variant import METRICS, MODELS, OPERATIONS, Variant
from tests.core import by_plain

seeds = st.integers(0, 2**32 - 1)
KEYS = np.random.default_rng(0).random((40, 3))
FACTORS = [(0, 2), (1,)]


def selection(rng, solutions, length):
    """Hidden groups of positions, each of which shows a few patterns of keys."""
    keys, group_of = np.empty((solutions, length)), rng.integers(length // 3 + 1, size=length)
    for group in np.unique(group_of):
        patterns = rng.random((rng.integers(1, 12), np.count_nonzero(group_of == group)))
        keys[:, group_of == group] = rng.choice(patterns, solutions)
    return keys


@given(
    seed=seeds,
    solutions=st.integers(2, 150),
    length=st.integers(1, 9),
    parts=st.tuples(*map(st.sampled_from, (MODELS, OPERATIONS, METRICS))),
    xi=st.sampled_from([0, 0.07, 0.3, 1]),
    max_factor_size=st.integers(1, 8),
)
def test_learn_agrees_with_the_reference(seed, solutions, length, parts, xi, max_factor_size):
    rng, variant = np.random.default_rng(seed), Variant(*parts, 0.1)
    keys = selection(rng, solutions, length)
    if variant.model == "N":  # the two round a singular covariance matrix differently
        keys = 0.7 * keys + 0.3 * rng.random(keys.shape)
        max_factor_size = min(max_factor_size, solutions - 1)
    constants = {"xi": xi, "max_factor_size": max_factor_size}
    expected = by_plain.learn(keys.T, variant, Constants(**constants))
    assert steps.learn(keys, str(variant), **constants) == expected


@given(
    seed=seeds,
    solutions=st.integers(2, 30),
    group_of=st.lists(st.integers(0, 4), min_size=1, max_size=12),
    count=st.integers(1, 300),
    p=st.sampled_from([0, 0.1, 0.5, 1]),
)
def test_crossover_agrees_with_the_reference(seed, solutions, group_of, count, p):
    keys = np.random.default_rng(seed).random((solutions, len(group_of)))
    factors = sorted(tuple(np.flatnonzero(np.equal(group_of, group))) for group in set(group_of))
    ours, theirs = np.random.default_rng(seed), np.random.default_rng(seed)
    backwards = [factor[::-1] for factor in reversed(factors)]
    offspring = steps.crossover(keys, backwards, count, p, ours)
    assert np.array_equal(offspring, plain.crossover(keys, factors, count, p, theirs))
    assert ours.random() == theirs.random()


@pytest.mark.parametrize("variant", ["N-S-BIC", "P-SW-AIC", "PDT-SWT-BIC"])
def test_a_whole_run_of_the_reference_is_the_same_on_these_steps(variant, monkeypatch):
    settings, selections = plain.Settings("decomposable", 2, 5, *variant.split("-"), 0.1, 200), []

    def run():
        selections.clear()
        outcome = plain.ice(settings, 0, lambda number, spent, keys, *_: selections.append(keys))
        return outcome, np.array(selections).tolist()

    expected = run()
    monkeypatch.setattr(plain, "factorize", lambda *_: steps.learn(selections[-1], variant))
    monkeypatch.setattr(plain, "crossover", steps.crossover)
    assert expected[0].generations > 5
    assert run() == expected


def test_learn_finds_hidden_blocks_whatever_the_rate_in_the_name():
    rng, blocks = np.random.default_rng(0), [(0, 3, 4), (1, 2, 5)]
    keys = np.empty((500, 6))
    for block in blocks:
        keys[:, block] = np.sort(rng.random((500, 3)))
    for name in ("P-SW-BIC", "p-sw-bic-0.5", "P-SW-BIC-adaptive"):
        assert steps.learn(keys, name) == blocks


def read_only(keys):
    keys = np.asfortranarray(keys)
    keys.flags.writeable = False
    return keys


@pytest.mark.parametrize(
    "convert",
    [
        np.asfortranarray,
        read_only,
        np.ndarray.tolist,
        partial(np.array, dtype=np.float32),
        partial(np.array, dtype=">f8"),
        lambda keys: keys.repeat(2, axis=1)[:, ::2],
    ],
)
def test_any_kind_of_array_gives_the_same_and_compiles_nothing(convert):
    keys = selection(np.random.default_rng(1), 60, 3).astype(np.float32).astype(float)
    kernels = learning._learn_tables, learning._learn_normal, crossover_kernels._cross_over

    def results(keys, size, p):
        factors = [steps.learn(keys, name, max_factor_size=size) for name in ("P-S-AIC", "N-S-AIC")]
        return factors, steps.crossover(keys, FACTORS, size, p, 0).tolist()

    expected, compiled = results(keys, 7, 1.0), [len(one.signatures) for one in kernels]
    other = convert(keys)
    assert results(other, np.int32(7), 1) == expected
    assert [len(one.signatures) for one in kernels] == compiled
    assert np.array_equal(other, keys)


def spoilt(value):
    keys = KEYS.copy()
    keys[5, 1] = value
    return keys


@pytest.mark.parametrize(
    ("keys", "error", "cause"),
    [
        (KEYS[0], ValueError, r"\(3,\)"),
        (None, ValueError, "2-D"),
        ([[0.1, 0.2], [0.3]], ValueError, "differ in length"),
        (KEYS[:1], ValueError, "at least 2"),
        (KEYS[:, :0], ValueError, "length 0"),
        (np.zeros((2, 1001)), ValueError, "length 1001"),
        (KEYS.argsort(), TypeError, "int64"),
        (KEYS.astype(complex), TypeError, "complex"),
        *((spoilt(x), ValueError, rf"\[5, 1\] is {x}") for x in (np.nan, np.inf, -0.5, 1.5)),
    ],
)
def test_both_refuse_bad_keys(keys, error, cause):
    with pytest.raises(error, match=cause):
        steps.learn(keys, "P-SW-AIC")
    with pytest.raises(error, match=cause):
        steps.crossover(keys, FACTORS, 5, 0.1, 0)


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"variant": "B-JADR-BIC-0.1"}, ValueError, "model B"),
        ({"variant": "P-X-AIC"}, ValueError, "operations"),
        ({"variant": None}, TypeError, "variant"),
        ({"xi": 2}, ValueError, "xi"),
        ({"xi": "0.3"}, TypeError, "xi"),
        ({"max_factor_size": 13}, ValueError, "max_factor_size"),
        ({"max_factor_size": 2.5}, TypeError, "max_factor_size"),
    ],
)
def test_learn_refuses_bad_settings(change, error, cause):
    with pytest.raises(error, match=cause):
        steps.learn(KEYS, **{"variant": "P-SW-AIC"} | change)


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"factors": [(0, 1)]}, ValueError, "2 is missing"),
        ({"factors": [(0, 1), (1, 2)]}, ValueError, "1 comes twice"),
        ({"factors": [(0, 1), (-1,)]}, ValueError, "-1 is out of range"),
        ({"factors": [(0, 1, 2, 3)]}, ValueError, "3 is out of range"),
        ({"factors": [(0, 1.0, 2)]}, TypeError, "1.0"),
        ({"factors": [0, 1, 2]}, TypeError, "groups"),
        ({"count": -1}, ValueError, "count"),
        ({"count": 2.5}, TypeError, "count"),
        ({"count": 10**12}, ValueError, "limit"),
        ({"p": "adaptive"}, ValueError, "adaptive"),
        ({"p": np.nan}, ValueError, "p must"),
        ({"p": None}, TypeError, "p must"),
    ],
)
def test_crossover_refuses_bad_settings_and_draws_nothing(change, error, cause):
    rng = np.random.default_rng(0)
    with pytest.raises(error, match=cause):
        steps.crossover(KEYS, **{"factors": FACTORS, "count": 5, "p": 0.1, "rng": rng} | change)
    assert rng.random() == np.random.default_rng(0).random()
