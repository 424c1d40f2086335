"""The search that `minimize` makes when neither `variant` nor `population` is given."""

import math
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.constraints import PENALTIES, combined, deadlines, late_acceptance
from rkice import minimize
from rkice.core.problems import Problem
from rkice.optimize import allowance
from rkice.optimize.annealing import annealer, scales
from rkice.study.beyond.comparison.annealer import anneal
from rkice.study.beyond.comparison.contests import make_task
from rkice.study.beyond.comparison.generated import GENERATORS
from tests.optimize.costs import BOTH_SEARCHES, Recorded, displacement, fields, rugged
from tests.paths import FLOW_SHOPS


@given(
    length=st.integers(1, 18),
    budget=st.integers(1, 300),
    seed=st.integers(0, 99),
    cost=st.sampled_from([displacement, rugged, lambda x: 0, lambda x: x[-1] or math.inf]),
)
def test_the_result_is_the_best_of_distinct_permutations(length, budget, seed, cost):
    f = Recorded(cost)
    result = minimize(f, length, max_evaluations=budget, rng=seed)
    assert result.nfev == len(f.seen) == len(set(f.seen)) == min(budget, math.factorial(length))
    assert all(sorted(order) == list(range(length)) for order in f.seen)
    assert result.fun == f.lowest() == cost(result.x)
    assert ("every permutation" in result.message) == (budget >= math.factorial(length))
    assert (result.population, result.factorization) == (1, [(item,) for item in range(length)])


def test_a_needle_is_always_found():
    for seed, needle in enumerate(list(permutations(range(6)))[::143]):
        result = minimize(lambda x, n=needle: tuple(x) != n, 6, max_evaluations=720, rng=seed)
        assert (tuple(result.x), result.message) == (needle, "evaluated every permutation")


def test_a_long_search_has_no_repeats_large_batches_and_regular_callbacks():
    f, counts = Recorded(GENERATORS["tour"](14, np.random.default_rng(0))), [0]
    options = {"vectorized": True, "callback": lambda result: counts.append(result.nfev)}
    result = minimize(f, 14, max_evaluations=20_000, rng=0, **options)
    assert len(set(f.seen)) == len(f.seen) == counts[-1] == 20_000
    assert f.calls <= 1000
    assert result.nit == len(counts) - 2
    assert 300 < np.diff(counts).max() < 1000  # a generation of ICE


@pytest.mark.parametrize("kind", GENERATORS)
def test_it_beats_plain_annealing_on_everyday_problems(kind):
    cost = GENERATORS[kind](36, np.random.default_rng(1))
    ours, theirs = 0, 0
    for seed in range(3):
        ours += minimize(cost, 36, vectorized=True, max_evaluations=2500, rng=seed).fun
        anneal(rival := Recorded(cost), 36, 2500, seed)
        theirs += cost(np.array(rival.seen)).min()
    assert ours < theirs


def test_ice_takes_over_on_deceptive_blocks_and_is_credited():
    problem, labels = Problem("decomposable", 8), np.random.default_rng(0).permutation(40)

    def cost(orders):
        return problem.cost(np.ascontiguousarray(orders.argsort().T, float), labels)

    result = minimize(cost, 40, vectorized=True, max_evaluations=100_000, target=0, rng=0)
    assert (result.fun, result.population) == (0, 1800)
    assert max(map(len, result.factorization)) >= 5


def test_a_time_limit_is_planned_for_as_a_budget_is(monkeypatch):
    """The clock ticks once for each evaluation, so both calls have 3000."""
    f = Recorded(lambda x: tour(x[None])[0])
    tour = GENERATORS["tour"](30, np.random.default_rng(2))
    clock = SimpleNamespace(monotonic=lambda: f.calls)
    monkeypatch.setattr(allowance, "time", clock)
    timed = minimize(f, 30, time_limit=3000, rng=0)
    counted = minimize(f, 30, max_evaluations=3000, rng=0)
    assert (timed.nfev, timed.message) == (3000, "reached the time limit")
    assert timed.fun < 1.05 * counted.fun


@pytest.mark.parametrize("first_call", [1, 1000, 15_000])
def test_a_time_limit_that_is_only_just_enough_changes_nothing(monkeypatch, first_call):
    """The first call takes that many ticks of the clock, and each later one takes one."""
    unlimited, f = minimize(rugged, 15, max_evaluations=2000, rng=0), Recorded(rugged)
    clock = SimpleNamespace(monotonic=lambda: f.calls and f.calls - 1 + first_call)
    monkeypatch.setattr(allowance, "time", clock)
    limited = minimize(f, 15, max_evaluations=2000, rng=0, time_limit=first_call + 2000)
    assert fields(limited) == fields(unlimited)


