"""The page on what the published table implies by itself."""

import math
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.variant import Variant
from rkice.study.analysis.inference import STATED_RUNS, SUSPECTED_RUNS
from rkice.study.report.pages import labelled, markdown, write_page


def write(csv: Path, page: Path) -> None:
    """Word the evidence for 10 runs, and name the cells that do not fit their n."""
    table = pd.read_csv(csv)
    families = table.groupby(table.variant.map(lambda name: Variant.parse(name).family), sort=False)
    counts = families.agg(
        cells=("blocks", "size"),
        thirty=("fits_30_runs", "sum"),
        ten=("fits_10_runs", "sum"),
        runs=("runs", "first"),
    )
    suspects = counts[counts.runs == SUSPECTED_RUNS]
    chance = math.pow(SUSPECTED_RUNS / STATED_RUNS, suspects.ten.sum())
    write_page(
        page,
        "What the published Fig. 2 implies",
        "This page is an inference from the published numbers alone. It uses no run of ours.",
        f"In {table.fits_30_runs.sum()} of {len(table)} cells, Eval. = n + g·(0.7n + 1) to within "
        "one evaluation, with g a whole number of thirtieths. That is what a mean over 30 runs "
        "gives if the first population is counted, survivors are not evaluated again, and runs end "
        "with a generation. So g is the mean number of generations.",
        f"In {', '.join(suspects.index)}, all {suspects.ten.sum()} such cells have g in "
        "whole tenths. With 30 runs, one cell in three would; all of them together have a chance "
        f"of {chance:.0e}. Those rows were very probably averaged over 10 runs. That does not tell "
        "[how many runs their n had to solve](fig2_comparison.md#the-published-population-sizes).",
        markdown(
            ["Rows", "Cells", "g in thirtieths", "g in tenths", "Runs inferred"],
            counts.reset_index().values.tolist(),
        ),
        "## Cells that do not fit their n",
        f"For these cells, no number of runs up to {STATED_RUNS} gives the printed Eval. at the "
        "printed n. Running them at that n tests nothing, so they are left out of every count of "
        "agreeing cells. The last column is the largest n, in tenths of the printed one, at which "
        "30 runs would fit; such a fit can be chance. A misprint at a small n would go unnoticed, "
        "since most values then fit some number of runs.",
        labelled([_misfit(row) for row in table[table.comparable == 0].itertuples()]),
        f"[{csv.name}]({csv.name}) has g for each cell.",
    )


def _misfit(row: Any) -> dict[str, object]:
    other = "none" if pd.isna(row.other_population) else f"{row.other_population:.0f}"
    return {"Variant": row.variant, "Blocks": row.blocks, "Would fit n": other}
