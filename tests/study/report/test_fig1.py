"""What Fig. 1 draws is read back from the figure, and compared with its CSV files."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from rkice.study.report import fig1, style
from rkice.study.report.layout import FEWEST_EMS, Layout
from tests.paths import FIGURES
from tests.study.analysis.made_up import power_laws

PICTURES = ("evaluations", "population", "seconds", "slopes")
FOUR = ["N-S-BIC-0.1", "P-SW-AIC-0.1", "PDT-SWT-BIC-0.5", "P-SWT-AIC-0.5"]
COMMITTED = pd.read_csv(FIGURES / "cells.csv")


def drawn(folder, cells, layout):
    """The figures that the workflow's step would save, by name."""
    cells.to_csv(folder / "cells.csv")
    figures = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(style, "save", lambda figure, path: figures.update({path.name: figure}))
        tables = (folder / name for name in ("points.csv", "fits.csv", "fits.md"))
        fig1.write(folder / "cells.csv", layout, *tables, *([folder / name] for name in PICTURES))
    return figures


def lines(figure, kind):
    found = (line for line in figure.findobj(Line2D) if (line.get_gid() or "").startswith(kind))
    return {line.get_gid().removeprefix(kind): line for line in found}


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    return drawn(tmp_path_factory.mktemp("fig1"), COMMITTED, Layout())


@pytest.mark.xdist_group("fig1")
@pytest.mark.parametrize("measure", PICTURES[:3])
def test_the_points_and_lines_are_those_of_the_tables(figures, measure):
    points = pd.read_csv(FIGURES / "fig1_points.csv")
    fits = pd.read_csv(FIGURES / "fig1_coefficients.csv", index_col="variant")
    marks, straight = lines(figures[measure], "points-"), lines(figures[measure], "fit-")
    assert marks.keys() == straight.keys() == set(fits.index)
    for variant, curve in points.groupby("variant"):
        assert marks[variant].get_xydata() == pytest.approx(
            curve[["length", measure]].values, rel=1e-6
        )
        of_the_line = np.polyfit(*np.log(straight[variant].get_xydata()).T, 1)
        assert of_the_line == pytest.approx(
            np.polyfit(np.log(curve.length), np.log(curve[measure]), 1), abs=1e-5
        )
        assert of_the_line[0] == pytest.approx(fits[measure][variant], rel=1e-6)
        is_dashed = straight[variant].get_linestyle() == "--"
        assert is_dashed == fits[f"{measure}_no_power_law"][variant]
        printed = [text.get_text() for text in marks[variant].axes.get_legend().get_texts()]
        assert f"{fits[measure][variant]:.2f}" + ("*" if is_dashed else "") in printed
        low, high = marks[variant].axes.get_ylim()
        assert low < curve[f"{measure}_low"].min() < curve[f"{measure}_high"].max() < high


@pytest.mark.xdist_group("fig1")
@pytest.mark.parametrize("measure", PICTURES[:3])
def test_the_plotted_slopes_are_those_of_the_table(figures, measure):
    fits = pd.read_csv(FIGURES / "fig1_coefficients.csv", index_col="variant")
    for picture, column in (
        ("evaluations", measure),
        ("slopes", measure),
        ("slopes", f"{measure}_longer"),
    ):
        marks = lines(figures[picture], f"slope-{column}-")
        plotted = {variant: mark.get_xdata()[0] for variant, mark in marks.items()}
        assert plotted == pytest.approx(fits[column].to_dict(), rel=1e-6)


@pytest.mark.xdist_group("fig1")
def test_panels_have_letters_and_their_curves_differ_in_grey(figures):
    panels = [axes for axes in figures["evaluations"].axes if axes.axison]
    assert [axes.get_title("left")[:3] for axes in panels] == [f"({x})" for x in "abcdefghij"]
    for axes in panels[:7]:
        assert len({mark.get_marker() for mark in lines(axes, "points-").values()}) == 3


@pytest.mark.parametrize(
    ("variants", "layout"),
    [
        (FOUR, Layout(3.3, 9, notes=False)),
        (FOUR, Layout(FEWEST_EMS * 9 / 72, 9)),
        (set(COMMITTED.variant), Layout(7, 14)),
    ],
)
def test_at_any_size_the_text_keeps_its_size_and_stays_on_the_page(tmp_path, variants, layout):
    figure = drawn(tmp_path, COMMITTED[COMMITTED.variant.isin(variants)], layout)["evaluations"]
    with style.lettering(layout):
        style.save(figure, tmp_path / "fig1.pdf")
        figure.draw_without_rendering()
        whole = figure.get_tightbbox()
    assert figure.get_figwidth() == layout.width
    assert 0 <= whole.x0 < whole.x1 <= layout.width
    assert 0 <= whole.y0 < whole.y1 <= figure.get_figheight()
    assert bool(figure.get_supxlabel()) == layout.notes
    texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    assert min(text.get_size() for text in texts) > 0.8 * layout.font_size
    titles = [text for text in texts if text.get_text().startswith("(")]
    boxes = [part.get_window_extent() for part in [*titles, *figure.findobj(Legend)]]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    pdf = (tmp_path / "fig1.pdf").read_bytes()
    assert (b"/FontFile2" in pdf, b"/Type3" in pdf) == (True, False)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"tau": 0.5}, "tau is 0.5"),
        ({"problem": "hierarchical"}, "hierarchical"),
        ({"runs": 3}, "runs is 3"),
        ({"reading": "late-stop"}, "late-stop"),
        ({"machine": ["here", "there"] * 12}, "several machines (here; there)"),
    ],
)
def test_a_figure_and_its_page_name_what_is_not_as_usual(tmp_path, change, named):
    cells = power_laws(lambda _, n: n**2, ["P-SW-AIC-0.0"]).assign(**change)
    assert named in " ".join(drawn(tmp_path, cells, Layout())["seconds"].get_supxlabel().split())
    assert named in (tmp_path / "fits.md").read_text().replace("`", "")
