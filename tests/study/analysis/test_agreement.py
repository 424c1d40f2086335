from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rkice.study.analysis import agreement
from rkice.study.analysis.frames import median_searches
from rkice.study.analysis.inference import averaged_runs, implied
from rkice.study.analysis.summaries import summarise
from rkice.study.data.published import Published, read_published
from rkice.study.experiment.sizing import Cell, measure
from tests.paths import PUBLISHED
from tests.study.analysis.made_up import cell, runs


@pytest.mark.parametrize(
    ("generations", "fits"), [(12.3, (1, 1)), (12 + 1 / 30, (1, 0)), (12.01, (0, 0))]
)
def test_inference_recovers_the_generations_and_their_denominator(generations, fits):
    row = implied(Published("P-SW-AIC-0.1", 3, 2000, 3, int(2000 + generations * 1401)))
    assert row["generations"] == pytest.approx(generations, abs=0.001)
    assert (row["fits_30_runs"], row["fits_10_runs"]) == fits


def test_only_the_families_that_show_thirtieths_are_taken_to_have_30_runs():
    counts = averaged_runs(read_published(PUBLISHED))
    assert {row.variant[:-4] for row, runs in counts.items() if runs == 30} == {
        "N-S-BIC",
        "P-SW-AIC",
    }


def test_two_published_cells_fit_their_n_with_no_number_of_runs():
    apart = [row for row in read_published(PUBLISHED) if not implied(row)["comparable"]]
    assert [(row.variant, row.blocks) for row in apart] == [
        ("P-SW-BIC-0.0", 6),
        ("P-SWT-BIC-0.0", 6),
    ]


@settings(max_examples=30)
@given(st.lists(st.sampled_from([1000, 5000, 100000, np.inf]), min_size=1, max_size=6))
def test_a_cell_shows_its_median_search_or_its_first_unsolved_one(sizes):
    """Infinity stands for an unsolved search."""
    searches = pd.DataFrame(
        cell("overlapping", 3, 10, "P-SW-AIC-0.1", min(n, 100000), 30 - (n == np.inf), search)
        for search, n in enumerate(sizes)
    )
    (row,) = median_searches(searches).itertuples()
    median = sorted(sizes)[len(sizes) // 2]
    assert (sizes[row.search], row.solved) == (median, median < np.inf)
    assert row.solved or row.search == sizes.index(np.inf)
    assert (row.searches, row.population_min) == (len(sizes), min(*sizes, 100000))


def comparison(factor, rng, cells=18):
    """Their mean is that of 10 runs like ours, times the factor."""
    rows = []
    for _ in range(cells):
        theirs, ours = (8 + rng.poisson(5, size) for size in (10, 30))
        row = Published("P-SW-AIC-0.1", 3, 1000, 3, round(factor * (1000 + 700 * theirs.mean())))
        rows.append(agreement.compare(row, 10, "default", runs(ours)))
    sizes = {"minimal_population": 1000, "matched_population": 1000}
    return pd.DataFrame(rows).assign(comparable=1, minimal_solved=1, matched_solved=1, **sizes)


def test_a_difference_is_seldom_more_than_chance_unless_the_programs_differ():
    rng = np.random.default_rng(0)

    def beyond_chance(factor):
        row = agreement.pool(comparison(factor, rng)).iloc[-1]
        return row.median_difference > row.chance_difference

    assert sum(beyond_chance(1) for _ in range(30)) <= 5  # 1.5 expected, and over 5 once in 300
    assert all(beyond_chance(1.12) for _ in range(5))


def test_sizes_count_where_both_solve_and_misprints_enter_no_median():
    table = comparison(1, np.random.default_rng(0), 5).assign(
        published_subs=[3, 3, 3, 2.9, 2.9],
        minimal_solved=[1, 1, 0, 0, 1],
        minimal_population=[2000, 490, 1000, 1000, 1000],
        ratio=[0.9, 1.2, 0.7, 9, 9],
        comparable=[1, 1, 1, 0, 0],
    )
    row = agreement.pool(table).iloc[-1]
    assert (row.same_outcome, row.both_solved, row.within_factor_2, row.ours_lower) == (3, 2, 1, 2)
    assert row.median_difference == pytest.approx(0.2)


def test_one_more_generation_removes_a_difference_of_one_generation():
    row = Published("P-SW-AIC-0.1", 3, 1000, 3, 1000 + 700 * 11)
    found = agreement.compare(row, 30, "default", runs([10] * 30))
    assert found["ratio"] == pytest.approx(8000 / 8700)
    assert found["ratio_one_more_generation"] == pytest.approx(1)


@settings(max_examples=30)
@given(st.lists(st.integers(0, 30), min_size=5, max_size=5))
def test_the_count_of_10_runs_is_what_a_search_with_10_runs_finds(first_failures):
    """At each of five sizes, the run of this number is the first to fail."""
    failing = dict(zip((100, 120, 140, 160, 190), first_failures, strict=True))

    def source(setup, numbers, _):
        return runs([10] * len(numbers), [failing[setup.population]])

    full = Cell("overlapping", 3, "PDT-SW-BIC-0.1", 30, 0, 10, "default", 100, 190)
    (row,) = summarise({full: measure(full, source)}).itertuples()
    (brief,) = measure(replace(full, runs=10), source)
    assert (row.population_10_runs, row.solved_10_runs) == (brief.reported["minimal"], brief.solved)
