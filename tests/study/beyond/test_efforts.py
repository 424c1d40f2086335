"""The analyses of the adaptive, overlap and hierarchy studies, on made-up searches."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t, ttest_ind

from rkice.study.beyond import efforts, efforts_page
from rkice.study.beyond.adaptive import ratios as adaptive
from rkice.study.beyond.hierarchy import page as hierarchy_page
from rkice.study.beyond.hierarchy.verdict import ALL_PAIRS, judge
from rkice.study.beyond.overlap import page as overlap_page
from rkice.study.beyond.overlap.ratios import compare

P, PDT, B = "P-SW-AIC-0.0", "PDT-SW-AIC-0.0", "B-J-AIC-0.0"
LOW, HIGH = [100, 110, 120], [400, 440, 480]


def searches(evaluations, unsolved=(), blocks=9):
    """The first search of an unsolved variant fails, in all runs if it has no evaluations."""
    return pd.DataFrame(
        {
            "problem": "hierarchical",
            "blocks": blocks,
            "length": 4 * blocks,
            "variant": variant,
            "population": 1000,
            "runs": 30,
            "solved_runs": 0 if math.isnan(value) else 30 - fails,
            "solved": int(not fails),
            "subs": blocks,
            "evaluations_to_optimum": value,
            "seconds": 1.0,
            "runs_at_generation_limit": 0,
        }
        for variant, values in evaluations.items()
        for search, value in enumerate(values)
        for fails in [variant in unsolved and search == 0]
    )


def table(*arguments, **options):
    return efforts.tabulate(searches(*arguments, **options))


def test_the_ratio_of_two_equally_noisy_variants_has_the_interval_of_the_t_test():
    ours, theirs = [90, 120, 140], [630, 840, 980]
    row = compare(table({B: ours, P: theirs})).iloc[0]
    expected = np.exp(ttest_ind(np.log(ours), np.log(theirs)).confidence_interval())
    assert [row.ratio_low, row.ratio_high] == pytest.approx(expected)


def test_the_interval_over_several_pairs_is_that_of_a_least_squares_contrast():
    found = {PDT: LOW, P: HIGH, "PDT-SW-AIC-0.1": HIGH, "P-SW-AIC-0.1": [900], B: LOW}
    data, rows = searches(found), table(found)
    design = np.array([data.variant == name for name in found], float).T
    levels, (residual,), *_ = np.linalg.lstsq(design, np.log(data.evaluations_to_optimum))
    contrast, freedom = np.array([0.5, -0.5, 0.5, -0.5, 0]), len(data) - len(found)
    variance = residual / freedom * contrast @ np.linalg.inv(design.T @ design) @ contrast
    expected = np.exp(t.interval(0.95, freedom, contrast @ levels, math.sqrt(variance)))
    assert efforts.ratio(rows.loc[[0, 2]], rows.loc[[1, 3]])[1:] == pytest.approx(expected)


def test_a_noisy_variant_keeps_its_own_spread_and_a_steady_one_gets_the_usual():
    rows = table({P: np.exp([4, 5, 6]), PDT: [100, 100, 100]})
    assert rows.spread.tolist() == pytest.approx([1, math.sqrt(0.5)])


def test_success_counts_searches_and_an_unsolved_variant_only_the_runs_at_its_largest_size():
    found = searches({P: LOW, PDT: HIGH}, unsolved=[PDT])
    rows = efforts.tabulate(found.assign(population=[10, 10, 10, 1000, 1000, 500]))
    assert rows.success.tolist() == pytest.approx([1, 2 / 3])
    assert rows.success_low[0] == pytest.approx(0.025 ** (1 / 3))
    assert efforts_page.successes(rows.iloc[1]) == "59 of 60 runs succeed at n = 1000"


def test_the_interval_of_a_bound_is_open_at_one_end():
    upper, lower = (judge(table({PDT: LOW, P: HIGH}, [name])).iloc[0] for name in (P, PDT))
    assert upper.ratio_low == 0 < upper.ratio < upper.ratio_high < 1
    assert 0 < lower.ratio_low < lower.ratio < lower.ratio_high == math.inf


def test_the_best_marginal_product_is_one_that_solves():
    rows = compare(table({B: [10], PDT: [20], P: [40], "P-S-AIC-0.5": [80]}, unsolved=[PDT]))
    assert rows.ratio.tolist() == pytest.approx([0.25, math.nan, 1, 2], nan_ok=True)


def test_adaptive_is_held_against_the_best_fixed_rate_that_always_solved():
    rates = {"0.0": [1, 1], "0.1": [100, 400], "0.5": [900, 900], "adaptive": [100, 100]}
    found = searches({f"P-SW-AIC-{rate}": rates[rate] for rate in rates}, unsolved=[P])
    found = found.assign(evaluations=found.evaluations_to_optimum, evaluations_to_optimum=1)
    rows = adaptive.compare(efforts.tabulate(found, efforts.TO_CONVERGENCE))
    assert rows.ratio.tolist() == pytest.approx([math.nan, 1, 4.5, 0.5], nan_ok=True)


def test_an_unsolved_variant_has_a_lower_bound_and_adds_nothing_to_the_noise():
    rows = table({P: LOW, PDT: [math.nan, 10**5]}, unsolved=[PDT])
    assert rows.evaluations[1] == pytest.approx(10**4)
    assert math.isnan(rows.evaluations_low[1])
    assert (rows.spread[0], rows.freedom[0]) == pytest.approx((np.log(LOW).std(ddof=1), 2))


@pytest.mark.parametrize(
    ("default", "frequency", "unsolved", "verdict"),
    [
        (LOW, HIGH, [], "supported"),
        (HIGH, LOW, [], "contradicted"),
        (LOW, [90, 130, 150], [], "undecided"),
        ([100], [400], [], "undecided"),
        (LOW, HIGH, [P], "supported"),
        (LOW, HIGH, [PDT], "undecided"),
        (HIGH, LOW, [P], "undecided"),
        (HIGH, LOW, [PDT], "contradicted"),
        (LOW, HIGH, [P, PDT], "undecided"),
    ],
)
def test_the_verdict_follows_the_interval(default, frequency, unsolved, verdict):
    pairs = judge(table({PDT: default, P: frequency}, unsolved))
    assert set(pairs.verdict) == {verdict}
    assert f"**{verdict}**" in hierarchy_page.headline(pairs)


def test_the_verdict_is_that_of_the_largest_size_that_is_solved():
    sizes = [
        searches({PDT: LOW, P: HIGH}, [P, PDT], blocks=15),
        searches({PDT: HIGH, P: LOW}, blocks=12),
        searches({PDT: LOW, P: HIGH}, blocks=9),
    ]
    pairs = judge(efforts.tabulate(pd.concat(sizes, ignore_index=True)))
    assert pairs.blocks[pairs.pair == ALL_PAIRS].tolist() == [9, 12]
    assert "**contradicted**: on 12 blocks" in hierarchy_page.headline(pairs)


def test_pages_are_made_when_nothing_is_solved_or_paired(tmp_path):
    rows = table({B: [math.nan]}, unsolved=[B])
    page, pictures = tmp_path / "page.md", [tmp_path / "plot.png"]
    overlap_page.show(compare(rows), page, pictures)
    assert "0 of 30 runs succeed at n = 1000" in page.read_text()
    hierarchy_page.show(rows, judge(rows), page, pictures)
    assert "**undecided**" in page.read_text()
