"""Our Fig. 2 against the published one: what is solved, at which n, and at what cost at their n."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rkice.core.constants import PAPER
from rkice.core.runs import AT_LIMIT, Run
from rkice.core.selection import selection_size
from rkice.core.variant import Variant
from rkice.study.analysis import inference, summaries
from rkice.study.analysis.frames import (
    STATED_RUNS,
    SUSPECTED_RUNS,
    fig2_cells,
    median_searches,
    with_fewer_runs,
    write_csv,
)
from rkice.study.analysis.statistics import CONFIDENCE, Estimate, mean, proportion
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES, Published, read_published
from rkice.study.experiment.sizing import Cell, Measurement

TABLES, NORMAL = "P and PDT", "N"
ALL = "all"
PUBLISHED_CELLS = 2 * len(PAPER_FAMILIES) * len(PAPER_RATES)
SIZE_FACTOR = 2
"""Two population sizes agree within this factor. `searches_apart` holds it against the noise."""
CELL_COLUMNS = """blocks variant models reading runs solved_runs runs_at_generation_limit success
    success_low success_high subs subs_low subs_high evaluations evaluations_low evaluations_high
    generations published_population published_subs published_evaluations published_generations
    published_runs published_fits_runs comparable ratio ratio_low ratio_high ratio_to_optimum
    predicted_evaluations predicted_evaluations_low predicted_evaluations_high agrees vague
    predicted_subs predicted_subs_low predicted_subs_high subs_agree offset offset_variance
    offset_skew_bias z z_subs surprise"""
POOLED_COLUMNS = """cells inside vaguely_inside subs_inside offset offset_low offset_high chi2
    surprise"""
_SIZE_COLUMNS = """minimal_population minimal_solved minimal_evaluations passes_30 first_to_pass_30
    passes_10 first_to_pass_10"""
_OF_THE_MEDIAN = (
    "population solved evaluations searches solved_searches population_min population_max"
)

Pair = tuple[Published, int, str, list[Run]]
"""A published cell, the runs that its means are taken to be of, and our reading and runs there."""


def write(runs: Path, published: Path, cells: Path, sizes: Path, comparison: Path) -> None:
    """Write the statistics of each search, each size tried, and Fig. 2 beside the published one."""
    measurements = summaries.write(runs, cells, sizes)
    table = pd.DataFrame(compare(*pair) for pair in paired(measurements, published))
    if len(table):
        table = _with_our_sizes(table, pd.read_csv(cells))
    write_csv(comparison, table, f"{CELL_COLUMNS} {_SIZE_COLUMNS}")


def _with_our_sizes(table: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """Adds our median search: with all its runs (minimal_…), and with theirs (matched_…)."""
    cell = ["variant", "blocks"]
    full = median_searches(cells).set_index(cell)
    brief = median_searches(with_fewer_runs(cells)).set_index(cell)
    ours = full[_OF_THE_MEDIAN.split()].add_prefix("minimal_")
    table = table.join(ours, on=cell, how="inner")
    fewer = table[cell].join(brief, on=cell)
    of_fewer = table.published_runs == SUSPECTED_RUNS
    for name in ("population", "solved"):
        table[f"matched_{name}"] = fewer[name].where(of_fewer, table[f"minimal_{name}"])
    return table


def paired(measurements: dict[Cell, list[Measurement]], published: Path) -> Iterator[Pair]:
    counts = inference.averaged_runs(read_published(published))
    rows = {(row.variant, row.blocks, row.population): row for row in counts}
    for cell, searches in measurements.items():
        if row := rows.get((cell.variant, cell.blocks, cell.published_population or 0)):
            runs = searches[0].tried[row.population] + searches[0].predicting
            yield row, counts[row], cell.reading, runs


def models_of(variant: str) -> str:
    return NORMAL if Variant.parse(variant).model == "N" else TABLES


def compare(row: Published, their_runs: int, reading: str, runs: list[Run]) -> dict[str, Any]:
    counts, implied = summaries.count_runs(runs), inference.implied(row)
    to_optimum = mean([run.evaluations_to_optimum or 0 for run in runs if run.solved]).value
    return {
        "blocks": row.blocks,
        "variant": row.variant,
        "models": models_of(row.variant),
        "reading": reading,
        **counts,
        **proportion(counts["solved_runs"], len(runs)).columns("success"),
        "subs": np.mean([run.subs for run in runs]),
        **mean([run.evaluations for run in runs]).columns("evaluations"),
        "generations": np.mean([run.generations for run in runs]),
        "published_population": row.population,
        "published_subs": row.subs,
        "published_evaluations": row.evaluations,
        "published_generations": implied["generations"],
        "published_runs": their_runs,
        "published_fits_runs": implied["fits_30_runs"],
        "comparable": implied["comparable"],
        "ratio_to_optimum": to_optimum / row.evaluations,
        **_like_with_like(row, their_runs, runs),
    }


def _like_with_like(row: Published, their_runs: int, runs: list[Run]) -> dict[str, float]:
    """Where the paper solved a cell, its mean is of successes only, and so is ours.

    Those runs are selected for their outcome, so their mean gets no interval.
    """
    paper_solved = row.subs == row.blocks
    compared = [run for run in runs if run.solved] if paper_solved else runs
    costs = [run.evaluations for run in compared]
    evaluations = Estimate(mean(costs).value) if paper_solved else mean(costs)
    one_generation = row.population - selection_size(row.population, PAPER.tau)
    # The standard deviation of the ratio if the two programs were one, with our spread.
    noise = math.nan
    if len(costs) > 1:
        noise = np.std(costs) / np.mean(costs) * np.sqrt(1 / their_runs + 1 / len(costs))
    return {
        **Estimate(*(part / row.evaluations for part in evaluations)).columns("ratio"),
        "ratio_noise": noise,
        "ratio_one_more_generation": (evaluations.value + one_generation) / row.evaluations,
        "compared_runs": len(compared),
        "compared_runs_at_generation_limit": sum(run.stop_reason == AT_LIMIT for run in compared),
        "compared_evaluations": evaluations.value,
        "compared_generations": mean([run.generations for run in compared]).value,
    }


def pool(table: pd.DataFrame) -> pd.DataFrame:
    """The comparison in a row for each number of blocks, and a last one for all."""
    if table.empty:
        return pd.DataFrame()
    groups = [*table.groupby("blocks"), (ALL, table)]
    return pd.DataFrame({"models": ALL, "blocks": name} | _pool(cells) for name, cells in groups)


def with_ratios(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells whose evaluations can be compared: theirs fit their n, and we have a mean."""
    return cells[(cells.comparable == 1) & cells.ratio.notna()]


