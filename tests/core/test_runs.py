from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from rkice.core import adaptation
from rkice.core.ice import evolve
from rkice.core.problems import Problem
from rkice.core.reading import READINGS
from rkice.core.runs import Setup, execute
from rkice.core.variant import METRICS, MODELS, OPERATIONS, Variant
from rkice.records import differences

SETUP = Setup(Problem("overlapping", 3), Variant.parse("P-SW-AIC-0.1"), 1900, base_seed=1)


@pytest.mark.parametrize("parts", list(product(MODELS, OPERATIONS, METRICS)), ids="-".join)
def test_every_combination_solves_a_small_problem(parts):
    run = execute(Setup(Problem("decomposable", 2), Variant(*parts, 0.1), 3000, 0), 0)
    assert (run.solved, run.subs, run.stop_reason) == (1, 2, "converged")


def test_a_run_depends_on_its_seed_alone():
    first = execute(SETUP, 3)
    np.random.seed(5)
    execute(SETUP, 4)
    assert differences(first, execute(SETUP, 3)) == []


def test_every_part_of_a_cell_changes_the_seed():
    changes = {
        "problem": Problem("overlapping", 4),
        "variant": Variant.parse("P-SW-AIC-0.5"),
        "population": 1901,
        "base_seed": 2,
    }
    others = {replace(SETUP, **{name: value}).seed(0) for name, value in changes.items()}
    assert len(others | {SETUP.seed(0), SETUP.seed(1)}) == 6


def test_evaluations_are_counted_until_the_selection_has_one_fitness():
    seen = []
    run = execute(SETUP, 0, lambda now: seen.append((now.costs.min(), now.costs.max())))
    best, worst = np.array(seen).T
    assert (best == worst).tolist() == [False] * run.generations + [True]
    assert (np.diff(worst) <= 0).all()
    assert run.evaluations == 1900 + 1330 * run.generations
    assert run.evaluations_to_optimum == 1900 + 1330 * best.tolist().index(0)


def test_the_generation_limit_is_flagged():
    run = execute(replace(SETUP, max_generations=2), 0)
    assert (run.generations, run.stop_reason) == (2, "generation_limit")


def share_in_order(reading):
    """Of pairs of keys, under full rescaling and no selection: 1/2 unless position is favoured."""
    problem, shares = Problem("overlapping", 3), []

    def watch(keys, variables):
        places = keys.argsort(axis=0, kind="stable").argsort(axis=0)[variables.argsort()]
        shares.append((places[:-1] < places[1:]).mean())
        return np.zeros(keys.shape[1])

    last = []
    for seed in range(300):
        rng, variant = np.random.default_rng(seed), Variant.parse("P-S-AIC-1")
        generations = evolve(watch, problem.length, variant, 100, rng, READINGS[reading])
        next(generations)
        next(generations)
        last.append(shares[-1])
    return np.mean(last)


def test_equal_keys_favour_the_optimum_only_in_the_reading_that_says_so():
    assert share_in_order("default") == pytest.approx(0.5, abs=0.004)
    assert share_in_order("ties-shuffled") == pytest.approx(0.5, abs=0.004)
    assert share_in_order("ties-by-position") > 0.506


def test_relabelling_the_variables_gives_the_optimum_no_advantage():
    problem, variant = Problem("overlapping", 3), Variant.parse("P-SW-AIC-0.5")

    def generations_to_optimum(labels, seed):
        def cost(keys, variables):
            return problem.cost(keys, labels[variables])

        generations = evolve(cost, 10, variant, 600, np.random.default_rng(seed))
        return next(now.number for now in generations if now.costs.min() == 0 or now.number == 30)

    plain = [generations_to_optimum(np.arange(10), seed) for seed in range(150)]
    reversed_ = [generations_to_optimum(np.arange(10)[::-1], seed) for seed in range(150, 300)]
    assert mannwhitneyu(plain, reversed_).pvalue > 0.01


@pytest.mark.parametrize(
    ("rescaled", "expected"),
    [([1, 1], 0.1), ([1] * 4 + [0], 0.1 * 1.25**2), ([2, 2], 0.025), ([0, 0], 0.3), ([], 0.1)],
)
def test_adaptation_raises_p_when_rescaled_offspring_are_selected_less(rescaled, expected):
    assert adaptation.adapt(0.1, np.array(rescaled), factors=10) == pytest.approx(expected)


def test_adaptive_rescaling_tells_the_two_problems_apart():
    def late_probability(problem):
        seen = []
        setup = Setup(problem, Variant.parse("P-SWT-AIC-adaptive"), 8000, 0)
        execute(setup, 0, lambda now: seen.append(now.rescaling))
        return seen[-2]

    assert late_probability(Problem("decomposable", 5)) < 0.2
    assert late_probability(Problem("overlapping", 5)) == adaptation.HIGHEST


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("p-sw-aic-0", "P-SW-AIC-0.0"),
        (" Pdt-Swt-Bic-.50", "PDT-SWT-BIC-0.5"),
        ("n-s-bic-ADAPTIVE", "N-S-BIC-adaptive"),
    ],
)
def test_variant_names_are_normalised(typed, name):
    assert str(Variant.parse(typed)) == name
