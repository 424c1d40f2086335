from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rkice.core.runs import Run
from rkice.study.analysis import agreement
from rkice.study.analysis.agreement import compare
from rkice.study.analysis.inference import averaged_runs, implied
from rkice.study.analysis.prediction import chance_that_all_succeed, z_of_count
from rkice.study.analysis.published_sizes import weigh
from rkice.study.data.published import Published, read_published
from rkice.study.experiment.sizing import Cell, Measurement
from tests.paths import PUBLISHED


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
    assert [implied(row)["other_population"] for row in apart] == [90000, 80000]


def runs(generations, failing=()):
    template = Run("overlapping", 3, "P-SW-AIC-0.1", 1000, 0, 0, 1, 3, 0, 1, 1, "", 1, 0, 0, "")
    return [
        replace(template, generations=count, solved=int(n not in failing), subs=3 - (n in failing))
        for n, count in enumerate(generations)
    ]


CELL = Cell("overlapping", 3, "P-SW-AIC-0.1", 30, 0, 1000, "default", 100, 2000, 1900)


@pytest.mark.parametrize(
    ("their_runs", "theirs", "inside"), [(30, 11.5, 1), (30, 11.6, 0), (10, 11.7, 1), (10, 11.8, 0)]
)
def test_a_cell_agrees_inside_the_noise_of_both_means(their_runs, theirs, inside):
    """We have 11 ± 1.017, so the intervals reach 0.537 and 0.760 generations."""
    row = Published(CELL.variant, 3, 1000, 3, int(1000 + theirs * 701))
    found = compare(row, their_runs, CELL, Measurement({1000: runs([10, 12] * 15)}, {}))
    assert (found["agrees"], found["offset"]) == (inside, pytest.approx(theirs - 11, abs=0.002))


def test_prediction_runs_narrow_the_interval_and_failures_are_a_surprise():
    row = Published(CELL.variant, 3, 1000, 3, int(1000 + 11.5 * 701))
    ours = Measurement({1000: runs([10, 12] * 15)}, {}, predicting=runs([10, 12] * 45, range(12)))
    found = compare(row, 30, CELL, ours)
    assert (found["runs"], found["agrees"]) == (120, 0)
    assert found["surprise"] == pytest.approx(-2 * np.log(chance_that_all_succeed(108, 120, 30)))


@pytest.mark.parametrize(("longest", "vague"), [(30, 0), (3000, 1)])
def test_a_few_very_long_runs_make_an_interval_vague_but_never_negative(longest, vague):
    row = Published(CELL.variant, 3, 1000, 3, 1000 + 10 * 701)
    found = compare(row, 30, CELL, Measurement({1000: runs([10] * 28 + [longest] * 2)}, {}))
    assert (found["agrees"], found["vague"]) == (1, vague)
    assert (found["predicted_evaluations_low"] == 1000) == vague


def test_a_mean_of_subs_shows_the_least_spread_of_the_published_runs():
    """9 failures in 30 have a variance of 0.21, though all our runs are alike."""
    z = z_of_count([3] * 100, 2.7, 30)
    assert z == pytest.approx(-0.3 / np.sqrt(0.21 / 30 + 0.01 / 100))


def test_a_cell_that_does_not_fit_its_n_is_listed_and_not_counted(tmp_path, monkeypatch):
    ours = [Measurement({100000: runs([9] * 30)}, {"minimal": 100000, "published": 100000})]
    cell = replace(CELL, blocks=6, min_population=100000, published_population=100000)
    measured = {replace(cell, variant=f"P-SW-{metric}-0.0"): ours for metric in ("AIC", "BIC")}
    monkeypatch.setattr(agreement, "load_measurements", lambda _: measured)
    agreement.write(None, PUBLISHED, tmp_path / "cells.csv", tmp_path / "pooled.csv")
    assert pd.read_csv(tmp_path / "cells.csv").comparable.tolist() == [1, 0]
    assert set(pd.read_csv(tmp_path / "pooled.csv").cells) == {1}


def test_a_search_with_10_runs_ends_where_the_first_10_succeed(tmp_path, monkeypatch):
    tried = {
        100: runs([9] * 10, [9]),
        120: runs([9] * 11, [10]),
        140: runs([9] * 30),
        1900: runs([9] * 30, [0, 1]),
    }
    measured = {CELL: [Measurement(tried, {"minimal": 140, "published": 1900})]}
    monkeypatch.setattr(agreement, "load_measurements", lambda _: measured)
    agreement.write(None, PUBLISHED, tmp_path / "cells.csv", tmp_path / "pooled.csv")
    (row,) = pd.read_csv(tmp_path / "cells.csv").itertuples()
    assert (row.first_to_pass_10, row.first_to_pass_30, row.solved_runs) == (120, 140, 28)
    assert row.passes_30 == pytest.approx(chance_that_all_succeed(28, 30, 30), rel=1e-6)


def test_the_published_sizes_fit_the_test_under_which_our_search_ends_near_them():
    sizes = pd.Series([900, 1000, 1100])
    cells = pd.DataFrame({"first_to_pass_10": sizes, "first_to_pass_30": 2 * sizes})
    cells = cells.assign(published_population=1000, passes_10=0.5, passes_30=0.25)
    found = [weigh(cells, test) for test in (10, 30)]
    assert [(one["fits"], one["expected_passes"]) for one in found] == [(1, 1.5), (0, 0.75)]
