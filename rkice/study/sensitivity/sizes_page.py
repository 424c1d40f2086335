"""The section on the minimal population sizes under each reading."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from rkice.study.analysis.agreement import SIZE_FACTOR
from rkice.study.analysis.statistics import Estimate
from rkice.study.report.pages import at_least, labelled
from rkice.study.sensitivity.minimal_sizes import STATED, SUSPECTED, pool

_DEMANDS = {STATED: "All", SUSPECTED: "The first 10, in four families"}


def paragraphs(sizes: pd.DataFrame, file: str) -> Iterator[str]:
    if sizes.empty:
        return
    yield "## The minimal population size"
    yield (
        "Here we search for each cell's minimal n, and hold the median of our searches against the "
        "published n. The seed is hashed from the config's, so these are none of the runs that "
        "suggested a reading. The *factor* is the larger of the two sizes over the smaller, as a "
        "geometric mean over the cells. It is marked ≥ if we leave some cell unsolved, since that "
        "cell counts with the largest n."
    )
    yield (
        "A published n is a single search, so even the authors' own program would miss it. The "
        "column *By chance* is the factor between one of our searches and the median of the "
        "others, in the cells that all our searches solve."
    )
    yield labelled([_pooled_row(row) for row in pool(sizes).itertuples()])
    yield f"These are the medians when all runs must succeed. [{file}]({file}) has their ranges."
    stated = sizes[sizes.demand == STATED]
    cells = stated.groupby(["blocks", "variant"])
    yield labelled([_cell_row(cell, list(stated.reading.unique())) for _, cell in cells])


def _pooled_row(row: Any) -> dict[str, object]:
    return {
        "Cells": f"{row.blocks} blocks, {'p > 0' if row.rescaled else 'p = 0'}",
        "Reading": row.reading,
        "Runs that must succeed": _DEMANDS[row.demand],
        "Factor": at_least(f"{row.factor:.2f}", row.unsolved),
        "By chance": f"{Estimate(row.scatter):.2f}",
        f"Within a factor of {SIZE_FACTOR}": f"{row.within_factor_2} of {row.cells}",
        "Unsolved": row.unsolved,
    }


def _cell_row(cell: pd.DataFrame, readings: list[str]) -> dict[str, object]:
    first = next(cell.itertuples())
    ours = {row.reading: row.population if row.solved else "unsolved" for row in cell.itertuples()}
    return {
        "Variant": first.variant,
        "Blocks": first.blocks,
        "Searches": cell.searches.min(),
        "Published": first.published_population if first.published_solved else "unsolved",
        **{reading: ours.get(reading, "") for reading in readings},
    }
