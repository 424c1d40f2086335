"""The reference ICE is the paper's, and the fast code makes the same runs."""

import ast
import math
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

from rkice import plain, plain_replay
from rkice.core.constants import Constants
from rkice.core.problems import Problem
from rkice.core.runs import Attempt, Run, Setup, execute
from rkice.core.variant import METRICS, MODELS, OPERATIONS, Variant
from rkice.records import differences, read_records
from rkice.study import verification
from tests.paths import ROOT

FAMILIES = "N-S-BIC P-SW-AIC P-SW-BIC P-SWT-AIC P-SWT-BIC PDT-SW-BIC PDT-SWT-BIC"
VARIANTS = [f"{family}-{rate}" for family in FAMILIES.split() for rate in (0.0, 0.1, 0.5)]
SETTINGS = plain.Settings("decomposable", 2, 5, "P", "SW", "BIC", 0, 100)


def assert_same_run(setup, number=0, stop_at_optimum=False):
    """Not only the row: every key, cost and factor of every generation."""
    fast, slow = [], []

    def into(seen):
        return lambda now: seen.append(
            (now.factorization, now.costs.tolist(), now.keys.tobytes(), now.converged)
        )

    row = Attempt(setup, number, into(fast)).advance(stop_at_optimum)
    assert differences(row, plain_replay.replay(row, into(slow))) == []
    assert [a == b for a, b in zip(fast, slow, strict=True)] == [True] * len(fast)
    return row


@pytest.mark.parametrize("variant", VARIANTS)
def test_both_make_the_same_run_of_each_variant(variant):
    problem = Problem("decomposable", 2) if "0.1" in variant else Problem("overlapping", 3)
    row = assert_same_run(Setup(problem, Variant.parse(variant), 300, 0))
    assert row.stop_reason == "converged"
    assert row.generations > 1


@settings(max_examples=40)
@given(
    problem=st.builds(
        Problem,
        st.sampled_from(["decomposable", "overlapping"]),
        st.integers(1, 2),
        st.integers(3, 6),
    ),
    variant=st.builds(
        Variant,
        st.sampled_from(MODELS),
        st.sampled_from(OPERATIONS),
        st.sampled_from(METRICS),
        st.sampled_from([0, 0.3, 1]),
    ),
    constants=st.builds(
        Constants, st.sampled_from([0.29, 0.5]), st.sampled_from([0, 0.57, 1]), st.integers(1, 8)
    ),
    population=st.sampled_from([77, 100]),
    number=st.integers(0, 1000),
    limit=st.integers(1, 8),
    stop_at_optimum=st.booleans(),
)
def test_both_make_the_same_run_with_any_constants_and_stop(
    problem, variant, constants, population, number, limit, stop_at_optimum
):
    setup = Setup(problem, variant, population, 0, limit, constants=constants)
    assert_same_run(setup, number, stop_at_optimum)


@pytest.fixture(scope="module")
def stored():
    for name in ("runs", "default_reading"):
        rows = read_records(ROOT / f"figures/data/{name}.csv", Run)
        if lines := verification.plain_sample(rows):
            return [rows[line] for line in lines]


def test_verify_samples_each_variant_on_each_problem(stored):
    assert Counter(run.variant for run in stored) == dict.fromkeys(VARIANTS, 2)


def test_it_gives_stored_rows_and_runs_no_kernel(stored, monkeypatch):
    for name in ("rkice.core.runs.evolve", "rkice.core.problems.total_cost"):
        monkeypatch.delattr(name)
    for row in stored[::6]:
        forgotten = replace(row, seed=0, solved=2, subs=9, generations=0, evaluations=0)
        assert differences(row, plain_replay.replay(forgotten)) == []


