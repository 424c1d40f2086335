import shutil
import subprocess
from dataclasses import replace

import pandas as pd

from rkice.study.data.datasets import load_manifest
from rkice.study.experiment.sizing import Cell
from rkice.study.pipeline.studies import BY_DATA
from rkice.study.pipeline.summary import closing, compare_rows, of_cell
from rkice.study.report.gallery import front_page
from tests.paths import FIGURES
from tests.workflow.conftest import commit

PAGE = "# Title\n\n**It** [holds](a.md). ![](b.png)\n- <b>{{ x }}\n\n## 1\n- detail\n"
ROWS = "run,subs,seconds\n0,3,0.2\n1,2,0.1\n"


def test_without_git_fresh_rows_are_counted_against_those_that_they_replace(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    old, fresh = tmp_path / "old.csv", tmp_path / "runs.csv"
    fresh.write_text("run,subs,seconds\n0,3,0.1\n1,3,0.1\n2,3,0.1\n")
    assert "no earlier rows" in compare_rows(fresh, old)
    old.write_text(ROWS)
    assert "1 of the 3 fresh rows are among the 2 rows that" in compare_rows(fresh, old)
    fresh.write_text("run,subs,seconds,tau\n0,3,0.7,0.3\n1,2,0.7,0.3\n")
    assert "all 2 fresh rows equal the rows that" in compare_rows(fresh, old)


def test_the_latest_commit_is_what_is_compared_and_restored(tmp_path, monkeypatch):
    """As after a pull, and then a toy run whose results are staged."""
    monkeypatch.chdir(tmp_path)
    figures, fresh, marker = tmp_path / "my figures", tmp_path / "fresh.csv", tmp_path / "marker"
    figures.mkdir()
    (figures / "README.md").write_text("# Figures")
    stored, toy = figures / "runs.csv", "run,subs,seconds\n9,9,9\n"
    for version in (ROWS + "2,1,0.1\n", ROWS):
        stored.write_text(version)
        commit(tmp_path, figures.name)
    for file in (stored, fresh):
        file.write_text(toy)
    subprocess.run(["git", "add", figures], check=True)

    marker.write_text(compare_rows(fresh, stored))
    said = closing(figures, [], [marker])
    assert "0 of the 1 fresh rows are among the 2 committed rows" in said
    (advice,) = (line[line.index("git ") :] for line in said.splitlines() if "git " in line)
    subprocess.run(advice, shell=True, check=True)
    assert stored.read_text() == ROWS


def test_the_closing_lines_give_each_verdict_within_80_columns(tmp_path):
    for name in ("claims.md", "claims.csv"):
        shutil.copy(FIGURES / name, tmp_path)
    (tmp_path / "marker").write_text("runs.csv: all equal\n")
    said = closing(tmp_path, [BY_DATA["runs"]], [tmp_path / "marker", tmp_path / "missing"])
    lines, claims = (
        said.partition("Files to open")[0].splitlines(),
        pd.read_csv(FIGURES / "claims.csv"),
    )
    assert max(map(len, lines)) <= 80
    for claim in claims.query("outcome != 'Not tested'").itertuples():
        assert sum(line.endswith(claim.short) and claim.outcome in line for line in lines) == 1
    assert "runs.csv: all equal" in lines
    assert "git " not in said
    assert "Reproduced" not in closing(tmp_path, [BY_DATA["why"]], [])


def test_a_cell_is_held_against_the_stored_rows_of_the_same_settings(tmp_path):
    cell = Cell(**load_manifest(FIGURES / "data/linkage.csv").jobs[0])
    header, first, second, *_ = (FIGURES / "data/linkage.csv").read_text().splitlines(True)
    (file := tmp_path / "cell.csv").write_text(header + first + second.replace(",1,", ",7,", 1))
    assert "1 of its 2 rows differ" in of_cell(file, cell, FIGURES)
    assert "no cell with these settings" in of_cell(file, replace(cell, seed=1), FIGURES)


def test_the_front_page_has_fig_1_and_keeps_the_outcome_as_text(tmp_path):
    (tmp_path / "claims.md").write_text(PAGE)
    (tmp_path / "fig1.png").write_bytes(b"abc")
    (tmp_path / "start.rst").write_text("Start.\n")
    page = front_page(tmp_path / "start.rst", tmp_path)
    assert 'src="data:image/png;base64,YWJj"' in page
    assert "<strong>It</strong> holds. - &lt;b&gt;&#123;&#123; x }}" in page
    assert "detail" not in page