def _pool(cells: pd.DataFrame) -> dict[str, Any]:
    counted = with_ratios(cells)
    noise = np.random.default_rng(0).normal(0, counted.ratio_noise, (10_000, len(counted)))
    # A few runs give too poor an estimate of their spread.
    by_chance = np.median(abs(noise), axis=1) if counted.runs.min() >= STATED_RUNS else np.nan
    return {
        "cells": len(cells),
        **_sizes_agree(cells, "minimal"),
        "comparable": len(counted),
        **_evaluations_agree(counted.ratio),
        "chance_difference": round(float(np.quantile(by_chance, CONFIDENCE)), 3),
        **{f"matched_{name}": count for name, count in _sizes_agree(cells, "matched").items()},
        **{
            f"{name}_one_more_generation": value
            for name, value in _evaluations_agree(counted.ratio_one_more_generation).items()
        },
    }


def _sizes_agree(cells: pd.DataFrame, search: str) -> dict[str, int]:
    theirs, ours = cells.published_subs == cells.blocks, cells[f"{search}_solved"] == 1
    sizes = size_ratios(cells, search)
    return {
        "same_outcome": (theirs == ours).sum(),
        "both_solved": len(sizes),
        "within_factor_2": sizes.between(1 / SIZE_FACTOR, SIZE_FACTOR).sum(),
    }


def _evaluations_agree(ratios: "pd.Series[float]") -> dict[str, float]:
    return {"ours_lower": (ratios < 1).sum(), "median_difference": (ratios - 1).abs().median()}


def size_ratios(cells: pd.DataFrame, search: str = "minimal") -> "pd.Series[float]":
    """The published n over ours, where both sides solve the cell."""
    both = cells[(cells.published_subs == cells.blocks) & (cells[f"{search}_solved"] == 1)]
    return both.published_population / both[f"{search}_population"]


def sizes_disagree(cells: pd.DataFrame) -> "pd.Series[bool]":
    """Only one side solves the cell, or both do with sizes that are far apart."""
    theirs, ours = cells.published_subs == cells.blocks, cells.minimal_solved == 1
    close = size_ratios(cells).between(1 / SIZE_FACTOR, SIZE_FACTOR)
    return (theirs != ours) | ~close.reindex(cells.index, fill_value=True)


def beyond_chance(cells: pd.DataFrame, ratio: str = "ratio") -> "pd.Series[bool]":
    """The ratio is further from 1 than any of the paper's cells would be in 19 comparisons of 20.

    The limit is that for the paper's whole table, so a selection marks the same cells.
    """
    limit = ndtri(1 - (1 - CONFIDENCE) / 2 / PUBLISHED_CELLS)
    measured = (cells.comparable == 1) & (cells.runs >= STATED_RUNS)
    return measured & ((cells[ratio] - 1).abs() > limit * cells.ratio_noise)


def searches_apart(cells: pd.DataFrame) -> tuple[int, int]:
    """From cells.csv: the pairs of solved searches of one cell that disagree, and all the pairs."""
    solved = fig2_cells(cells).query("solved == 1")
    pairs = solved.merge(solved, on=["variant", "blocks"]).query("search_x < search_y")
    close = (pairs.population_x / pairs.population_y).between(1 / SIZE_FACTOR, SIZE_FACTOR)
    return int((~close).sum()), len(pairs)
