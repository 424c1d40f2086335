import numpy as np
import pytest
from scipy import stats

from rkice.study.analysis import prediction
from tests.study.analysis.made_up import assert_covers


def generations(rng, shape, size):
    """Whole numbers with a tail to the right, like those of real runs."""
    return 8 + np.round(rng.gamma(shape, 2, size))


@pytest.mark.parametrize("their_runs", [10, 30])
@pytest.mark.parametrize("shape", [2, 20])
def test_the_interval_covers_the_mean_of_other_runs(their_runs, shape):
    rng = np.random.default_rng(0)
    pairs = zip(*(generations(rng, shape, (2000, runs)) for runs in (30, their_runs)), strict=True)
    assert_covers([prediction.mean_of_others(a, their_runs).holds(b.mean()) for a, b in pairs])


@pytest.mark.parametrize("their_runs", [10, 30])
@pytest.mark.parametrize("chances", [(0, 0, 0.15, 0.85), (0.02, 0.18, 0.6, 0.2)])
def test_the_interval_covers_the_subs_of_other_runs(their_runs, chances):
    """So few values leave no interval of exactly 95%."""
    rng = np.random.default_rng(0)
    pairs = zip(*(rng.choice(4, (500, runs), p=chances) for runs in (30, their_runs)), strict=True)
    hits = [prediction.mean_count_of_others(a, their_runs, 3).holds(b.mean()) for a, b in pairs]
    assert_covers(hits, at_least=True)


def test_counts_of_two_values_are_beta_binomial():
    found = prediction.mean_count_of_others([1] * 21 + [0] * 9, 30, 1)
    assert found[1:] == pytest.approx(np.array(stats.betabinom.interval(0.95, 30, 21.5, 9.5)) / 30)
    chance = prediction.chance_that_all_succeed(28, 30, 10)
    assert chance == pytest.approx(stats.betabinom.pmf(10, 10, 28.5, 2.5))


@pytest.mark.parametrize("scatter", [0, 3])
def test_the_pooled_interval_covers_the_mean_offset_of_the_cells(scatter):
    rng, hits = np.random.default_rng(0), []
    for _ in range(600):
        gaps = [
            prediction.difference(
                generations(rng, shape, 30),
                generations(rng, shape, 10).mean() + rng.normal(1.5, scatter),
                10,
            )
            for shape in np.geomspace(2, 60, 30)
        ]
        hits.append(prediction.pooled(gaps).holds(1.5))
    assert_covers(hits)


def test_runs_that_are_all_alike_still_give_a_finite_misfit():
    assert prediction.difference([7] * 30, 8, 30).z == pytest.approx((2 / 900) ** -0.5)
