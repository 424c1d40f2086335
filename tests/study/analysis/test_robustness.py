import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.study.analysis import robustness
from rkice.study.analysis.claims import CONTRADICTED, INCONCLUSIVE, SUPPORTED, TESTS, Evidence
from rkice.study.analysis.robustness import ANALYSES, PLANNED, Runs, answer, rests_on_n
from tests.study.analysis.made_up import VARIANTS, power_laws, successes

BY_NAME = {analysis.name: analysis for analysis in ANALYSES}
HEAVY = [name for name in VARIANTS if name.endswith("-0.5")]
LIGHT = [name for name in VARIANTS if name not in HEAVY]


def found(claim, analysis, cells, long=(), default=()):
    assert claim in BY_NAME[analysis].claims
    return TESTS[claim](BY_NAME[analysis].evidence(Runs(Evidence.of(cells), long, default)))


def stored(cells, folder):
    cells.to_csv(folder / "cells.csv")
    return [folder / "cells.csv"]


def rows(planned, others):
    names = [one.name for one in ANALYSES[: len(others) + 1]]
    choices = [BY_NAME[name].choice for name in names]
    return pd.DataFrame({"analysis": names, "choice": choices, "verdict": [planned, *others]})


@given(st.lists(st.sampled_from([SUPPORTED, INCONCLUSIVE, ""]), max_size=10))
def test_one_dissent_outweighs_any_number_of_agreements(others):
    assert answer(rows(SUPPORTED, others)) == ("holds", ())
    assert answer(rows(SUPPORTED, [CONTRADICTED, *others])) == ("depends", ["cost measure"])


@pytest.mark.parametrize(
    ("planned", "other", "word"),
    [
        (CONTRADICTED, INCONCLUSIVE, "fails"),
        (CONTRADICTED, SUPPORTED, "depends"),
        (INCONCLUSIVE, SUPPORTED, "depends"),
        (INCONCLUSIVE, INCONCLUSIVE, "undecided"),
    ],
)
def test_the_answer_when_the_planned_test_does_not_support(planned, other, word):
    assert answer(rows(planned, [other])).word == word


@pytest.mark.parametrize(
    ("analysis", "column"),
    [
        ("counted to the optimum", "evaluations_to_optimum"),
        ("in population size", "population"),
        ("in running time", "seconds"),
    ],
)
def test_each_cost_measure_reads_its_own_column(analysis, column):
    cells = power_laws(lambda _, n: n**2)
    cells.loc[cells.variant.str.startswith("PDT"), column] *= 1.5
    assert found("9", analysis, cells).estimates["ratio"].value == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("analysis", "light", "heavy"),
    [
        ("without the shortest length", [20, 30, 50], [20, 30]),
        ("without each rate's longest length", [10, 20, 30], [10, 20]),
        ("over the lengths that all rates share", [10, 20, 30], [10, 20, 30]),
    ],
)
def test_each_range_keeps_the_lengths_that_it_names(analysis, light, heavy):
    cells = power_laws(lambda _, n: n, lengths=[10, 20, 30, 50])
    cells = cells[cells.variant.isin(LIGHT) | (cells.length <= 30)]
    points = BY_NAME[analysis].evidence(Runs(Evidence.of(cells), [], [])).points
    lengths = points.groupby("variant").length.agg(list)
    assert (lengths[LIGHT[0]], lengths[HEAVY[0]]) == (light, heavy)


def test_longer_problems_do_not_thin_out_the_rate_that_has_none(tmp_path):
    def cost(name, length):
        return length ** (3 if name.startswith("PDT") and name in HEAVY else 2)

    cells = pd.concat([power_laws(cost, LIGHT), power_laws(cost, HEAVY, lengths=[15, 20, 35])])
    long = stored(power_laws(cost, LIGHT, lengths=[200]), tmp_path)
    names = PLANNED, robustness.WITH_LONG, "with the rates weighted equally", "at p = 0.5"
    planned, *others = (found("9", name, cells, long).estimates["slope"].value for name in names)
    heavy, light = (len(n) * np.log(n).var() for n in ([15, 20, 35], cells.length.unique()))
    assert planned == pytest.approx(heavy / (heavy + 2 * light))
    assert others == pytest.approx([planned, 1 / 3, 1])


def test_a_verdict_rests_on_n_only_if_it_changes_without_it(tmp_path):
    """Only N's slope rises from p = 0 to 0.1, and nothing solves the overlapping problem."""

    def cost(name, length):
        return (length / 30) ** (4 if name in HEAVY else 2 + (name == "N-S-BIC-0.1"))

    cells = pd.concat([power_laws(cost), successes(0).query("in_fig2 == 1")])
    robustness.write(*stored(cells, tmp_path), [], [], tmp_path / "all.csv")
    claims = robustness.read(tmp_path / "all.csv").groupby("claim")
    assert {number for number, own in claims if rests_on_n(own)} == {"2", "6", "8"}


def test_the_default_reading_is_judged_on_its_own_runs(tmp_path):
    cells, default = successes(30).assign(reading="late-stop"), stored(successes(0), tmp_path)
    names = PLANNED, "under the default reading"
    verdicts = [found("11a", name, cells, default=default).verdict for name in names]
    assert verdicts == [SUPPORTED, CONTRADICTED]
