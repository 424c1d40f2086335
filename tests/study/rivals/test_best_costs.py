"""Problems whose optimum is unknown: their runs, and the comparison of their best costs."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import wilcoxon

from rkice.errors import Refusal
from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.rivals import cells, estimates
from rkice.study.rivals.best_costs import page, runner, statistics
from tests.study.report.test_fig1 import lines
from tests.study.rivals.conftest import MINE, measure, plan
from tests.typesetting import article, faults_of, needs_tex

pytestmark = pytest.mark.usefixtures("folder")
PROBLEM = """
def make(length, rng, shift=0):
    weights = rng.random(length)
    return lambda order: shift - weights @ order

def sorting(length, rng):
    return lambda order: sum(order != sorted(order)) - 7
"""
UNKNOWN = {"name": "weights", "function": "weights.py:make", "lengths": [9], "optimum": "unknown"}
SETTINGS = {"lengths": [], "problems": [UNKNOWN], "max_evaluations": 300, "top": {"runs": 10}}
FEW, MANY = MINE | {"name": "few", "population": 2}, MINE | {"name": "many", "population": 1000}


@pytest.fixture(autouse=True)
def _problem(folder):
    (folder / "weights.py").write_text(PROBLEM)


def published(folder, monkeypatch, runs, layout=None, **view):
    figures = []
    monkeypatch.setattr(style, "save", lambda figure, *_: figures.append(figure))
    files = (folder / f"best_costs.{form}" for form in ("csv", "md", "tex"))
    page.write(runs, view, layout or Layout(), *files, [])
    return pd.read_csv(folder / "best_costs.csv", index_col="optimiser"), *figures


def test_the_table_and_the_plot_follow_from_the_runs(folder, monkeypatch):
    runs = measure(folder, FEW, MANY, FEW | {"name": "the same"}, **SETTINGS)
    table, figure = published(folder, monkeypatch, runs)
    rows = pd.read_csv(runs)
    final = rows.query("budget == 300").pivot(index="run", columns="optimiser", values="best")
    assert (final < 0).all(axis=None)
    assert final["the-same"].equals(final.few)  # the name changes neither instance nor labels
    assert table.evaluations.tolist() == [2, 300, 2]
    assert table.outcome.tolist() == ["baseline", "better", "undecided"]
    assert table["median"].many == pytest.approx(final.many.median())
    assert table.difference.many == pytest.approx((final.many - final.few).median())
    assert table.p_value.many == pytest.approx(2 * wilcoxon(final.many, final.few).pvalue)
    medians = rows.query("optimiser == 'many'").groupby("budget").best.median().reset_index()
    assert lines(figure, "median-")["many"].get_xydata() == pytest.approx(medians.to_numpy())
    sentence = "many is better than few, and the runs cannot tell the same from few."
    assert sentence in (folder / "best_costs.md").read_text()
    assert published(folder, monkeypatch, runs, baseline="many")[0].outcome.few == "worse"
    assert [row == again for _, row, again in runner.rerun_sample(runs)] == [True] * 6


def test_one_function_serves_several_instances_and_a_lost_row_is_noticed(folder, monkeypatch):
    shifted = UNKNOWN | {"name": "shifted", "options": {"shift": 1000}}
    runs = measure(folder, FEW, **SETTINGS | {"problems": [UNKNOWN, shifted]})
    table, _ = published(folder, monkeypatch, runs)
    assert (table["median"] > 0).tolist() == [False, True]
    header, first, *rest = runs.read_text().splitlines(keepends=True)
    runs.write_text("".join([header, first.replace(",few,0,", ",few,99,"), *rest]))
    with pytest.raises(Refusal, match="lacks"):
        list(runner.load(runs))


def test_costs_that_are_all_infinite_compare_as_equal(folder, monkeypatch):
    (folder / "weights.py").write_text("def make(length, rng): return lambda order: float('inf')")
    table, _ = published(folder, monkeypatch, measure(folder, FEW, MANY, **SETTINGS))
    assert (table["median"].many, table.difference.many, table.p_value.many) == (np.inf, 0, 1)


@needs_tex
def test_its_table_fits_a_column(folder, monkeypatch):
    runs = measure(folder, FEW, MANY | {"name": "√ of a rather long name"}, **SETTINGS)
    published(folder, monkeypatch, runs, Layout(3.3))
    assert faults_of(folder, article(r"\hsize=3.3in\input{best_costs}")) == []


def test_an_optimum_of_another_value_counts_as_a_success(folder):
    known = {"name": "sorting", "function": "weights.py:sorting", "lengths": [3], "optimum": "-7"}
    runs = measure(folder, MANY, **SETTINGS | {"problems": [known]})
    assert estimates.points(cells.load(runs)).successes.tolist() == [10]


@pytest.mark.parametrize(
    ("entry", "optimum", "cause"),
    [
        (MINE, "unknown", "mine: give it a fixed `population`"),
        (FEW | {"max_evaluations": 5}, "unknown", "few: remove its `max_evaluations`"),
        (FEW, "unkown", "optimum: 'unkown' is not allowed: use a number, or the word unknown"),
        (FEW, float("inf"), "finite"),
    ],
)
def test_what_cannot_be_compared_is_refused(entry, optimum, cause):
    with pytest.raises(Refusal, match=cause):
        plan(entry, **SETTINGS | {"problems": [UNKNOWN | {"optimum": optimum}]})


DISTRIBUTIONS = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "with a long tail": lambda rng, shape: rng.lognormal(0, 2, shape),
    "often at the optimum": lambda rng, shape: 1.0 * (rng.random(shape) < 0.4),
}


@pytest.mark.parametrize("draw", DISTRIBUTIONS.values(), ids=DISTRIBUTIONS)
@pytest.mark.parametrize(("runs", "others"), [(9, 3), (21, 1)])
def test_equal_optimisers_are_called_different_at_most_one_time_in_twenty(
    draw, runs, others, monkeypatch
):
    """At a rate of 5%, more than 33 of 400 tables would have a false finding once in 500 times."""
    monkeypatch.setattr(statistics, "_RESAMPLES", 999)
    rng = np.random.default_rng(0)

    def has_a_finding(shift):
        baseline, *rest = draw(rng, (1 + others, runs)) + 100 * rng.integers(9, size=runs)
        found = [statistics.paired(costs + shift, baseline, others) for costs in rest]
        return any(one["outcome"] != statistics.UNDECIDED for one in found)

    assert sum(has_a_finding(0) for _ in range(400)) <= 33
    assert has_a_finding(1000)
