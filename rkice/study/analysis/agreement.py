"""Our runs at the published population sizes, held against the published Fig. 2."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rkice.core.variant import Variant
from rkice.study.analysis import inference, prediction
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.inference import STATED_RUNS, SUSPECTED_RUNS
from rkice.study.analysis.statistics import Estimate, mean, proportion
from rkice.study.analysis.summaries import count_runs
from rkice.study.data.published import Published, read_published
from rkice.study.experiment.measurements import load_measurements
from rkice.study.experiment.sizing import Cell, Measurement, grid

TABLES, NORMAL = "P and PDT", "N"
AS_INFERRED = "as inferred"
TESTS = (STATED_RUNS, SUSPECTED_RUNS)

Pair = tuple[Published, int, Cell, Measurement]
"""A published cell, the runs that its means are taken to be of, and our measurement of it."""


def write(runs: Path, published: Path, cells: Path, pooled: Path) -> None:
    """Write the comparison cell by cell, and pooled under each count of the published runs."""
    pairs = list(paired(load_measurements(runs), published))
    inferred = pd.DataFrame(
        compare(row, count, cell, ours) | _sizes(row, cell, ours)
        for row, count, cell, ours in pairs
    )
    write_csv(cells, inferred if pairs else pd.DataFrame(columns=["variant", "blocks"]))
    rows: list[dict[str, Any]] = []
    if pairs:
        rows += _pool_by_model(inferred, AS_INFERRED)
        for count in TESTS:
            table = pd.DataFrame(compare(row, count, cell, ours) for row, _, cell, ours in pairs)
            rows += _pool_by_model(table, count)
    write_csv(pooled, pd.DataFrame(rows, columns=None if rows else ["models", "published_runs"]))


def _pool_by_model(table: pd.DataFrame, published_runs: int | str) -> Iterator[dict[str, Any]]:
    for models, own in table[table.comparable == 1].groupby("models"):
        for blocks, part in [("all", own), *own.groupby("blocks")]:
            yield {"models": models, "published_runs": published_runs, "blocks": blocks} | pool(
                part
            )


def paired(measurements: dict[Cell, list[Measurement]], published: Path) -> Iterator[Pair]:
    counts = inference.averaged_runs(read_published(published))
    rows = {(row.variant, row.blocks, row.population): row for row in counts}
    for cell, searches in measurements.items():
        if row := rows.get((cell.variant, cell.blocks, cell.published_population or 0)):
            yield row, counts[row], cell, searches[0]


def models_of(variant: str) -> str:
    return NORMAL if Variant.parse(variant).model == "N" else TABLES


def compare(row: Published, their_runs: int, cell: Cell, ours: Measurement) -> dict[str, Any]:
    runs = ours.tried[row.population] + ours.predicting
    generations, subs = [run.generations for run in runs], [run.subs for run in runs]
    counts = count_runs(runs)
    offset = prediction.difference(generations, inference.generations(row), their_runs)
    each = inference.offspring(row.population)
    foreseen = np.maximum(prediction.mean_of_others(generations, their_runs), 0)
    predicted = Estimate(*(row.population + foreseen * each))
    predicted_subs = prediction.mean_count_of_others(subs, their_runs, row.blocks)
    their_subs = round(row.subs * their_runs) / their_runs  # printed with two decimals
    passes = prediction.chance_that_all_succeed(counts["solved_runs"], len(runs), their_runs)
    implied, solved = inference.implied(row), row.subs == row.blocks
    evaluations = mean([run.evaluations for run in runs])
    to_optimum = mean([run.evaluations_to_optimum or 0 for run in runs if run.solved]).value
    return {
        "blocks": row.blocks,
        "variant": row.variant,
        "models": models_of(row.variant),
        "reading": cell.reading,
        **counts,
        **proportion(counts["solved_runs"], len(runs)).columns("success"),
        **mean(subs).columns("subs"),
        **evaluations.columns("evaluations"),
        "generations": np.mean(generations),
        "published_population": row.population,
        "published_subs": row.subs,
        "published_evaluations": row.evaluations,
        "published_generations": inference.generations(row),
        "published_runs": their_runs,
        "published_fits_runs": implied["fits_30_runs"],
        "comparable": implied["comparable"],
        **Estimate(*(part / row.evaluations for part in evaluations)).columns("ratio"),
        "ratio_to_optimum": to_optimum / row.evaluations,
        **predicted.columns("predicted_evaluations"),
        "agrees": int(predicted.holds(row.evaluations)),
        "vague": int(predicted.high - predicted.low > predicted.value),
        **predicted_subs.columns("predicted_subs"),
        "subs_agree": int(predicted_subs.holds(their_subs)),
        "offset": offset.value,
        "offset_variance": offset.variance,
        "offset_skew_bias": offset.skew_bias,
        "z": offset.z,
        # In a solved cell subs is full by the choice of n, so the evidence is that no run failed.
        "z_subs": 0.0 if solved else prediction.z_of_count(subs, row.subs, their_runs),
        "surprise": -2 * math.log(passes) if solved else 0.0,
    }


def pool(cells: pd.DataFrame) -> dict[str, Any]:
    """Of rows that `compare` gave."""
    parts = cells.offset, cells.offset_variance, cells.runs - 1, cells.offset_skew_bias
    gaps = map(prediction.Difference, *parts)
    return {
        "cells": len(cells),
        "inside": cells.agrees.sum(),
        "vaguely_inside": (cells.agrees & cells.vague).sum(),
        "subs_inside": cells.subs_agree.sum(),
        **prediction.pooled(list(gaps)).columns("offset"),
        "chi2": (cells.z**2 + cells.z_subs**2).sum(),
        "surprise": cells.surprise.sum(),
    }


def _sizes(row: Published, cell: Cell, ours: Measurement) -> dict[str, Any]:
    """Our own minimal n, and how the published n would do in a test of 30 or of 10 runs."""
    size, at_theirs = ours.reported["minimal"], ours.tried[row.population] + ours.predicting
    solved = sum(run.solved for run in at_theirs)
    columns = {
        "minimal_population": size,
        "minimal_solved": int(all(run.solved for run in ours.tried[size])),
        "minimal_evaluations": np.mean([run.evaluations for run in ours.tried[size]]),
    }
    for test in TESTS:
        columns[f"passes_{test}"] = prediction.chance_that_all_succeed(solved, len(at_theirs), test)
        columns[f"first_to_pass_{test}"] = _first_to_pass(test, cell, ours)
    return columns


def _first_to_pass(test: int, cell: Cell, ours: Measurement) -> float:
    """Where our search would have ended with `test` runs a size: at its last size, if at none."""
    last = ours.reported["minimal"]
    if len(ours.tried[last]) < test:
        return np.nan
    for size in grid(cell.min_population or last, last):
        if sum(run.solved for run in ours.tried[size][:test]) == test:
            break
    return size
