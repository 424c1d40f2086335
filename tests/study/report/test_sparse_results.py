"""Tables and plots are still built from an experiment that solves little or leaves a part out."""

from dataclasses import asdict

import pandas as pd
import pytest

from rkice.core.runs import Run
from rkice.study.analysis import agreement, published_sizes, robustness, slopes, summaries
from rkice.study.data import datasets
from rkice.study.experiment import cells
from rkice.study.experiment.sizing import Cell
from rkice.study.report import claims_page, fig1, fig1_slopes, fig2, fig2_comparison
from rkice.study.report import robustness as robustness_picture
from tests.paths import PUBLISHED


@pytest.mark.parametrize(
    ("problem", "published"),
    [("decomposable", None), ("overlapping", None), ("overlapping", 16000)],
)
def test_one_unsolved_run_at_the_generation_limit_is_reported_as_such(problem, published, tmp_path):
    cell = Cell(problem, 6, "P-SW-AIC-0.1", 1, 0, 1, "default", 20, 20, published)
    part, runs, table, fits = (
        tmp_path / f"{name}.csv" for name in ("part", "runs", "cells", "fits")
    )
    cells.run(asdict(cell), 1, part)
    datasets.merge([part], [cell], Run, {}, runs)
    summaries.write(runs, table, tmp_path / "sizes.csv")
    points, both, pooled, sizes = (tmp_path / f"{name}.csv" for name in "abcd")
    slopes.write(table, points, fits)
    fig1.draw(points, fits, [], [tmp_path / "fig1.png"], [])
    fig1_slopes.draw(fits, [tmp_path / "slopes.png"])
    fig2.write(table, *(tmp_path / f"fig2.{form}" for form in ("csv", "md", "tex", "png")))
    agreement.write(runs, PUBLISHED, both, pooled)
    published_sizes.write(both, sizes)
    fig2_comparison.write(table, both, pooled, sizes, tmp_path / "both.md", tmp_path / "both.png")
    analyses = tmp_path / "robustness.csv"
    robustness.write(table, [], [], analyses)
    robustness_picture.draw(analyses, tmp_path / "robustness.png")
    claims_page.write(table, pooled, analyses, [], tmp_path / "claims.csv", tmp_path / "claims.md")

    assert pd.read_csv(fits).note.tolist() == ["too few solved lengths (0)"]
    assert set(pd.read_csv(tmp_path / "claims.csv").verdict) == {"inconclusive"}
    assert "These runs settle none" in (tmp_path / "claims.md").read_text()
    page = (tmp_path / "fig2.md").read_text()
    assert ("20*" in page and "34‡" in page) == (problem == "overlapping")
