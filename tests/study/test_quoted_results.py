"""The README and the article quote the numbers that the workflow computed, in whatever words."""

import re
from collections import Counter

import pandas as pd
import pytest
import yaml

from rkice.core.runs import AT_LIMIT
from tests.paths import FIGURES, ROOT
from tests.quoting import assert_quoted

README, ARTICLE = ((ROOT / name).read_text() for name in ("README.md", "docs/replication.md"))
NUMBER = r"\d+(?:\.\d+)?"


def read(name):
    return pd.read_csv(FIGURES / name)


def rows_of(page, first_cells):
    rows = re.findall(r"^\|(.*)\|$", page, re.MULTILINE)
    cells = ([cell.strip() for cell in row.split("|")] for row in rows)
    return [row for row in cells if re.fullmatch(first_cells, row[0])]


def effects(claim):
    """The value of each of its parts, without its sign."""
    claims = read("claims.csv")
    (evidence,) = claims[claims.claim.str.startswith(f"{claim}. ")].evidence
    return re.findall(rf"({NUMBER}) \[", evidence)


def test_the_table_of_slopes():
    fits = read("fig1_coefficients.csv").set_index("variant")
    quoted = {
        f"{family.rstrip('†')}-{rate}": slope
        for family, *slopes in rows_of(README, r"\w+-\w+-[AB]IC†?")
        for rate, slope in zip(("0.0", "0.1", "0.5"), slopes, strict=True)
    }
    assert quoted == fits.evaluations.map("{:.2f}".format).to_dict()
    halves = (fits.evaluations_high - fits.evaluations_low) / 2
    widest = halves.groupby(fits.index.str.endswith("-0.5")).max()
    assert_quoted(README, "Fig. 1", *widest.map("{:.2f}".format))
    assert_quoted(ARTICLE, "Fig. 1", *effects(1))


def test_the_verdicts():
    claims = read("claims.csv")
    tested = Counter(claims.outcome[claims.outcome != "Not tested"])
    assert Counter(row[1] for row in rows_of(README, r".*\.") if row[1] in tested) == tested
    for page, heading in ((README, "rkice"), (ARTICLE, "Outcome")):
        assert_quoted(page, heading, tested.total(), *tested.values())
    numbers = claims.claim.str.partition(".")[0].groupby(claims.outcome).agg(", ".join).to_dict()
    assert {row[0]: row[-1] for row in rows_of(ARTICLE, "|".join(numbers))} == numbers


def test_the_effects():
    sizes = [effects(claim)[0] for claim in (2, 4, 6)] + [round(float(effects("10a")[0]))]
    ratios = effects(5)[1], effects(7)[1], effects(9)[0]
    percents = [round(100 * abs(float(ratio) - 1)) for ratio in ratios]
    assert_quoted(README, "claims", *sizes, *percents)
    (probe,) = read("cells.csv").query("probe == 1").itertuples()
    wrong = probe.runs - probe.solved_runs - probe.runs_at_generation_limit
    assert f"{wrong} of {probe.runs}" in ARTICLE
    assert_quoted(ARTICLE, "claims", *effects(3))


@pytest.mark.parametrize(("page", "digits"), [(README, 0), (ARTICLE, 1)], ids=["README", "article"])
def test_the_agreement_with_fig2(page, digits):
    whole = read("fig2_pooled.csv").iloc[-1]
    shares = whole.median_difference_one_more_generation, whole.chance_difference
    percents = [f"{100 * whole.median_difference:.{digits}f}", *(f"{100 * s:.1f}" for s in shares)]
    assert_quoted(
        page, "Fig. 2", whole.cells, whole.same_outcome, whole.matched_same_outcome, *percents
    )


def test_the_success_rates_that_test_the_causes():
    curves = read("why.csv").query("question != 'supply'")
    large = curves.groupby(["question", "arm"]).tail(2).groupby("arm").success.mean()
    arms = ["PDT-SWT-BIC-0.1", "PDT-SWT-BIC-0.1, ξ = 0.03", "P-SW-AIC-0.0", "P-SW-BIC-0.0"]
    arms += ["P-SWT-AIC-0.0", "P-SW-AIC-0.0, at most 5 keys"]
    assert_quoted(README, "Why", *(f"{100 * large[arm]:.0f}" for arm in arms))


def test_the_runs_at_the_limit_on_generations():
    runs = read("data/runs.csv").query("max_generations == 1000")
    assert_quoted(ARTICLE, "Limits", (runs.stop_reason == AT_LIMIT).sum())


def test_the_stored_runs_have_the_literal_reading_and_the_fitted_one_is_what_the_rule_chose():
    named = yaml.safe_load((ROOT / "config/fitted.yaml").read_text())["reading"]
    chosen = read("sensitivity_scores.csv").query("chosen == 1")
    assert set(chosen[chosen.models == "N"].reading) == {named}
    (shared,) = set(chosen[chosen.models != "N"].reading)
    assert set(shared.split("+")) <= set(named.split("+"))
    assert set(read("cells.csv").reading) == set(read("long/cells.csv").reading) == {"default"}


def test_the_lead_of_the_local_search():
    (row,) = read("rivals.csv").query("stored_as == 'mirror-climber' and length == 50").itertuples()
    assert_quoted(README, "beat", f"{row.ratio:.2f}")
