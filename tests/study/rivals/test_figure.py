import pandas as pd

from rkice.study.report.layout import Layout
from rkice.study.rivals.figure import draw
from tests.paths import FIGURES


def test_a_problems_name_keeps_its_capitals():
    table = pd.read_csv(FIGURES / "rivals.csv").query("stored_as == 'gomea'")
    named = table.assign(variant=table.optimiser).replace({"problem": {"overlapping": "TSP"}})
    assert [axes.get_title("left")[4:] for axes in draw(named, "", Layout()).axes[:2]] == [
        "Decomposable",
        "TSP",
    ]


def test_optimisers_that_all_fail_get_no_scale():
    table = pd.read_csv(FIGURES / "rivals.csv").query("length == 19 and evaluations.isna()")
    figure = draw(table.assign(variant=table.optimiser), "", Layout(3.3))
    assert [len(axes.get_yticks()) for axes in figure.axes] == [0, 0]
    assert len(figure.axes[0].lines) == len(table) > 2
