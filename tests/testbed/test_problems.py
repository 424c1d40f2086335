import contextlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice import testbed
from rkice.rivals import ice
from tests.testbed.test_counting import random_search


def problem(cost, vectorized=False):
    def mine(length, rng):
        def measured(order):
            return cost(order)

        measured.vectorized = vectorized
        return measured

    return mine


def run(optimiser, make, **arguments):
    return testbed.run(optimiser, make, **{"length": 4, "population": 5, "rng": 0} | arguments)


def displacement(order):
    return np.abs(order - np.arange(order.shape[-1])).sum(axis=-1) / 8


@given(length=st.integers(1, 5), batch=st.integers(1, 9), seed=st.integers(0, 99))
def test_a_run_counts_up_to_the_first_optimum_that_the_problem_saw(length, batch, seed):
    seen = []

    def noting(order):
        seen.append(displacement(order))
        return seen[-1]

    arguments = {"length": length, "population": batch, "rng": seed, "max_evaluations": 50}
    found = run(random_search, problem(noting), **arguments)
    assert found.best == min(seen[:50])
    assert found.evaluations == (seen.index(0) + 1 if found.solved else 50)
    assert found == run(random_search, problem(displacement, True), **arguments)


@given(shift=st.integers(-(10**9), 10**9), seed=st.integers(0, 99), vectorized=st.booleans())
def test_an_optimum_of_any_value_ends_the_same_run_and_an_unknown_one_does_not(
    shift, seed, vectorized
):
    shifted = problem(lambda order: displacement(order) + shift, vectorized)
    arguments = {"length": 3, "rng": seed, "max_evaluations": 203}
    plain = run(random_search, problem(displacement), **arguments)
    assert run(random_search, shifted, optimum=shift, **arguments) == replace(plain, best=shift)
    unknown = run(random_search, shifted, optimum=None, **arguments)
    assert unknown == testbed.Outcome(False, 203, shift, True)


@pytest.mark.parametrize(
    ("optimum", "cause"),
    [(1, "cost 0.3, which is below its optimum of 1"), (0.3, "rounding"), ("none", "or None")],
)
def test_a_wrong_optimum_is_refused(optimum, cause):
    with pytest.raises(ValueError, match=cause):
        run(random_search, problem(lambda order: 0.1 + 0.2), optimum=optimum)


def test_a_search_needs_an_optimum():
    with pytest.raises(ValueError, match="without an `optimum`"):
        testbed.minimal_population(random_search, problem(sum), length=3, optimum=None)


def test_its_labels_are_shuffled_and_ice_solves_it():
    make = problem(displacement, True)
    assert not run(lambda cost, length, *_: cost(range(length)), make, length=9).solved
    assert run(ice.optimise, make, length=9, population=600).solved


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (problem(lambda order: -0.5), "negative cost -0.5"),
        (problem(lambda orders: -np.arange(len(orders)), True), "negative cost -4"),
        (problem(lambda order: 0.1 + 0.2 - 0.3), "5.55\\d*e-17, which looks like a rounding error"),
        (problem(lambda orders: np.arange(len(orders)) / -1e15, True), "-1e-15, .* rounding"),
        (problem(lambda order: np.nan), "not a number"),
        (problem(lambda order: -np.inf), "not a number"),
        (problem(lambda order: np.ma.masked), "not a number"),
        (problem(lambda orders: np.ma.masked_equal(range(5), 0), True), "not a number"),
        (problem(lambda order: None), "not a number"),
        (problem(lambda order: "1"), "not a number"),
        (problem(lambda order: 1j), "not a number"),
        (problem(lambda order: (1,)), r"shape \(1,\)"),
        (problem(np.sum, True), r"shape \(\).*each of 5 rows"),
        (problem(lambda order: 1 // 0), "raised ZeroDivisionError"),
    ],
)
def test_a_wrong_cost_is_refused_with_the_problems_name_even_if_it_is_hidden(make, cause):
    def hiding(cost, length, population, rng):
        with contextlib.suppress(BaseException):
            random_search(cost, length, population, rng)

    with pytest.raises(ValueError, match=f"^problem 'mine'.*{cause}"):
        run(hiding, make)


def test_the_smallest_cost_that_the_advised_rounding_leaves_is_accepted():
    found = run(random_search, problem(lambda order: np.round(6e-10, 9)), max_evaluations=3)
    assert (found.solved, found.best) == (False, 1e-9)


def test_a_problem_must_give_a_function_and_has_no_blocks():
    with pytest.raises(ValueError, match=r"'max'.*raised TypeError"):
        run(random_search, max)
    with pytest.raises(ValueError, match="must return a function"):
        run(random_search, lambda length, rng: 3)
    with pytest.raises(ValueError, match="takes `length`"):
        run(random_search, problem(displacement), tight=True)
