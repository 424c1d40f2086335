import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rkice.study.analysis import fits, slopes
from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import contrast, exponential_bend
from tests.paths import FIGURES
from tests.study.analysis.made_up import LENGTHS, assert_covers, cell, power_laws

ONE = ["P-SW-AIC-0.0"]


def fit_all(cells):
    return fits.fit_all(pool(cells))


@settings(max_examples=20)
@given(exponent=st.floats(-1, 5), bend=st.floats(-2, 2), factor=st.floats(0.1, 1000))
def test_the_slope_is_that_of_least_squares(exponent, bend, factor):
    across = np.log(LENGTHS)

    def cost(_, length):
        return factor * length**exponent * np.exp(bend / 2 * np.log(length) ** 2 / np.ptp(across))

    row = fit_all(power_laws(cost, ONE)).iloc[0]
    line = np.polyfit(across, np.log(cost(None, np.array(LENGTHS, float))), 1)
    assert row.evaluations == pytest.approx(line[0], abs=1e-9)


def test_a_bend_does_not_widen_the_interval_but_noise_does():
    def width(cost, noise):
        row = fit_all(power_laws(cost, ONE, noise)).iloc[0]
        return row.evaluations_high - row.evaluations_low

    straight = width(lambda _, n: n**2, 0.1)
    assert width(lambda _, n: np.exp(n / 5), 0.1) == pytest.approx(straight)
    assert width(lambda _, n: n**2, 0.2) == pytest.approx(2 * straight)


def test_one_search_a_point_gives_about_the_interval_from_the_scatter_and_says_so():
    cells = power_laws(lambda _, n: n**2 * (1 + n % 3), ONE, searches=1)
    row, line = fit_all(cells).iloc[0], stats.linregress(np.log(LENGTHS), np.log(cells.evaluations))
    assert stats.t.ppf(0.975, 6) <= (row.evaluations_high - line.slope) / line.stderr < 5
    assert "one search" in row.note


def test_a_point_that_one_search_left_unsolved_enters_no_fit():
    cells = power_laws(lambda _, length: length**2 if length < 50 else 1, ONE)
    cells.loc[cells.index[-1], "solved"] = 0
    row = fit_all(cells).iloc[0]
    assert (row.evaluations, row.lengths) == (pytest.approx(2), "10 15 20 25 30 35 40")


def test_too_few_solved_lengths_give_a_note_and_no_slope():
    cells = power_laws(lambda _, length: length, ONE)
    cells.loc[cells.length > 15, "solved"] = 0
    row = fit_all(cells).iloc[0]
    assert math.isnan(row.evaluations)
    assert row.note == "too few solved lengths (2)"


def test_variants_are_compared_only_over_lengths_that_both_solved():
    def cost(variant, length):
        return 3 * length**2.5 if variant == "a" else length**2 * (1 if length < 50 else 1000)

    cells = power_laws(cost, ["a", "b"])
    cells.loc[(cells.variant == "a") & (cells.length >= 50), "solved"] = 0
    found = contrast(pool(cells), [(["a"], ["b"])])
    assert found.slope.value == pytest.approx(0.5)
    assert found.ratio.value == pytest.approx(3 * (10 * 15 * 20 * 25 * 30 * 35 * 40) ** (0.5 / 7))


@settings(max_examples=15)
@given(rate=st.floats(0.01, 0.5), exponent=st.floats(0.5, 8), lengths=st.sampled_from([4, 5, 8]))
def test_the_bend_is_1_for_any_exponential_and_0_for_any_power_law(rate, exponent, lengths):
    for cost, share in ((lambda _, n: np.exp(rate * n), 1), (lambda _, n: n**exponent, 0)):
        points = pool(power_laws(cost, ONE, lengths=LENGTHS[:lengths]))
        assert exponential_bend(points, ONE, "evaluations").value == pytest.approx(share, abs=1e-9)


def test_searches_that_agree_by_chance_get_their_variants_usual_noise():
    cells = power_laws(lambda _, n: n**2, ONE, noise=0.1, searches=2, lengths=[10, 20, 30, 40])
    cells.loc[cells.length == 30, "evaluations"] = 900
    cells.loc[cells.length == 40, "evaluations"] = 1600 * np.exp([-0.4, 0.4])
    points = pool(cells.iloc[1:])  # and one search at length 10
    usual = (0.02 + 0 + 0.32) / 3
    assert list(points.evaluations_variance) == pytest.approx([usual, usual / 2, usual / 2, 0.16])
    assert list(points.evaluations_freedom) == [3] * 4


def resampled(searches, trials, rng):
    """Draws from each stored variant's own searches at the first lengths. Gives the true slopes."""
    stored = pd.read_csv(FIGURES / "cells.csv").query("problem == 'decomposable'")
    stored = stored[~stored.variant.str.endswith("-0.5")]
    rows, truths = [], []
    variants = [list(own.groupby("length").evaluations) for _, own in stored.groupby("variant")]
    for trial in range(trials):
        own = variants[trial % len(variants)][: len(searches)]
        logs = [np.log(values.to_numpy()) for _, values in own]
        lengths, means = [length for length, _ in own], [values.mean() for values in logs]
        truths.append(np.polyfit(np.log(lengths), means, 1)[0])
        for length, values, count in zip(lengths, logs, searches, strict=True):
            for value in np.exp(rng.choice(values, count)):
                name = f"P-S-AIC-{trial / 10000}"
                rows.append(cell("decomposable", length // 5, length, name, value, 30))
    return pd.DataFrame(rows), np.array(truths)


def test_intervals_cover_the_slope_of_resampled_stored_searches():
    cells, truths = resampled((4, 2, 1), 150, np.random.default_rng(0))
    rows = fit_all(cells)
    assert_covers((rows.evaluations_low < truths) & (truths < rows.evaluations_high), at_least=True)


def test_matches_weigh_by_least_squares():
    short = power_laws(lambda name, n: n ** (2 if name == "a" else 1), "ab", lengths=[1, 2, 4])
    long = power_laws(lambda _, n: n, "cd", lengths=[1, 4, 16])
    points, matches = pool(pd.concat([short, long])), [(["a"], ["b"]), (["c"], ["d"])]
    assert contrast(points, matches).slope.value == pytest.approx(1 / 5)


def test_a_ratio_of_two_points_has_the_freedom_of_their_variants_noise():
    """Eight lengths of 3 searches give each variant 16 degrees of freedom."""
    points = pool(power_laws(lambda name, n: n * (1 + (name == "a")), "ab", noise=0.1))
    half = stats.t.ppf(0.975, 32) * np.sqrt(2 * 0.1**2 / 3)
    found = slopes.ratio(points[points.length == 30])
    assert found == pytest.approx(2 * np.exp([0, -half, half]))


def test_the_lead_is_that_of_the_lowest_slope_on_each_side():
    exponents = {"a": 1.2, "b": 3, "c": 1.5, "d": 2}
    points = pool(power_laws(lambda name, n: n ** exponents[name], exponents))
    lead = slopes.lowest_against_lowest(points, ["a", "b"], ["c", "d"])
    assert lead.value == pytest.approx(-0.3)
    assert lead == pytest.approx(contrast(points, [(["a"], ["c"])]).slope)