def test_verify_fails_if_only_the_plain_ice_disagrees(monkeypatch):
    data = [ROOT / "tests/study/data/format_1/runs.csv"]
    monkeypatch.setattr(verification, "plain_sample", lambda rows: list(rows)[:1])
    verification.verify([], [], data, 1)
    monkeypatch.setattr(plain, "f_sub", lambda p: 0)
    with pytest.raises(ValueError, match=r"line 2, by the reference ICE: column \w+ is"):
        verification.verify([], [], data, 1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"reading": "late-stop"}, "the reading late-stop"),
        ({"reading": "no-linkage"}, "the reading no-linkage"),
        ({"variant": "B-A-AIC-0.0"}, "the model B"),
        ({"variant": "P-SW-AIC-adaptive"}, "adaptive rescaling"),
        ({"problem": "hierarchical"}, "the hierarchical problem"),
    ],
)
def test_a_row_that_it_does_not_cover_is_refused(change, cause):
    row = execute(Setup(Problem("overlapping", 3), Variant.parse("P-S-AIC-0"), 10, 0), 0)
    with pytest.raises(ValueError, match=cause):
        plain_replay.replay(replace(row, **change))


def test_it_imports_nothing_of_the_package():
    nodes = list(ast.walk(ast.parse(Path(plain.__file__).read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {one.name for node in nodes if isinstance(node, ast.Import) for one in node.names}
    assert not {name.partition(".")[0] for name in filter(None, imported)} & {"rkice", "numba"}
    assert not any(getattr(node, "level", 0) for node in nodes)


def test_it_gives_the_papers_examples():
    assert plain.sort(np.array([0.61, 0.51, 0.62, 0.31])).tolist() == [3, 1, 0, 2]
    assert plain.f_sub([1, 2, 0, 4, 3]) == 5 - 3
    assert (plain.f_sub([0, 1, 2, 3, 4]), plain.f_sub([4, 3, 2, 1, 0])) == (5, 4)
    rng = np.random.default_rng(0)
    rescaled = [plain.rescale(np.array([0.1, 0.2, 0.3]), 20, rng) for _ in range(200)]
    assert [0.9, 0.925, 0.95] in np.round(rescaled, 6).tolist()


@given(p=st.permutations(range(6)))
def test_eq_2_uses_the_longest_of_all_increasing_subsequences(p):
    every = (part for size in range(7) for part in combinations(p, size))
    longest = max(len(part) for part in every if list(part) == sorted(part))
    assert plain.f_sub(p) == (6 - longest or 6)


def probability(selection, factors, solution):
    """Eq. 5 and 6, as they are printed."""
    product = 1 / math.factorial(len(solution))
    for factor in map(list, factors):
        alike = (selection[:, factor].argsort() == solution[factor].argsort()).all(axis=1)
        product *= math.factorial(len(factor)) * alike.mean()
    return product


@pytest.mark.parametrize(
    ("model", "metric", "price"), [("P", "BIC", math.log(50) / 2), ("PDT", "AIC", 1)]
)
def test_table_scores_add_up_to_eq_7(model, metric, price):
    selection, factors = np.random.default_rng(0).random((50, 5)), [(0, 3), (1, 2, 4)]
    selection[:, 4] = selection[:, 2] + 1e-9  # so most orderings cannot occur
    everything = np.array(list(permutations(range(5))))
    assert sum(probability(selection, factors, one) for one in everything) == pytest.approx(1)
    seen = len({tuple(one) for one in selection[:, [1, 2, 4]].argsort().tolist()})
    error = -sum(math.log(probability(selection, factors, one)) for one in selection)
    own = SETTINGS._replace(model=model, metric=metric)
    total = sum(plain.table_score(own, selection, factor) for factor in factors) / 2**20
    parameters = 1 + (5 if model == "P" else seen)
    assert total + 50 * math.log(120) == pytest.approx(error + price * parameters)


def test_normal_scores_add_up_to_eq_7():
    selection, factors = np.random.default_rng(0).random((50, 5)), [(0, 3), (1, 2, 4)]
    error = 0
    for keys in (selection[:, factor] for factor in factors):
        error -= multivariate_normal(keys.mean(0), np.cov(keys.T, bias=True)).logpdf(keys).sum()
    total = sum(plain.normal_score(SETTINGS, selection, factor) for factor in factors) / 2**20
    shared = 50 * 5 / 2 * math.log(2 * math.pi * math.e)
    assert total + shared == pytest.approx(error + math.log(50) / 2 * (5 + 9))
