import shutil
import subprocess

import pytest
from matplotlib.text import Text

from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import fit_all
from rkice.study.report import fig1, fig2, style
from tests.study.analysis.made_up import power_laws, successes


def drawn(cells):
    return fig1.plot(pool(cells), fit_all(cells), "evaluations")


def key(figure):
    return " ".join(figure.texts[0].get_text().split())


def test_fig1_fits_a_page_in_legible_embedded_type(tmp_path):
    figure = drawn(power_laws(lambda _, n: n**2))
    style.save(figure, tmp_path / "fig1.pdf")
    pdf = (tmp_path / "fig1.pdf").read_bytes()
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)
    texts = [text for text in figure.findobj(Text) if text.get_text()]
    assert figure.get_figwidth() <= 7.5
    assert min(text.get_fontsize() for text in texts) >= 7
    assert figure.get_tightbbox().x1 <= figure.get_figwidth()
    assert [text.get_text() for text in texts].count("Slopes, lengths 15 to 75") == 3
    marked = {length for line in figure.axes[0].lines for length in line.get_xdata()}
    assert marked == {15, 20, 25, 35, 50, 75}


def test_fig1_names_its_problem_and_explains_only_the_marks_that_it_has():
    cells = power_laws(lambda _, n: n**2, ["P-SW-AIC-0.0"]).assign(problem="hierarchical")
    plain = key(drawn(cells))
    cells.loc[cells.length == 75, ["solved", "runs_at_generation_limit"]] = 0, 1
    marked = key(drawn(cells.assign(variant="P-SWT-AIC-0.0")))
    assert plain.startswith("The hierarchical problem")
    assert {(word in plain, word in marked) for word in ("Hollow", "Ringed", "†")} == {
        (False, True)
    }


def write_fig2(folder, **changes):
    cells = successes(3).assign(subs=2.5, population=100000, evaluations=123456789, **changes)
    cells.to_csv(folder / "cells.csv")
    files = [folder / f"fig2.{form}" for form in ("csv", "md", "tex", "png")]
    fig2.write(folder / "cells.csv", *files)


def test_fig2_gives_the_block_size_of_its_runs(tmp_path):
    write_fig2(tmp_path, block_size=6)
    assert "κ = 6" in (tmp_path / "fig2.md").read_text()
    assert r"$\kappa$ = 6" in (tmp_path / "fig2.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_fig2_fits_an_a4_article(tmp_path):
    write_fig2(tmp_path, runs_at_generation_limit=1)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[a4paper]{article}\begin{document}\noindent\input{fig2}\end{document}"
    )
    command = ["pdflatex", "-interaction=batchmode", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "Overfull" not in (tmp_path / "paper.log").read_text()
