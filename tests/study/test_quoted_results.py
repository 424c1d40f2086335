"""The README and the article quote the numbers that the workflow computed, in whatever words."""

import re
from collections import Counter

import pandas as pd
import yaml

from rkice.core.runs import AT_LIMIT
from rkice.study.analysis.agreement import searches_apart
from rkice.study.pipeline.studies import BY_DATA
from rkice.study.pipeline.summary import closing
from rkice.study.report.pages import at_least
from rkice.study.sensitivity import minimal_sizes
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
        f"{family.rstrip('†')}-{rate}": entry
        for family, *entries in rows_of(README, r"\w+-\w+-[AB]IC†?")
        if len(entries) == 3
        for rate, entry in zip(("0.0", "0.1", "0.5"), entries, strict=True)
    }
    assert quoted == {
        fit.Index: f"{fit.evaluations:.2f} ({fit.evaluations_longer:.2f})"
        + (r" \*" if fit.evaluations_no_power_law else "")
        for fit in fits.itertuples()
    }
    halves = (fits.evaluations_high - fits.evaluations_low) / 2
    widest = halves.groupby(fits.index.str.endswith("-0.5")).max()
    assert_quoted(README, "Fig. 1", *widest.map("±{:.2f}".format))
    best, steep = fits.loc["P-SW-AIC-0.1"], fits.loc["P-SW-AIC-0.5"]
    assert_quoted(
        README, "rkice", f"power {best.evaluations:.1f}", f"is {best.evaluations_longer:.1f}"
    )
    rises = [f"from {fit.evaluations:.2f} to {fit.evaluations_longer:.2f}" for fit in (best, steep)]
    assert_quoted(ARTICLE, "Fig. 1", *rises, f"factor of {steep.evaluations_miss:.1f}")


def test_the_readmes_fig2_is_the_generated_table():
    def table(page):
        return [row for row in rows_of(page, r"(\w+-\w+-[AB]IC)?") if len(row) == 10]

    assert table(README) == table((FIGURES / "fig2_beside.md").read_text())
    assert len(table(README)) == 18


def test_the_readme_shows_the_closing_lines():
    (shown,) = re.findall(r"```text\n(.*?)```", README, re.DOTALL)
    said = closing(FIGURES, [BY_DATA["runs"]], []).replace(f"{ROOT}/", "")
    lines = [line for line in shown.splitlines() if not line.startswith(("runs.csv", "  …"))]
    assert set(lines) <= set(said.splitlines())
    assert f"all {len(read('data/runs.csv'))} fresh rows" in shown


def test_the_verdicts():
    claims = read("claims.csv")
    tested = Counter(claims.outcome[claims.outcome != "Not tested"])
    assert Counter(row[1] for row in rows_of(README, r".*\.") if row[1] in tested) == tested
    counts = (
        f"the {tested.total()} claims",
        f"{tested['Reproduced']} are reproduced",
        f"{tested['Partly']} hold in part",
        f"{tested['Inconclusive']} are inconclusive",
    )
    for page, heading in ((README, "rkice"), (ARTICLE, "Outcome")):
        assert_quoted(page, heading, *counts)
    numbers = claims.claim.str.partition(".")[0].groupby(claims.outcome).agg(", ".join).to_dict()
    assert {row[0]: row[-1] for row in rows_of(ARTICLE, "|".join(numbers))} == numbers


def test_the_effects():
    def percent(ratio):
        return f"{abs(float(ratio) - 1):.0%}"

    assert_quoted(
        README,
        "claims",
        *(effects(claim)[0] for claim in (2, 4, 6)),
        f"adds {percent(effects(7)[1])}",
        f"{float(effects('10a')[0]):.0f} times",
        f"cost {percent(effects(9)[0])}",
        f"saves {percent(effects(5)[1])}",
    )
    (probe,) = read("cells.csv").query("probe == 1").itertuples()
    wrong = probe.runs - probe.solved_runs - probe.runs_at_generation_limit
    solved = read("long/cells.csv").query("variant == 'N-S-BIC-0.5' and solved == 1").length.max()
    lead, lag = effects(3)
    assert_quoted(README, "claims", f"up to {solved}")
    assert_quoted(
        ARTICLE, "claims", f"{lead} below", f"{lag} above", f"{wrong} of {probe.runs} runs"
    )


def test_the_agreement_with_fig2():
    whole = read("fig2_pooled.csv").iloc[-1]
    same = f"{whole.same_outcome} of {whole.cells}"
    differences = f"{whole.median_difference:.1%}", f"up to {whole.chance_difference:.1%}"
    assert_quoted(README, "Fig. 2", same, *differences)
    sizes = f"solve {whole.both_solved} cells, and {whole.within_factor_2} of those"
    pairs = "{} of {} pairs".format(*searches_apart(read("cells.csv")))
    lower = f"{whole.ours_lower} of {whole.comparable}"
    assert_quoted(ARTICLE, "Fig. 2", same, sizes, pairs, lower, *differences)
    later = f"{whole.median_difference_one_more_generation:.1%}"
    assert_quoted(ARTICLE, "authors", f"{whole.matched_same_outcome} of {whole.cells}", later)


def test_the_sizes_under_the_authors_habits():
    pooled = minimal_sizes.pool(read("sensitivity_sizes.csv")).sort_values(["demand", "reading"])
    quoted = {cells: entries for cells, *entries in rows_of(ARTICLE, r"\d blocks, .*")}
    assert quoted == {
        f"{blocks} blocks, p {'>' if rescaled else '='} 0": [
            at_least(f"{row.factor:.2f}", row.unsolved) for row in rows.itertuples()
        ]
        for (blocks, rescaled), rows in pooled.groupby(["blocks", "rescaled"])
    }


def test_the_success_rates_that_test_the_causes():
    curves = read("why.csv").query("question != 'supply'")
    large = curves.groupby(["question", "arm"]).tail(2).groupby("arm").success.mean()
    arms = ["PDT-SWT-BIC-0.1", "PDT-SWT-BIC-0.1, ξ = 0.03", "P-SW-AIC-0.0", "P-SW-BIC-0.0"]
    assert_quoted(README, "claims", *(f"{large[arm]:.0%}" for arm in arms))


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


def test_the_leads_of_what_beats_ice():
    (row,) = read("rivals.csv").query("stored_as == 'mirror-climber' and length == 50").itertuples()
    (joins,) = read("beyond/overlap.csv").query("variant == 'B-J-AIC-0.0' and blocks == 6").ratio
    assert_quoted(README, "Beyond", f"{row.ratio:.2f}", f"{joins:.3f}")
