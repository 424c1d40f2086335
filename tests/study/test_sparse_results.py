"""Tables and plots are still built from an experiment that solves little or leaves a part out."""

from dataclasses import asdict

import pandas as pd
import pytest

from rkice.core.runs import Run
from rkice.study import agreement, cells, figure1, figure2, slopes, storage, summaries, verdicts
from rkice.study.sizing import Cell
from tests.paths import PUBLISHED


@pytest.mark.parametrize("problem", ["decomposable", "overlapping"])
def test_one_unsolved_run_at_the_generation_limit_is_reported_as_such(problem, tmp_path):
    cell = Cell(problem, 6, "P-SW-AIC-0.1", 1, 0, 1, "default", 20, 20)
    part, runs, table, fits = (
        tmp_path / f"{name}.csv" for name in ("part", "runs", "cells", "fits")
    )
    cells.run(asdict(cell), 1, part)
    storage.merge([part], [cell], Run, {}, runs)
    summaries.write(runs, table, tmp_path / "sizes.csv")
    slopes.write(table, fits)
    figure1.draw(table, fits, [], [tmp_path / "fig1.png"], [])
    figure2.write(table, *(tmp_path / f"fig2.{form}" for form in ("csv", "md", "tex", "png")))
    agreement.write(table, PUBLISHED, *(tmp_path / f"both.{form}" for form in ("csv", "md", "png")))
    verdicts.write(table, tmp_path / "both.csv", tmp_path / "claims.csv", tmp_path / "claims.md")

    assert pd.read_csv(fits).note.tolist() == ["too few solved lengths (0)"]
    assert set(pd.read_csv(tmp_path / "claims.csv").verdict) == {"inconclusive"}
    page = (tmp_path / "fig2.md").read_text()
    assert ("20*" in page and "34‡" in page) == (problem == "overlapping")
