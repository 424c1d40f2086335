"""The score of each reading, and the choice among them. docs/readings.md states the rule."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaln

from rkice.core.reading import OF_NORMAL_MODEL, Reading, parse_reading
from rkice.core.runs import Run
from rkice.core.variant import Variant
from rkice.study.analysis import inference
from rkice.study.analysis.agreement import (
    CELL_COLUMNS,
    NORMAL,
    POOLED_COLUMNS,
    TABLES,
    compare,
    paired,
)
from rkice.study.analysis.frames import write_csv
from rkice.study.data.published import CHOOSING_BLOCKS, Published
from rkice.study.experiment.sizing import Cell, Measurement

PRICE_OF_A_SETTING = 3.84  # the 95% point of χ² with one degree of freedom
IN_THE_AUTHORS_CODE = parse_reading("ties-reversed+single-at-start+offspring-win-ties").departures
_JEFFREYS = 0.5  # the prior's weight on each outcome


def tabulate(
    measurements: dict[Cell, list[Measurement]], published: Path, cells: Path, scores: Path
) -> None:
    """Hold each reading against the published cells."""
    table = pd.DataFrame(
        compare(row, their_runs, reading, ours) | misfit(row, their_runs, ours)
        for row, their_runs, reading, ours in paired(measurements, published)
    )
    # A cell may have only 10 runs, and their evaluations have a long tail. A t interval then misses
    # its mean too often, so only the exact interval of the share of successes is kept.
    ends = table.filter(regex="^(evaluations|ratio)_(low|high)$").columns
    write_csv(cells, table.drop(columns=ends), CELL_COLUMNS)
    scored = choose(pd.DataFrame(score(table[table.comparable == 1])))
    write_csv(scores, scored, f"models reading blocks runs {POOLED_COLUMNS}")


def misfit(row: Published, their_runs: int, runs: list[Run]) -> dict[str, float]:
    z = _z([run.generations for run in runs], inference.generations(row), their_runs, 0)
    if row.subs < row.blocks:
        # A mean that is not whole shows the least spread of their runs.
        subs, part = [run.subs for run in runs], row.subs % 1
        return {"z": z, "z_subs": _z(subs, row.subs, their_runs, part * (1 - part)), "surprise": 0}
    # In a solved cell subs is full by the choice of n, so the evidence is that no run failed.
    good = sum(run.solved for run in runs) + _JEFFREYS
    bad = len(runs) - good + 2 * _JEFFREYS
    log_chance = betaln(good + their_runs, bad) - betaln(good, bad)
    return {"z": z, "z_subs": 0, "surprise": -2 * log_chance}


def _z(ours: list[int], their_mean: float, their_runs: int, least_spread: float) -> float:
    """Their spread is taken to be ours. Equal values leave room for one run to be off by one."""
    spread = max(float(np.var(ours, ddof=1)) if len(ours) > 1 else 0, 1 / len(ours))
    variance = max(spread, least_spread) / their_runs + spread / len(ours)
    return (their_mean - sum(ours) / len(ours)) / math.sqrt(variance)


def score(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A reading takes over the cells that it cannot change from one that ran them."""
    felt = [_as_felt(row.reading, row.variant) for row in table.itertuples()]
    for (models, reading), its_cells in table.groupby(["models", "reading"], sort=False):
        candidates = table[table.models == models]
        alike = table[[_as_felt(reading, v) == f for v, f in zip(table.variant, felt, strict=True)]]
        cells = pd.concat([its_cells, alike[alike.models == models]])
        for blocks, part in cells.drop_duplicates(["variant", "blocks"]).groupby("blocks"):
            chi2, surprise = (part.z**2 + part.z_subs**2).sum(), part.surprise.sum()
            settings = len(parse_reading(reading).departures.items() - IN_THE_AUTHORS_CODE.items())
            total = chi2 + surprise + PRICE_OF_A_SETTING * settings
            whole = len(part) == candidates[candidates.blocks == blocks].variant.nunique()
            yield {
                "models": models,
                "reading": reading,
                "blocks": blocks,
                "runs": part.runs.min(),
                "cells": len(part),
                "chi2": chi2,
                "surprise": surprise,
                "settings": settings,
                "score": total if whole else None,
            }


def choose(scores: pd.DataFrame) -> pd.DataFrame:
    """Marks the reading of P and PDT, and the reading of N that goes with it."""
    chosen: dict[str, str] = {}
    for models in (TABLES, NORMAL):
        candidates = scores[(scores.models == models) & (scores.blocks == CHOOSING_BLOCKS)]
        if chosen:
            candidates = candidates.loc[
                [_shared(name) == _shared(chosen[TABLES]) for name in candidates.reading]
            ]
        if candidates.score.notna().any():
            chosen[models] = candidates.reading[candidates.score.astype(float).idxmin()]
    return scores.assign(chosen=(scores.reading == scores.models.map(chosen)).astype(int))


def _as_felt(reading: str, variant: str) -> Reading:
    return parse_reading(reading).relevant_to(Variant.parse(variant))


def _shared(reading: str) -> dict[str, Any]:
    """The settings that P, PDT and N have in common."""
    settings = replace(parse_reading(reading), count_default_entry=False).departures
    return {name: value for name, value in settings.items() if name not in OF_NORMAL_MODEL}
