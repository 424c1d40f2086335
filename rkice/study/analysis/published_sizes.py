"""Did the published population sizes pass a test of 30 runs, or one of 10?

That a size passes the easier test more often says nothing: any size does. But a search ends at a
smaller size under the easier test, so the published sizes are held against where ours would end.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rkice.study.analysis.agreement import TESTS
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.statistics import mean

EVERY_ROW = "all"


def write(comparison: Path, csv: Path) -> None:
    """For each test: over all the cells that the paper solved, and by their inferred runs."""
    table, rows = pd.read_csv(comparison), []
    if len(table):
        solved = table[table.published_subs == table.blocks]
        for group, own in [(EVERY_ROW, solved), *solved.groupby("published_runs")]:
            rows += [{"published_runs": group, **weigh(own, test)} for test in TESTS]
    write_csv(csv, pd.DataFrame(rows, columns=None if rows else ["published_runs", "test"]))


def weigh(cells: pd.DataFrame, test: int) -> dict[str, Any]:
    ratios = cells.published_population / cells[f"first_to_pass_{test}"]
    ratio = mean(np.log(ratios)).exp()
    return {
        "test": test,
        "cells": len(cells),
        "expected_passes": cells[f"passes_{test}"].sum(),
        **ratio.columns("ratio"),
        "fits": int(ratio.holds(1)),
        "least_ratio": ratios.min(),
        "greatest_ratio": ratios.max(),
    }
