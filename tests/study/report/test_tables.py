"""The tables hold the numbers of their CSV files, and fit their pages."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.errors import Refusal
from rkice.study.report import fig2, fig2_beside, style
from rkice.study.report.layout import Layout
from rkice.study.report.tables import latex, latex_text, picture
from rkice.study.report.tables.table import Column, Group, Ruler, Table
from tests.paths import FIGURES
from tests.study.analysis.made_up import successes
from tests.typesetting import article, faults_of, needs_tex

COMPARISON = pd.read_csv(FIGURES / "fig2_comparison.csv")
NARROW = "\N{NARROW NO-BREAK SPACE}"


def test_the_table_beside_the_paper_has_both_values_and_marks_the_disagreements():
    table = fig2_beside.tabulate(COMPARISON, "")
    variants = list(COMPARISON.variant.unique())
    groups = {tuple(group.title): group.columns for group in table.groups}
    for cell in COMPARISON.itertuples():
        row, blocks = variants.index(cell.variant), f"{cell.blocks} blocks"
        theirs, ours = (column.entries[row] for column in groups["Minimal n", blocks])
        sizes = [entry.text.replace(NARROW, "") for entry in (theirs, ours)]
        assert sizes[0] == (
            str(cell.published_population) if cell.published_subs == cell.blocks else "unsolved"
        )
        assert sizes[1] == (str(cell.minimal_population) if cell.minimal_solved else "unsolved")
        if "unsolved" in sizes:
            assert ours.is_bold == (sizes[0] != sizes[1])
        else:
            assert ours.is_bold == (max(map(int, sizes)) > 2 * min(map(int, sizes)))
        theirs, ours = (column.entries[row] for column in groups["Evaluations", blocks])
        assert re.sub(r"\D", "", theirs.text) == str(cell.published_evaluations)
        assert re.sub(r"\D", "", ours.text) == f"{cell.compared_evaluations:.0f}"
        assert theirs.text.startswith("*") != cell.comparable
        assert ours.is_bold == (cell.comparable and abs(cell.ratio - 1) > 3.197 * cell.ratio_noise)


@given(
    st.lists(st.lists(st.integers(1, 9), min_size=1, max_size=3), min_size=1), st.integers(1, 60)
)
def test_a_split_table_keeps_every_column_in_order_and_each_part_fits(widths, room):
    groups = [Group([], [Column.of("", ["x" * width]) for width in group]) for group in widths]
    table, ruler = Table([Column.of("", ["xx"])], groups, ""), Ruler(lambda x: len(x.text), 1)
    if room < 3 + max(map(max, widths)):
        with pytest.raises(Refusal, match=r"style\.width"):
            ruler.split(table, room)
        return
    parts = ruler.split(table, room)
    assert [column for part in parts for column in part.columns[1:]] == table.columns[1:]
    assert max(map(ruler.table_width, parts)) <= room
    assert (len(parts) == 1) == (ruler.table_width(table) <= room)


@pytest.mark.parametrize("layout", [Layout(), Layout(3.3, 10, notes=False)])
def test_the_picture_has_every_entry_and_none_touches_another(layout):
    table = fig2_beside.tabulate(COMPARISON[COMPARISON.variant.str.startswith("N")], "")
    with style.lettering(layout):
        figure = picture.draw(table, layout)
        figure.draw_without_rendering()
    texts = [text for text in figure.axes[0].texts if text.get_text()]
    entries = {"".join(entry.text.split()) for row in table.rows for entry in row} - {""}
    assert entries <= {"".join(text.get_text().split()) for text in texts}
    boxes = [text.get_window_extent() for text in texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert 0 <= min(box.x0 for box in boxes) < max(box.x1 for box in boxes) <= figure.bbox.x1


def widest_fig2(folder, layout):
    """All unsolved, cut, and with other constants."""
    changes = {"population": 100000, "evaluations": 123456789, "runs_at_generation_limit": 1}
    successes(3).assign(block_size=6, **changes).to_csv(folder / "cells.csv")
    forms = (folder / f"fig2.{form}" for form in ("csv", "md", "tex"))
    fig2.write(folder / "cells.csv", layout, *forms, [])
    return ((folder / f"fig2.{form}").read_text() for form in ("md", "tex"))


def test_fig2_marks_unsolved_cells_cut_means_and_its_block_size(tmp_path):
    page, tex = widest_fig2(tmp_path, Layout())
    cells = len(pd.read_csv(tmp_path / "fig2.csv"))
    assert page.count(" unsolved |") == page.count(f"≥ 123{NARROW}456{NARROW}789") == cells
    assert tex.count("& unsolved") == cells
    assert ("κ = 6" in page, r"$\kappa$ = 6" in tex, tex.isascii()) == (True, True, True)


@needs_tex
@pytest.mark.parametrize("width", [None, 3.3, 2.5])
def test_fig2_fits_the_width_that_was_asked_for(tmp_path, width):
    _, tex = widest_fig2(tmp_path, Layout(width, notes=width is None))
    assert ("% For the caption" in tex) == (width is not None)
    narrowed = rf"\hsize={width}in" if width else ""
    assert faults_of(tmp_path, article(narrowed + r"\input{fig2}")) == []


@needs_tex
@pytest.mark.parametrize("options", ["", "a4paper,12pt"])
def test_every_committed_table_fits_an_article(tmp_path, options):
    files = sorted(FIGURES.rglob("*.tex"))
    assert {file.stem for file in files} == {"fig2", "fig2_beside", "rivals"}
    body = "".join(file.read_text() + r"\clearpage" for file in files)
    body += "".join(rf"\begin{{table}}\caption{{A}}{f.read_text()}\end{{table}}" for f in files[:2])
    assert faults_of(tmp_path, article(body, options)) == []


@needs_tex
def test_any_name_compiles_and_a_sign_that_latex_lacks_is_known(tmp_path):
    known = '√∞−≈₂ϵℓe\u0301 ü Ω λ [x] {y} $&%#_^~\\ <|> "*'
    everything = "".join(map(chr, [*range(0x250), *range(0x370, 0x400), *range(0x2000, 0x2300)]))
    names = re.findall(r".{1,12}", known + everything, re.DOTALL)
    table = Table([Column.of("Name", names)], [Group([], [Column.of("n", names)])], known)
    assert faults_of(tmp_path, article(latex.typeset(table, Layout()))) == []
    assert latex_text.unknown_signs(f"{known} ą中") == ["ą", "中"]
