import subprocess

from rkice.study.pipeline.summary import closing, front_page, tally


def test_fresh_rows_are_counted_against_the_commit_and_not_an_earlier_run(tmp_path):
    committed, fresh = tmp_path / "figures/data/runs.csv", tmp_path / "runs.csv"
    committed.parent.mkdir(parents=True)
    fresh.write_text("run,subs,seconds\n0,3,0.1\n1,3,0.1\n2,3,0.1\n")
    assert "no stored rows" in tally(fresh, committed)
    committed.write_text("run,subs,seconds\n0,3,0.2\n1,2,0.1\n")
    assert "1 of the 3 fresh rows are among the 2 stored ones" in tally(fresh, committed)
    for words in ("init", "add figures", "-c user.name=a -c user.email=a@b commit -m c"):
        subprocess.run(["git", *words.split()], cwd=tmp_path, check=True, capture_output=True)
    committed.write_text(fresh.read_text())
    assert "1 of the 3 fresh rows are among the 2 committed ones" in tally(fresh, committed)
    fresh.write_text("run,subs,seconds,tau\n0,3,0.7,0.3\n1,2,0.7,0.3\n")
    assert "all 2 rows equal the committed ones" in tally(fresh, committed)


PAGE = "# Title\n\n**It** [holds](a.md). ![](b.png)\n- <b>{{ x }}\n\n## 1\n- detail\n"


def test_the_closing_words_give_the_outcome_and_say_what_git_will_show(tmp_path):
    (tmp_path / "claims.md").write_text(PAGE)
    (tmp_path / "tally").write_text("runs.csv: all equal\n")
    said = closing(tmp_path, True, [tmp_path / "tally"])
    assert "\nIt holds. - <b>{{ x }}\n\nruns.csv: all equal\n" in said
    assert "git restore figures" in said
    assert not any(word in closing(tmp_path, False, []) for word in ("holds", "git "))
    assert "git " not in closing(tmp_path / "touched", True, [tmp_path / "missing"])


def test_the_front_page_keeps_the_outcome_as_text(tmp_path):
    (tmp_path / "claims.md").write_text(PAGE)
    (tmp_path / "start.rst").write_text("Start.\n")
    page = front_page(tmp_path / "start.rst", tmp_path / "claims.md")
    assert "<strong>It</strong> holds. - &lt;b&gt;&#123;&#123; x }}" in page
    assert "detail" not in page
