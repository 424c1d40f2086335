"""Each kind of interval of the further studies covers the truth, on simulated runs.

Where a study searches for the population size, the simulated runs go through that same search.
"""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from rkice.study.analysis.summaries import summarise
from rkice.study.beyond import efforts
from rkice.study.beyond.comparison import gaps
from rkice.study.beyond.hierarchy import verdict
from rkice.study.experiment.sizing import Cell, measure
from tests.paths import FIGURES
from tests.study.analysis.made_up import assert_covers, runs

STUDIES, SEARCHES, POOL = 150, 3, 200
OTHERS = ["P-SW-AIC-0.0", "P-SW-BIC-0.0", "PDT-SW-BIC-0.0"]
OURS = "PDT-SW-AIC-0.0"
(TEMPLATE,) = runs([1])


def chance_of_failure(population):
    """So steep that searches scatter by a fifth, as the stored ones do."""
    return 1 / (1 + (population / 60) ** 4)


def searched(rng, largest):
    def source(setup, numbers, _):
        size = setup.population
        for _ in numbers:
            solved, cost = rng.random() > chance_of_failure(size), size * rng.gamma(25, 0.3)
            yield replace(TEMPLATE, solved=int(solved), evaluations_to_optimum=cost)

    cell = Cell("hierarchical", 9, OURS, 30, 0, 1000, searches=POOL, converge="none")
    cell = replace(cell, min_population=72, max_population=largest)
    return summarise({cell: measure(cell, source)})


def studies(pool, variants, rng):
    """Each study draws its searches from the pool, whose means are therefore the exact truth."""
    index = pd.MultiIndex.from_product([range(STUDIES), variants, range(SEARCHES)])
    drawn = pool.sample(len(index), replace=True, random_state=rng, ignore_index=True)
    return drawn.assign(blocks=index.get_level_values(0), variant=index.get_level_values(1))


def covers(rows, name, truth):
    return (rows[f"{name}_low"] <= truth) & (truth <= rows[f"{name}_high"])


@pytest.fixture(scope="module")
def simulated():
    """Our variant costs half as much as the others. Their tie is the worst case for "the best"."""
    rng = np.random.default_rng(0)
    pool = searched(rng, largest=10_000)
    drawn = studies(pool, [OURS, *OTHERS], rng)
    drawn.loc[drawn.variant == OURS, efforts.TO_OPTIMUM] /= 2
    return efforts.tabulate(drawn), math.exp(np.log(pool[efforts.TO_OPTIMUM]).mean())


def test_the_evaluations_of_a_variant(simulated):
    table, truth = simulated
    assert_covers(covers(table[table.variant == OTHERS[0]], "evaluations", truth))


def test_the_ratio_to_the_best_of_several_variants(simulated):
    table = efforts.against_best(simulated[0], simulated[0].variant != OURS)
    assert_covers(covers(table[table.variant == OURS], "ratio", 0.5))


def test_the_ratio_of_a_pair_and_that_of_all_pairs(simulated):
    pairs = verdict.judge(simulated[0])
    assert_covers(covers(pairs[pairs.pair == "SW-AIC-0.0"], "ratio", 0.5))
    assert_covers(covers(pairs[pairs.pair == verdict.ALL_PAIRS], "ratio", math.sqrt(0.5)))


def test_the_share_of_solved_searches_and_the_bound_that_an_unsolved_variant_gives():
    rng = np.random.default_rng(1)
    free, cut = searched(rng, largest=10_000), searched(rng, largest=140)
    drawn = pd.concat([studies(free, [OURS], rng), studies(cut, OTHERS[:1], rng)])
    table = efforts.tabulate(drawn.reset_index(drop=True))
    assert 0.3 < cut.solved.mean() < 0.9
    assert_covers(covers(table[table.variant != OURS], "success", cut.solved.mean()), at_least=True)
    pairs = verdict.judge(table).query("pair != 'all pairs'")
    assert set(pairs.bound) == {"none", "upper"}
    assert_covers(covers(pairs, "ratio", 1), at_least=True)  # they differ only in the largest size


@pytest.mark.parametrize("at_best", [0, 0.45, 0.8])
def test_the_median_gap_of_six_runs_with_a_long_tail_and_a_share_at_the_best(at_best):
    rng = np.random.default_rng(2)
    samples = rng.exponential(size=(STUDIES, 6)) * (rng.random((STUDIES, 6)) >= at_best)
    truth = max(0, math.log(2 * (1 - at_best)))
    found = [gaps.median(sample) for sample in samples]
    assert_covers([one.low <= truth <= one.high for one in found], at_least=True)
    assert found[0][1:] == (samples[0].min(), samples[0].max())


def test_the_only_interval_of_the_sensitivity_study_is_the_exact_one_of_its_successes():
    cells = pd.read_csv(FIGURES / "sensitivity.csv").dropna(axis=1, how="all")
    assert list(cells.filter(regex="_low$")) == ["success_low"]
    for count, own in cells.groupby("runs"):
        low = binom.sf(own.solved_runs - 1, count, own.success_low)
        assert low[own.solved_runs > 0] == pytest.approx(0.025, rel=1e-3)
        high = binom.cdf(own.solved_runs, count, own.success_high)
        assert high[own.solved_runs < count] == pytest.approx(0.025, rel=1e-3)
