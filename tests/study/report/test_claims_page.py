import re

import pandas as pd
import pytest

from rkice.study.analysis import robustness
from rkice.study.analysis.claims import TESTS
from rkice.study.data.published import read_published
from rkice.study.report import claims_page
from rkice.study.report import robustness as picture
from rkice.study.report.claims_wording import WORDING
from tests.paths import PUBLISHED
from tests.study.analysis.made_up import cell, power_laws


def breaking_down(name, length):
    """N has the highest slope. P-SW-AIC has the lowest up to length 50, and breaks down at 100."""
    if "P-SW-AIC" in name:
        return length ** (1.5 if length <= 50 else 2.5)
    return length ** (4 if name.startswith("N") else 2)


CELLS = power_laws(breaking_down, lengths=[10, 20, 30, 50])
LONG = power_laws(breaking_down, lengths=[100]).query("variant != 'N-S-BIC-0.5'")
PAST = pd.DataFrame(
    cell("decomposable", n // 5, n, "N-S-BIC-0.5", 1e5, runs) for n, runs in ((60, 30), (70, 3))
).assign(min_population=100000, population=100000, max_generations=300)
PAST.loc[1, "runs_at_generation_limit"] = 5
POOLED = pd.DataFrame(
    [
        ("N", "as inferred", "all", 6, 5),
        ("N", "as inferred", "3", 3, 3),
        ("P and PDT", "as inferred", "all", 28, 24),
        ("N", "30", "all", 6, 5),
        ("P and PDT", "30", "all", 28, 20),
    ],
    columns=["models", "published_runs", "blocks", "cells", "inside"],
).assign(vaguely_inside=lambda table: 2 * (table.models == "N"))


def written(folder, cells, long):
    files = [folder / name for name in ("cells", "long", "pooled")]
    for table, file in zip((cells, long, POOLED), files, strict=True):
        table.to_csv(file)
    analyses, csv, page = folder / "robustness.csv", folder / "claims.csv", folder / "claims.md"
    robustness.write(files[0], [files[1]], [], analyses)
    claims_page.write(files[0], files[2], analyses, [files[1]], csv, page)
    table = pd.read_csv(csv)
    return page.read_text(), table.set_index(table.claim.str.partition(".")[0])


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    return written(tmp_path_factory.mktemp("page"), CELLS, pd.concat([LONG, PAST]))


def test_the_opening_answers_each_claim_once_and_a_section_follows_for_each(judged):
    opening = judged[0].partition("\n## ")[0]
    answers = "".join(re.findall(r"^- .*", opening, re.MULTILINE))
    assert [answers.count(f" {words.label}") for words in WORDING.values()] == [1] * len(TESTS)
    assert re.findall(r"^## (\w+)\. ", judged[0], re.MULTILINE) == list(TESTS)
    assert re.search(r"replicates in part: its main claim, .*\), holds\. ", opening)
    assert "[" not in opening


def test_the_count_of_agreeing_cells_is_given_under_both_assumptions(judged):
    assert re.search("Of 34 .* 25 lie .* stated 30 runs, and 29 if some averaged 10", judged[0])
    assert "2 of those ranges are too wide to mean much" in judged[0]


def test_a_verdict_that_longer_problems_overturn_stays_and_its_answer_depends(judged):
    row = judged[1].loc["3"]
    assert list(row[["verdict", "verdict_with_long"]]) == ["supported", "contradicted"]
    assert (row.answer, row.depends_on) == ("depends", "lengths")
    assert "scale best (holds overall, fails with the long lengths)" in judged[0]


def test_the_page_says_where_n_stops_being_solved(judged):
    assert (
        "(it succeeds up to length 60, and at 70 in 3 of 30 runs within 300 generations)"
        in judged[0]
    )
    assert "l = 70: 3 of 30 runs succeed at n = 100000" in judged[0]
    assert judged[1].answer["8"] == "depends"


def test_runs_that_are_absent_or_unlike_are_left_out_with_the_reason(tmp_path):
    page, table = written(tmp_path, CELLS, LONG.assign(runs=2))
    assert "the runs of `long` have other settings (`runs` is 30 here and 2 there)" in page
    assert "there are no runs of `default_reading`" in page
    assert table.answer["3"] == "holds"


def test_another_experiment_gets_a_reason_and_no_verdict(tmp_path):
    page, table = written(tmp_path, CELLS.assign(tau=0.5), LONG.assign(tau=0.5))
    analyses = robustness.read(tmp_path / "robustness.csv")
    assert (set(table.verdict), set(analyses.verdict)) == ({"not judged"}, {""})
    (drawn,) = picture.plot(analyses).texts
    assert all("`tau` is 0.5" in text for text in (page, drawn.get_text()))
    assert "Holds" not in page


def test_the_papers_table_does_solve_3_blocks_without_rescaling():
    """The page says so beside claim 10a."""
    rows = [row for row in read_published(PUBLISHED) if row.variant.endswith("-0.0")]
    assert {row.blocks for row in rows if row.subs == row.blocks} == {3}
