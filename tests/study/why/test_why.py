import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from rkice.core.problems import Problem
from rkice.core.runs import execute
from rkice.study.analysis.statistics import Estimate
from rkice.study.analysis.verdicts import Part
from rkice.study.experiment.cells import run
from rkice.study.pipeline.collecting import collect
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.pipeline.plan import Plan
from rkice.study.why import page
from rkice.study.why.arms import ARMS
from rkice.study.why.evidence import RELIABLE, size_for, supply
from rkice.study.why.questions import QUESTIONS
from rkice.study.why.study import cells, plan
from rkice.study.why.traces import Selection, spread_out
from tests.paths import ROOT

PAPER = resolve(read_yaml(ROOT / "config/config.yaml"))


def toy(**question):
    own = {"blocks": 2, "populations": [120], "runs": 2} | question
    return resolve(PAPER | {"why": dict.fromkeys(ARMS, own)})


def measured(config, folder):
    jobs = Plan(config).jobs("why").values()
    parts = [folder / f"{number}.csv" for number in range(len(jobs))]
    for cell, part in zip(jobs, parts, strict=True):
        run(asdict(cell), 1, part)
    (folder / "data").mkdir()
    collect(config, "why", parts, folder / "data/why.csv")
    return folder / "data/why.csv"


@pytest.fixture(scope="module")
def evidence(tmp_path_factory):
    return page.gather(measured(toy(), tmp_path_factory.mktemp("why")))


def selections(question, arm, check):
    """Calls `check` on each generation of one run."""
    cell = dict(cells(toy(blocks=4, populations=[1500]), question))[arm]
    setup, results = replace(cell.setup(1500), max_generations=4), []
    execute(setup, 0, lambda now: results.append(check(Selection(setup, now))))
    return results


def test_no_two_cells_share_a_file_and_none_has_the_seed_that_suggested_the_causes():
    planned = plan(PAPER)
    assert list(Plan(PAPER).jobs("why").values()) == planned
    assert PAPER["seed"] not in {cell.seed for cell in planned}
    assert plan(PAPER | {"seed": 1})[0].seed != planned[0].seed


def test_a_size_that_cannot_run_is_refused_with_its_key():
    with pytest.raises(ValueError, match=r"why\.supply: .*population"):
        plan(toy(populations=[10]))


@pytest.mark.parametrize(("blocks", "size", "n"), [(1, 3, 4), (2, 4, 40), (3, 3, 12)])
def test_the_formula_is_the_chance_that_random_keys_hold_every_optimum(blocks, size, n):
    problem, trials = Problem("decomposable", blocks, size), 3000
    keys = np.random.default_rng(n).random((trials, n, blocks, size))
    share = (np.diff(keys) > 0).all(axis=3).any(axis=1).all(axis=1).mean()
    assert share == pytest.approx(supply(problem, n), abs=4 * math.sqrt(0.25 / trials))
    assert supply(problem, size_for(problem, RELIABLE)) ** 30 == pytest.approx(0.5)


def test_spreading_undoes_the_squeeze_and_changes_no_fitness():
    def check(seen):
        now, rng = seen.now, np.random.default_rng(0)
        keys = spread_out(now, seen.clusters, rng)
        assert (seen.setup.problem.cost(keys, now.variables) == now.costs).all()
        rows = np.argsort(now.variables)[seen.clusters]
        return [(np.ptp(own[rows], axis=1) < 1 / 20).mean() for own in (now.keys, keys)]

    squeezed, spread = selections("rescaling", "P-SW-AIC-0.5, true blocks", check)[-1]
    assert spread < 0.01 < 0.5 < squeezed


def test_the_measures_tell_true_blocks_from_blocks_with_strays():
    def check(seen):
        (a, b, c, d), found = sorted(seen.blocks), []
        for factors in ({a, b, c, d}, {tuple(sorted((*a, b[0]))), b[1:], c, d}):
            seen.factors = factors
            found.append((seen.found(), seen.with_strays(), seen.largest(), np.sign(seen.excess())))
        return found

    found = selections("aic", "P-SW-AIC-0.0, true blocks", check)[2]
    assert found == [(1, 0, 5, 0), (0.5, 0.25, 6, 1)]


def test_toy_runs_establish_no_cause(evidence):
    assert [seen.question for seen in evidence] == list(ARMS)
    for seen in evidence:
        assert "the cause stands" not in page.section("", QUESTIONS[seen.question](seen))


def test_runs_that_converge_at_once_still_give_a_page(tmp_path):
    config = toy(blocks=1, runs=1, populations=[7])
    config["why"]["supply"]["populations"] = [40]
    for seen in page.gather(measured(config, tmp_path)):
        assert "nan" not in page.section("", QUESTIONS[seen.question](seen))


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(1, 2, "stands"), (-1, 2, "do not establish"), (-2, -1, "refute")],
)
def test_a_cause_and_its_advice_stand_only_on_predictions_that_hold(evidence, low, high, words):
    sure, part = Part("", Estimate(2, 1, 3), low=0), Part("", Estimate(0, low, high), low=0)
    assert words in page.result([sure, part])
    answer = QUESTIONS["tables"](evidence[0])._replace(advice={"Do this.": part})
    assert ("Do this." in page.advice([answer])) == (words == "stands")


@pytest.mark.parametrize("rates", [(0.98, 0.8), (0.5, 0.5), (1, 0.6)])
def test_the_interval_of_a_gain_covers(evidence, rates, monkeypatch):
    seen, rng, covered = evidence[0], np.random.default_rng(0), []
    failed, solved = (replace(seen.first, solved=outcome) for outcome in (0, 1))
    for _ in range(300):
        runs = [[[solved if draw < rate else failed for draw in rng.random(50)]] for rate in rates]
        monkeypatch.setattr(seen, "runs", dict(zip("ab", runs, strict=True)))
        _, low, high = seen.gain("a", "b")
        covered.append(low <= rates[0] - rates[1] <= high)
    assert 0.95 <= np.mean(covered) < 1
