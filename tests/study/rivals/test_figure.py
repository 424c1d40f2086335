import pandas as pd

from rkice.study.rivals.figure import draw
from tests.paths import FIGURES


def test_a_problems_name_keeps_its_capitals():
    table = pd.read_csv(FIGURES / "rivals.csv").query("stored_as == 'gomea'")
    named = table.assign(variant=table.optimiser).replace({"problem": {"overlapping": "TSP"}})
    assert [axes.get_title() for axes in draw(named, "").axes[:2]] == ["Decomposable", "TSP"]
