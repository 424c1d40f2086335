import contextlib
import copy
import subprocess
import sys
from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rkice import testbed
from rkice.core.problems import Problem
from rkice.core.subfunctions import deceptive
from rkice.population_sizes import grid
from rkice.testbed import Outcome
from rkice.testbed.meter import Meter
from rkice.testbed.problems import shuffle
from rkice.testbed.search import search_sizes


def run(optimiser, problem="decomposable", **arguments):
    return testbed.run(optimiser, problem, **{"blocks": 1, "population": 7, "rng": 0} | arguments)


def draws(rng, count, length):
    return rng.random((count, length)).argsort()


def random_search(cost, length, population, rng):
    while True:
        cost(draws(rng, population, length))


def labelling(problem, seed, tight):
    return shuffle(problem, tight, np.random.default_rng(seed))


@given(
    name=st.sampled_from(["decomposable", "overlapping"]),
    blocks=st.integers(1, 2),
    budget=st.integers(1, 300),
    batch=st.integers(1, 70),
    seed=st.integers(0, 999),
    tight=st.booleans(),
)
def test_any_batches_are_counted_as_one_by_one(name, blocks, budget, batch, seed, tight):
    problem = Problem(name, blocks)
    rows, returned = draws(np.random.default_rng(seed + 1), 400, problem.length), []
    costs = [
        sum(
            deceptive([block.tolist().index(p) for p in order if p in block])
            for block in problem.clusters
        )
        for order in labelling(problem, seed, tight)[rows[:budget]]
    ]

    def optimiser(cost, length, population, rng):
        for first in range(0, len(rows), batch):
            returned.extend(cost(rows[first : first + batch]) if batch > 1 else [cost(rows[first])])

    found = run(optimiser, name, blocks=blocks, rng=seed, max_evaluations=budget, tight=tight)
    solved = 0 in costs
    assert found == Outcome(
        solved, costs.index(0) + 1 if solved else budget, min(costs), not solved
    )
    assert returned == costs[: len(returned)]


@given(st.lists(st.lists(st.integers(-9, 9), min_size=1), min_size=1), st.integers(1, 30))
def test_the_meter_knows_the_best_cost_at_each_evaluation(batches, budget):
    meter, costs = Meter(budget, None), [cost for batch in batches for cost in batch][:budget]
    for batch in batches:
        if not meter.finished:
            meter.count(np.array(batch, float))
    assert meter.evaluations == len(costs)
    assert all(meter.best_within(made) == min(costs[:made]) for made in range(1, 40))


@pytest.mark.parametrize("tight", [False, True])
def test_the_identity_is_no_better_than_chance(tight):
    def identity(cost, length, population, rng):
        cost(range(length))

    found = [run(identity, rng=seed, tight=tight) for seed in range(240)]
    assert sum(one.solved for one in found) < 9  # 2 are expected, and 9 once in 4000


@pytest.mark.parametrize("name", ["decomposable", "overlapping"])
def test_only_tight_labels_keep_each_block_side_by_side(name):
    problem = Problem(name, 4)
    for tight in (False, True):
        spans = np.ptp(labelling(problem, 1, tight).argsort()[problem.clusters], axis=1)
        assert (spans == problem.block_size - 1).all() == tight


def catches_exception(cost, length, population, rng):
    while True:
        with contextlib.suppress(Exception):
            cost(draws(rng, population, length))


def catches_everything(cost, length, population, rng):
    for _ in range(500):
        with contextlib.suppress(BaseException):
            cost(draws(rng, population, length))


def wraps_the_exception(cost, length, population, rng):
    try:
        random_search(cost, length, population, rng)
    except BaseException as error:
        raise OSError("wrapped") from error


def passes_other_types(cost, length, population, rng):
    while True:
        assert len(cost([])) == len(cost(np.empty((0, length)))) == 0
        first, second, third, *others = draws(rng, population, length)
        assert isinstance(cost(first.tolist()), float)
        cost(second.astype(np.float32))
        cost([tuple(third)])
        cost(np.asfortranarray(others, np.uint8))


def spoils_the_arrays_and_copies_cost(cost, length, population, rng):
    while True:
        rows = draws(rng, population, length)
        costs = copy.deepcopy(cost)(rows)
        rows[:], costs[:] = 0, 0


@pytest.mark.parametrize("blocks", [1, 4], ids=["to the optimum", "to the budget"])
@pytest.mark.parametrize(
    "optimiser",
    [
        *(catches_exception, catches_everything, wraps_the_exception),
        *(passes_other_types, spoils_the_arrays_and_copies_cost),
    ],
)
def test_bad_manners_do_not_change_the_count(optimiser, blocks):
    limits = {"blocks": blocks, "max_evaluations": 1000}
    found = run(optimiser, **limits)
    assert found == run(random_search, **limits)
    assert found.solved == (blocks == 1)


