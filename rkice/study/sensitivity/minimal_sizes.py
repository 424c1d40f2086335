"""The minimal population size under each reading, against the published one."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from rkice.core.runs import AT_LIMIT
from rkice.study.analysis import inference
from rkice.study.analysis.agreement import SIZE_FACTOR
from rkice.study.analysis.frames import SUSPECTED_RUNS, median_searches, rate_of, with_fewer_runs
from rkice.study.analysis.statistics import geometric_mean
from rkice.study.analysis.summaries import summarise
from rkice.study.data.published import Published, read_published
from rkice.study.experiment.sizing import Cell, Measurement

COLUMNS = """reading blocks variant demand required_runs searches solved_searches
    runs_at_generation_limit solved population population_min population_max scatter
    published_population published_solved factor"""
STATED, SUSPECTED = "stated", "suspected"
"""The two demands. Either all runs of a size must succeed, or only the first 10 must, in the
families whose published means fit 10 runs."""


def tabulate(measurements: dict[Cell, list[Measurement]], published: Path) -> pd.DataFrame:
    """A row for each reading, cell and demand, with the median of its searches."""
    their_runs = inference.averaged_runs(read_published(published))
    theirs = {(row.variant, row.blocks): row for row in their_runs}
    rows = []
    for cell, found in measurements.items():
        if cell.min_population is None:
            continue
        paper = theirs[cell.variant, cell.blocks]
        searches = summarise({cell: found}).assign(in_fig2=1, required_runs=cell.runs)
        demands = {STATED: searches, SUSPECTED: searches}
        if their_runs[paper] == SUSPECTED_RUNS and cell.runs > SUSPECTED_RUNS:
            demands[SUSPECTED] = with_fewer_runs(searches).assign(required_runs=SUSPECTED_RUNS)
        cut_short = sum(run.stop_reason == AT_LIMIT for search in found for run in search.runs)
        for demand, judged in demands.items():
            median = median_searches(judged).iloc[0]
            rows.append(
                {
                    **median,
                    "demand": demand,
                    "runs_at_generation_limit": cut_short,
                    "scatter": scatter(judged),
                    "published_population": paper.population,
                    "published_solved": int(paper.subs == paper.blocks),
                    "factor": factor(median.population, bool(median.solved), paper),
                }
            )
    return pd.DataFrame(rows, columns=COLUMNS.split())


def factor(population: int, solved: bool, paper: Published) -> float:
    """The larger of the two sizes over the smaller. If we solve nothing, it is a lower bound."""
    if paper.subs < paper.blocks:
        return math.nan
    ratio = population / paper.population
    return max(ratio, 1 / ratio if solved else 1)


def scatter(searches: pd.DataFrame) -> float:
    """The mean factor between one search and the median of the others.

    A published size is one search, so it would be this far off even if the two programs were one.
    """
    if len(searches) < 2 or not searches.solved.all():
        return math.nan
    logs = np.log(searches.population.to_numpy(float))
    gaps = [abs(one - np.median(np.delete(logs, place))) for place, one in enumerate(logs)]
    return float(np.exp(np.mean(gaps)))


def pool(sizes: pd.DataFrame) -> pd.DataFrame:
    """Over the cells that the paper solved, by their blocks and whether they rescale."""
    compared = sizes.dropna(subset="factor")
    compared = compared.assign(rescaled=[rate_of(name) != "0.0" for name in compared.variant])
    keys = ["blocks", "rescaled", "reading", "demand"]
    return pd.DataFrame(
        {
            **dict(zip(keys, key, strict=True)),
            "cells": len(cells),
            "unsolved": (cells.solved == 0).sum(),
            "factor": geometric_mean(cells.factor),
            "within_factor_2": ((cells.solved == 1) & (cells.factor <= SIZE_FACTOR)).sum(),
            "scatter": geometric_mean(cells.scatter.dropna()),
        }
        for key, cells in compared.groupby(keys)
    )
