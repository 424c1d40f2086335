import runpy
import sys
import tracemalloc
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rkice import testbed
from rkice.rivals import gomea, ice, local_search, messy_ga, normal_idea, simple_ga
from rkice.testbed.problems import choose
from rkice.testbed.runs import attempt

ALL = [
    *(simple_ga.uniform, simple_ga.one_point, simple_ga.whole_blocks),
    *(normal_idea.optimise, messy_ga.optimise, gomea.optimise, ice.optimise),
]
LOCAL = [local_search.one_plus_one, local_search.mirror_climber]


class SortedError(Exception):
    pass


def solved_runs(optimiser, problem, **arguments):
    return sum(testbed.run(optimiser, problem, rng=seed, **arguments).solved for seed in range(3))


@pytest.mark.parametrize(
    "optimiser", [one for one in ALL + LOCAL if one is not simple_ga.whole_blocks]
)
def test_each_sorts_when_nothing_deceives_it(optimiser):
    """Inversions are smooth. Drawing at random would take 480 million evaluations for 12 items."""
    lowest = []

    def inversions(orders):
        costs = np.triu(orders[..., :, None] > orders[..., None, :]).sum(axis=(-1, -2))
        lowest.append(np.min(costs, initial=99))
        if lowest[-1] == 0:
            raise SortedError
        return costs.astype(float)

    with pytest.raises(SortedError):
        optimiser(inversions, 12, 2000, np.random.default_rng(0))
    assert lowest[-1] == 0


@pytest.mark.parametrize(
    ("optimiser", "problem", "blocks", "population", "tight"),
    [
        (simple_ga.one_point, "decomposable", 6, 2500, True),
        (simple_ga.whole_blocks, "decomposable", 10, 2500, True),
        (messy_ga.optimise, "decomposable", 4, 2500, False),
        (gomea.optimise, "decomposable", 3, 1000, False),
        (partial(ice.optimise, tau=0.5), "overlapping", 3, 4000, False),
    ],
)
def test_those_that_keep_blocks_solve_deceptive_problems(
    optimiser, problem, blocks, population, tight
):
    assert solved_runs(optimiser, problem, blocks=blocks, population=population, tight=tight) == 3


def test_one_point_crossover_fails_there_with_shuffled_labels():
    assert solved_runs(simple_ga.one_point, "decomposable", blocks=6, population=2500) == 0


@pytest.mark.parametrize("optimiser", ALL)
@pytest.mark.parametrize("population", [1, 2, 10])
def test_each_converges_and_returns_with_a_tiny_population(optimiser, population):
    found = attempt(
        optimiser, choose("decomposable", 4, None, None, False, 0), 10**6, population, 0
    ).outcome()
    assert not found.solved
    assert not found.out_of_budget


def test_the_linkage_tree_finds_blocks_that_keep_their_order():
    rng, blocks = np.random.default_rng(0), [(0, 3, 4), (1, 2, 5)]
    keys = np.empty((200, 6))
    for block in blocks:
        keys[:, block] = 0.9 * rng.random((200, 1)) + [0, 0.05, 0.1]
    sets = [tuple(np.flatnonzero(row)) for row in gomea.linkage_tree(keys)]
    assert len(set(sets)) == 10
    assert set(blocks) < set(sets)


def test_the_first_gene_counts_and_the_template_fills_in():
    positions, keys = np.array([[2, 0, 2, 3]]), np.array([[0.1, 0.2, 0.3, 0.4]])
    assert messy_ga.express(positions, keys, np.array([7.0, 8, 9])).tolist() == [[0.2, 8, 0.1]]


@settings(max_examples=40)
@given(st.lists(st.integers(1, 12), min_size=1, max_size=6), st.integers(0, 999))
def test_a_spliced_list_is_its_own_head_and_anothers_tail(sizes, seed):
    rng, length = np.random.default_rng(seed), 6
    keys = rng.random((len(sizes), 12))
    positions = np.where(
        np.arange(12) < np.c_[sizes], rng.integers(length, size=keys.shape), length
    )

    def genes(positions, keys):
        pairs = (zip(*rows, strict=True) for rows in zip(positions, keys, strict=True))
        return [[gene for gene in row if gene[0] < length] for row in pairs]

    parents = genes(positions, keys)
    tails = [mate[cut:] for mate in parents for cut in range(len(mate))]
    children = genes(*messy_ga.cut_and_splice(positions, keys, length, rng))
    for parent, child in zip(parents, children, strict=True):
        assert child in [(parent[: cut + 1] + tail)[:12] for cut in range(12) for tail in tails]


