"""Default tables against frequency tables, in pairs of variants that differ in nothing else."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.variant import Variant
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.statistics import Estimate
from rkice.study.beyond import efforts

ALL_PAIRS = "all pairs"
SUPPORTED, CONTRADICTED, UNDECIDED = "supported", "contradicted", "undecided"
_COLUMNS = ["blocks", "pair", *Estimate().columns("ratio"), "bound", "verdict"]


def write(runs: Path, csv: Path, verdicts: Path) -> None:
    """Write the evaluations of each variant, and whether default tables need fewer."""
    table = efforts.load(runs).sort_values("blocks", kind="stable")
    write_csv(csv, table)
    write_csv(verdicts, judge(table))


def judge(table: pd.DataFrame) -> pd.DataFrame:
    """By ascending size: a row per pair, then one for all. The last row is the study's verdict."""
    rows = [row for _, size in table.groupby("blocks") for row in _pairs(size)]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _pairs(size: pd.DataFrame) -> Iterator[dict[str, Any]]:
    rows = size.set_index("variant")
    variants = [Variant.parse(name) for name in rows.index]
    twins = {str(one): str(replace(one, model="P")) for one in variants if one.model == "PDT"}
    pairs = {ours: theirs for ours, theirs in twins.items() if theirs in rows.index}
    for ours, theirs in pairs.items():
        yield _judge(ours.removeprefix("PDT-"), rows.loc[[ours]], rows.loc[[theirs]])
    # A pair in which neither solves says nothing of which is better.
    telling = {a: b for a, b in pairs.items() if rows.solved[a] or rows.solved[b]}
    if telling:
        yield _judge(ALL_PAIRS, rows.loc[list(telling)], rows.loc[list(telling.values())])


def _judge(pair: str, default: pd.DataFrame, frequency: pd.DataFrame) -> dict[str, Any]:
    """An unsolved variant's evaluations are a lower bound, so they can only count against it."""
    ratio = efforts.ratio(default, frequency)
    solved = bool(default.solved.all()), bool(frequency.solved.all())
    bound = {(True, True): "none", (True, False): "upper", (False, True): "lower"}.get(solved)
    if not math.isnan(ratio.low):  # a bound leaves its interval open at one end
        low, high = ratio.low if solved[1] else 0, ratio.high if solved[0] else math.inf
        ratio = Estimate(ratio.value, low, high)
    verdict = UNDECIDED
    if ratio.high < 1:
        verdict = SUPPORTED
    elif ratio.low > 1:
        verdict = CONTRADICTED
    return {
        "blocks": default.blocks.iloc[0],
        "pair": pair,
        **(ratio if bound else Estimate()).columns("ratio"),
        "bound": bound or "none",
        "verdict": verdict,
    }
