"""docs/readings.md quotes the numbers of the literal reading that the workflow computed."""

import pandas as pd

from tests.paths import FIGURES, ROOT


def test_the_fitted_reading_is_held_against_the_computed_agreement():
    *sizes, whole = pd.read_csv(FIGURES / "fig2_pooled.csv").itertuples()
    page = (ROOT / "docs/readings.md").read_text()
    section = page.partition("## The fitted reading")[2].partition("\n#")[0]
    numbers = [*(f"{row.median_difference:.0%}" for row in sizes), f" {whole.same_outcome}"]
    assert [number for number in numbers if number not in section] == []
