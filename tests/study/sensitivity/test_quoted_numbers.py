"""docs/readings.md quotes the numbers that the workflow computed."""

import pandas as pd

from tests.paths import FIGURES, ROOT
from tests.quoting import assert_quoted

PAGE = (ROOT / "docs/readings.md").read_text()


def test_the_fitted_reading_is_held_against_the_computed_agreement():
    three, six, whole = pd.read_csv(FIGURES / "fig2_pooled.csv").itertuples()
    differences = [f"from {row.median_difference:.0%} to" for row in (three, six)]
    outcomes = f"the literal reading has {whole.same_outcome}"
    assert_quoted(PAGE, "The fitted reading", *differences, outcomes)
