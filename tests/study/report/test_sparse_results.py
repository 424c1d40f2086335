"""Tables and plots are still built from an experiment that solves little or leaves a part out."""

from dataclasses import asdict

import pandas as pd
import pytest

from rkice.study.analysis import agreement
from rkice.study.experiment import cells
from rkice.study.experiment.sizing import Cell
from rkice.study.long import page as long
from rkice.study.report import claims, fig1, fig2, fig2_beside, fig2_comparison
from rkice.study.report.layout import Layout
from tests.paths import PUBLISHED


@pytest.mark.parametrize(("problem", "published"), [("decomposable", None), ("overlapping", 16000)])
def test_unsolved_runs_at_the_generation_limit_are_reported_as_such(problem, published, tmp_path):
    def at(names):
        return [tmp_path / name for name in names.split()]

    cell = Cell(problem, 6, "P-SW-AIC-0.1", 2, 0, 1, "default", 20, 20, published, searches=3)
    runs, table, both, pictures = *at("runs.csv cells.csv both.csv"), at("picture.pdf")
    cells.run(asdict(cell) | {"brief_repeats": problem == "overlapping"}, 1, runs)
    agreement.write(runs, PUBLISHED, table, tmp_path / "sizes.csv", both)
    fig1.write(table, Layout(), *at("points.csv fits.csv fits.md"), pictures, [], [], pictures)
    fig2_beside.write(table, both, Layout(), *at("beside.md beside.tex"), pictures)
    fig2.write(table, Layout(), *at("fig2.csv fig2.md fig2.tex"), pictures)
    fig2_comparison.write(
        table,
        both,
        PUBLISHED,
        Layout(),
        *at("a.csv b.csv"),
        at("c.csv c.md"),
        *at("both.md"),
        pictures,
    )
    claims.write(table, both, *at("claims.csv claims.md robustness.csv"), [])
    long.write(runs, Layout(), *at("d.csv e.csv f.csv g.csv long.md"), [], [])

    assert set(pd.read_csv(tmp_path / "claims.csv").outcome) == {"Not tested"}
    if problem == "overlapping":
        assert pd.read_csv(table).evaluations.isna().tolist() == [False, False, True, True]
        assert all("unsolved" in page.read_text() for page in at("fig2.md both.md beside.md"))
        assert "≥ 34" in (tmp_path / "fig2.md").read_text()
        assert "≥ 27200" in (tmp_path / "both.md").read_text()
    else:
        assert pd.read_csv(tmp_path / "fits.csv").note.tolist() == ["too few solved lengths (0)"]


def test_a_probe_is_listed_apart_and_enters_no_figure(tmp_path):
    probe = Cell("decomposable", 6, "N-S-BIC-0.5", 2, 0, 1, "default", 20, 20, converge="none")
    runs, table, *others, page = (tmp_path / f"{name}.csv" for name in "abcdef")
    cells.run(asdict(probe), 1, runs)
    long.write(runs, Layout(), table, *others, page, [], [])
    assert pd.read_csv(table)[["probe", "in_fig1", "in_fig2"]].to_numpy().tolist() == [[1, 0, 0]]
    assert "unsolved at n = 20" in page.read_text()