def test_gomeas_memory_grows_with_its_population_and_not_with_the_pairs_too():
    keys = np.random.default_rng(0).random((2000, 50))
    tracemalloc.start()
    gomea.linkage_tree(keys)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * keys.nbytes  # one array of all pairs is 24.5 times the keys


def test_gomea_says_how_to_get_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.cluster.hierarchy", None)
    with pytest.raises(ModuleNotFoundError, match=r"\[workflow\]"):
        runpy.run_path(gomea.__file__)


def test_ice_refuses_a_population_that_cannot_fit_before_it_evaluates(monkeypatch):
    monkeypatch.setattr("rkice.core.limits.machine_bytes", lambda: 8e9)
    with pytest.raises(ValueError, match="242 GB"):
        ice.optimise(pytest.fail, 1000, 10**7, np.random.default_rng(0))


@pytest.mark.parametrize(
    ("optimiser", "evaluations", "best"),
    [(gomea.optimise, 65412, 2), (messy_ga.optimise, 16801, 2), (simple_ga.uniform, 354, 6)],
)
def test_a_run_is_as_in_release_0_4_0(optimiser, evaluations, best):
    found = testbed.run(optimiser, "decomposable", blocks=4, population=60, rng=0)
    assert (found.evaluations, found.best) == (evaluations, best)


def asked(optimiser, length, scale=1.0, population=20, calls=40):
    """The permutations of its first calls, under a cost with many ties."""
    seen = []

    def cost(orders):
        seen.append(np.array(orders))
        if len(seen) == calls:
            raise SortedError
        return scale * (1 + np.abs(orders - np.arange(length)).sum(axis=-1))

    with suppress(SortedError):
        optimiser(cost, length, population, np.random.default_rng(0))
    return [orders.tolist() for orders in seen]


@pytest.mark.parametrize("optimiser", ALL + LOCAL)
@pytest.mark.parametrize("length", [1, 2, 3, 7])
def test_each_takes_any_length_and_heeds_only_the_order_of_the_costs(optimiser, length):
    calls = asked(optimiser, length)
    assert calls == asked(optimiser, length, scale=0.001)
    assert all((np.sort(np.reshape(one, (-1, length))) == range(length)).all() for one in calls)


@pytest.mark.parametrize("size", [6, 7])
def test_whole_blocks_keeps_blocks_of_the_size_that_it_is_told(size):
    calls = asked(partial(simple_ga.whole_blocks, block_size=size), 42, population=100, calls=2)
    parents, offspring = (np.argsort(one).reshape(len(one), -1, size).argsort() for one in calls)
    inherited = (offspring[:, None] == parents).all(axis=-1).any(axis=1)
    assert inherited.all()


@pytest.mark.parametrize("length", [12, 70])
def test_messy_lists_compete_only_if_they_share_enough_positions(length):
    rng, size = np.random.default_rng(0), length // 2
    positions = rng.random((50, length)).argsort()[:, :size]
    opponents = messy_ga._alike(messy_ga._as_bits(positions, length), size, length, rng)
    assert (opponents != np.arange(50)).sum() > 40
    pairs = zip(positions, positions[opponents], strict=True)
    assert min(len({*one} & {*other}) for one, other in pairs) >= size**2 / length


def test_the_one_plus_one_reverses_a_stretch_of_its_latest_best():
    def cost(order):
        return np.abs(order - np.arange(8)).sum()

    kept, *trials = map(np.array, asked(local_search.one_plus_one, 8, calls=200))
    for trial in trials:
        first, *_, last = np.flatnonzero(trial != kept)
        assert (trial[first : last + 1] == kept[first : last + 1][::-1]).all()
        kept = trial if cost(trial) <= cost(kept) else kept


def test_the_climber_moves_single_items_and_then_tries_the_mirror_image():
    seen = []

    def level(order):
        seen.append(order.tolist())
        if len(seen) == 20:
            raise SortedError
        return 1.0

    with pytest.raises(SortedError):
        local_search.mirror_climber(level, 6, 1, np.random.default_rng(0))
    *climb, mirrored = seen  # a start, and 6²/2 tries
    assert mirrored == climb[-1][::-1]
    for before, after in pairwise(climb):
        assert before != after
        assert any(
            [x for x in before if x != item] == [x for x in after if x != item] for item in before
        )


def test_the_mirror_image_solves_the_decomposable_problem():
    limits = {"blocks": 4, "population": 1, "max_evaluations": 10_000}
    assert solved_runs(local_search.mirror_climber, "decomposable", **limits) == 3