def test_an_optimiser_that_returns_is_unsolved_with_what_it_used():
    found = run(lambda cost, length, n, rng: cost(draws(rng, n, length)), blocks=3)
    assert (found.solved, found.evaluations, found.out_of_budget) == (False, 7, False)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([0, 1, 2, 3, 3], "lacks 4"),
        ([1, 2, 3, 4, 5], "lacks 0"),
        ([0, 1, 2, 3, -1], "lacks 4"),
        ([[0, 1, 2, 3, 4], [0, 0, 0, 0, 0]], "row 1"),
        ([0.5, 1, 2, 3, 4], "argsort"),
        ([0, 1, 2, 3, np.nan], "whole"),
        ([0, 1, 2], r"shape is \(3,\)"),
        ([[[0, 1, 2, 3, 4]]], "shape"),
        ([[0, 1, 2, 3, 4], [0]], "shape"),
        (list("01234"), "0 to 4"),
        (None, "shape"),
    ],
)
def test_no_permutation_is_an_error_even_if_the_optimiser_hides_it(rows, cause):
    def mine(cost, length, population, rng):
        with contextlib.suppress(BaseException):
            cost(rows)
        random_search(cost, length, population, rng)

    with pytest.raises(ValueError, match=f"'mine'.*no permutation.*{cause}"):
        run(mine)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(lambda cost: 1 / 0, ZeroDivisionError), (sys.exit, SystemExit)],
)
def test_an_exception_comes_with_the_optimisers_name(fault, cause):
    def mine(cost, length, population, rng):
        fault(cost)

    with pytest.raises(RuntimeError, match=r"'mine'.*population 7") as raised:
        run(mine)
    assert isinstance(raised.value.__cause__, cause)


def test_the_cost_of_an_earlier_run_is_refused():
    kept = []

    def mine(cost, length, population, rng):
        kept.append(cost)
        kept[0](draws(rng, 1, length))

    run(mine)
    with pytest.raises(RuntimeError, match=r"'mine'.*has ended"):
        run(mine)


@pytest.mark.parametrize(
    "wrong", [{"blocks": 0}, {"blocks": 999}, {"population": 0}, {"max_evaluations": 0.5}]
)
def test_a_bad_argument_is_refused(wrong):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(wrong))}|length"):
        run(random_search, **wrong)


@settings(max_examples=100)
@given(needed=st.integers(1, 200_000), spends=st.booleans())
def test_the_search_finds_the_first_size_of_the_grid_that_is_enough(needed, spends):
    sizes, calls = grid(10, 100_000), Counter()

    def attempt(size, seed):
        calls[size] += 1
        return Outcome(size >= needed, 3 * size, int(size < needed), spends and size < needed)

    found = search_sizes(attempt, sizes, 4, 0)
    right = next((size for size in sizes if size >= needed), None)
    assert (found.population, found.evaluations) == (right, right and 3 * right)
    assert found.out_of_budget == (spends and right is None)
    assert calls[right] == (4 if right else 0)
    assert not spends or sum(count for n, count in calls.items() if n < needed) <= 16


def test_an_optimiser_that_never_calls_cost_is_refused_but_may_skip_small_sizes():
    class Mine:
        def __init__(self, cost, length, population, rng):
            if population >= 20:
                random_search(cost, length, population, rng)

    search = partial(testbed.minimal_population, Mine, "overlapping", blocks=1, runs=2, rng=0)
    assert search().population == 22
    for refused in (partial(run, Mine), partial(search, max_population=19)):
        with pytest.raises(ValueError, match=r"'Mine'.*cost was never called"):
            refused()


def test_the_block_size_and_the_length_choose_the_problem():
    lengths = []

    def mine(cost, length, population, rng):
        lengths.append((length, cost(draws(rng, 200, length)).max()))

    run(mine, blocks=5, block_size=6)
    run(mine, blocks=None, length=30, block_size=6)
    assert lengths[0] == lengths[1]
    assert lengths[0][0] == 30
    with pytest.raises(ValueError, match="blocks of 6 has no length 25"):
        run(mine, blocks=None, length=25, block_size=6)


def test_a_search_repeats_with_its_seed():
    def one_draw(cost, length, population, rng):
        cost(draws(rng, population, length))

    first, again, other = (
        testbed.minimal_population(one_draw, "overlapping", blocks=1, rng=seed)
        for seed in (0, 0, 1)
    )
    assert first == again != other
    assert 40 < first.population < 200  # 30 of 30 runs hit 1 order in 24 about half the time at 90


def test_it_needs_a_bare_import_and_no_package_of_the_workflow():
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['scipy', 'pandas', 'yaml', 'pymoo']))\n"
        "import rkice\n"
        "def identity(cost, length, *_): cost(range(length))\n"
        "print(rkice.testbed.run(identity, 'overlapping', blocks=3, population=1))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "evaluations=1," in done.stdout, done.stderr
