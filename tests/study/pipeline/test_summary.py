import subprocess

from rkice.study.pipeline.summary import closing, compare_rows
from rkice.study.report.gallery import front_page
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
    said = closing(figures, False, [marker])
    assert "0 of the 1 fresh rows are among the 2 committed rows" in said
    (advice,) = (line[line.index("git ") :] for line in said.splitlines() if "git " in line)
    subprocess.run(advice, shell=True, check=True)
    assert stored.read_text() == ROWS


def test_the_closing_words_give_the_outcome_and_no_advice_that_needs_git(tmp_path):
    (tmp_path / "claims.md").write_text(PAGE)
    (tmp_path / "marker").write_text("runs.csv: all equal\n")
    said = closing(tmp_path, True, [tmp_path / "marker", tmp_path / "missing"])
    assert "\nIt holds. - <b>{{ x }}\n\nruns.csv: all equal\n" in said
    assert "git " not in said
    assert "holds" not in closing(tmp_path, False, [])


def test_the_front_page_has_fig_1_and_keeps_the_outcome_as_text(tmp_path):
    (tmp_path / "claims.md").write_text(PAGE)
    (tmp_path / "fig1.png").write_bytes(b"abc")
    (tmp_path / "start.rst").write_text("Start.\n")
    page = front_page(tmp_path / "start.rst", tmp_path)
    assert 'src="data:image/png;base64,YWJj"' in page
    assert "<strong>It</strong> holds. - &lt;b&gt;&#123;&#123; x }}" in page
    assert "detail" not in page