@pytest.mark.parametrize("budget", [None, 10**6])
def test_a_budget_out_of_reach_leaves_a_slow_vectorized_f_its_batches(monkeypatch, budget):
    f = Recorded(displacement)
    monkeypatch.setattr(allowance, "time", SimpleNamespace(monotonic=lambda: f.calls))
    result = minimize(f, 30, vectorized=True, time_limit=100, max_evaluations=budget, rng=0)
    assert (f.calls, result.nfev) == (100, 1 + 99 * 25)


def test_among_penalties_it_beats_late_acceptance_and_their_size_does_not_matter():
    def missed_and_rest(search, penalty):
        problems = [deadlines(30, penalty, np.random.default_rng(seed)) for seed in range(12)]
        ends = [search(cost, 30, 3000, seed) for seed, cost in enumerate(problems)]
        return np.sum(np.divmod(ends, penalty), axis=1)

    small, large = (missed_and_rest(combined, penalty) for penalty in PENALTIES)
    assert max(small[0], large[0]) < missed_and_rest(late_acceptance, PENALTIES[0])[0]
    assert large[1] < 1.05 * small[1]


def searches_that_find_penalties(monkeypatch, cost, budget):
    made, new_scales = [], scales.new_scales
    monkeypatch.setattr(scales, "new_scales", lambda: made.append(new_scales()) or made[-1])
    for seed in range(6):
        minimize(cost, 50, vectorized=True, max_evaluations=budget, rng=seed)
    return sum(sizes[0].has_penalties for sizes in made)


def test_the_large_changes_of_a_flow_shop_are_no_penalties(monkeypatch):
    assert searches_that_find_penalties(monkeypatch, make_task("ta038", FLOW_SHOPS).cost, 1600) == 0


def test_penalties_of_only_twenty_legs_length_are_found(monkeypatch):
    tour = GENERATORS["tour"](50, np.random.default_rng(0))

    def cost(orders):
        return tour(orders) + 10_000 * ((orders[:, 1:] + orders[:, :-1]) % 10 == 0).sum(axis=1)

    assert searches_that_find_penalties(monkeypatch, cost, 400) == 6


def test_a_long_search_has_a_good_result_after_a_tenth_of_its_budget():
    cost = GENERATORS["tour"](50, np.random.default_rng(0))

    def total(budget):
        options = {"max_evaluations": budget, "callback": lambda now: now.nfev >= 10_000}
        return sum(minimize(cost, 50, vectorized=True, rng=s, **options).fun for s in range(2))

    assert total(100_000) < 1.03 * total(10_000)


@pytest.mark.parametrize("options", [*BOTH_SEARCHES, {"population": 20}])
@pytest.mark.parametrize("budget", [1, 300])
def test_the_search_starts_from_x0_and_is_never_worse(options, budget):
    start = np.random.default_rng(0).permutation(20).tolist()
    f = Recorded(lambda x: 0 if x.tolist() == start else 1 + rugged(x))
    result = minimize(f, 20, x0=start, max_evaluations=budget, rng=0, **options)
    assert (list(f.seen[0]), result.x.tolist(), result.fun) == (start, start, 0)


def test_x0_leads_into_a_feasible_region_that_chance_would_miss():
    def cost(x):
        return displacement(x) if displacement(x) <= 40 else math.inf

    start = np.arange(40).reshape(-1, 2)[:, ::-1].ravel()
    assert minimize(cost, 40, x0=start, max_evaluations=4000, rng=0).fun == 0


def test_a_length_whose_factorial_fits_no_float_gets_past_the_descent():
    result = minimize(displacement, 200, vectorized=True, callback=lambda now: now.nfev > 4000)
    assert result.message == "stopped by the callback"


def test_a_full_memory_is_emptied_and_the_search_goes_on(monkeypatch):
    monkeypatch.setattr(annealer, "_MOST_SLOTS", 1024)
    result = minimize(displacement, 12, vectorized=True, max_evaluations=3000, rng=0)
    assert (result.nfev, result.fun) == (3000, 0)


def test_plain_python_and_machine_code_make_the_same_search(monkeypatch):
    def search():
        f = Recorded(lambda x: rugged(x) / 7 if x[0] else math.inf)
        minimize(f, 7, max_evaluations=250, rng=3)
        return f.seen

    compiled = search()
    monkeypatch.setattr(annealer.KERNELS, "prepare", lambda evaluations: None)
    monkeypatch.setattr(annealer.KERNELS, "_is_compiled", False)
    assert search() == compiled
