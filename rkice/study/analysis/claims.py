"""The test that decides each of the paper's claims. report/claims_wording.py says it in words."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from rkice.study.analysis.agreement import NORMAL, models_of
from rkice.study.analysis.frames import at_minimal
from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import Match, contrast, power_law_fits_better
from rkice.study.analysis.statistics import CONFIDENCE, Estimate, proportion, share_of_events
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES, in_paper

SUPPORTED, CONTRADICTED, INCONCLUSIVE = "supported", "contradicted", "inconclusive"

# The paper puts no numbers to "slightly" or "not too much". These are ours.
SLOPE_MARGIN = 0.3
LITTLE_COST = 1.5
SLIGHT_COST = 2.0
RELIABLE = 0.9
FEWEST_LENGTHS_FOR_SHAPE = 4

_N = "N-S-BIC"
_P, _PDT = ("P-SW-AIC", "P-SW-BIC", "P-SWT-BIC"), ("PDT-SW-BIC", "PDT-SWT-BIC")


class Outcome(NamedTuple):
    """Of all the searches of one cell. The runs are those at each search's last size."""

    variant: str
    length: int
    solved: bool
    should_solve: bool
    solved_runs: int
    runs: int
    population: int
    success: Estimate


class Finding(NamedTuple):
    verdict: str
    estimates: dict[str, Estimate]
    outcomes: Sequence[Outcome] = ()


def _within(found: Estimate, low: float = -np.inf, high: float = np.inf) -> str:
    if low < found.low and found.high < high:
        return SUPPORTED
    return CONTRADICTED if found.high <= low or found.low >= high else INCONCLUSIVE


def _all_of(*verdicts: str) -> str:
    if CONTRADICTED in verdicts:
        return CONTRADICTED
    return SUPPORTED if set(verdicts) == {SUPPORTED} else INCONCLUSIVE


def _shared(tests: int) -> float:
    """Bonferroni: the level for each of several intervals, any of which can decide a claim."""
    return 1 - (1 - CONFIDENCE) / tests


def _at_each_rate(*pairs: tuple[str, str]) -> list[Match]:
    return [([f"{a}-{rate}"], [f"{b}-{rate}"]) for a, b in pairs for rate in PAPER_RATES]


def _between_rates(first: str, second: str) -> list[Match]:
    return [([f"{family}-{first}"], [f"{family}-{second}"]) for family in PAPER_FAMILIES]


def _variants(families: Sequence[str], rates: Sequence[str]) -> list[str]:
    return [f"{family}-{rate}" for family in families for rate in rates]


def _polynomial(points: pd.DataFrame) -> Finding:
    chances = [
        power_law_fits_better(own)
        for variant, own in points[points.solved == 1].groupby("variant")
        if in_paper(variant) and len(own) >= FEWEST_LENGTHS_FOR_SHAPE
    ]
    share = share_of_events(chances)
    return Finding(_within(share, low=0.5), {"share": share, "variants": Estimate(len(chances))})


def _permutation_models(points: pd.DataFrame) -> Finding:
    matches = [(_variants(_P + _PDT, [rate]), [f"{_N}-{rate}"]) for rate in PAPER_RATES]
    found = contrast(points, matches)
    return Finding(_within(found.slope, high=0), found._asdict())


def _scales_best(family: str, points: pd.DataFrame) -> Finding:
    others = [other for other in PAPER_FAMILIES if other != family]
    gaps = {
        other: contrast(points, _at_each_rate((family, other)), _shared(len(others))).slope
        for other in others
    }
    return Finding(_all_of(*(_within(gap, high=0) for gap in gaps.values())), gaps)


def _aic_overhead(points: pd.DataFrame) -> Finding:
    ratio = contrast(points, _at_each_rate(("P-SW-AIC", "P-SW-BIC"))).ratio
    return Finding(_within(ratio, high=1), {"ratio": ratio})


def _transfer(points: pd.DataFrame) -> Finding:
    pairs = (("P-SWT-BIC", "P-SW-BIC"), ("PDT-SWT-BIC", "PDT-SW-BIC"))
    found = contrast(points, _at_each_rate(*pairs), _shared(2))
    clear = {_within(found.slope, high=0), _within(found.ratio, high=1)} - {INCONCLUSIVE}
    return Finding(clear.pop() if len(clear) == 1 else INCONCLUSIVE, found._asdict())


def _worsens_with_p(points: pd.DataFrame) -> Finding:
    steps = {"first": ("0.1", "0.0"), "second": ("0.5", "0.1")}
    gaps = {
        name: contrast(points, _between_rates(*step), _shared(2)).slope
        for name, step in steps.items()
    }
    return Finding(_all_of(*(_within(gap, low=0) for gap in gaps.values())), gaps)


def _small_p(points: pd.DataFrame) -> Finding:
    found = contrast(points, _between_rates("0.1", "0.0"), _shared(2))
    tests = _within(found.slope, high=SLOPE_MARGIN), _within(found.ratio, high=LITTLE_COST)
    return Finding(_all_of(*tests), found._asdict())


def _default_tables(points: pd.DataFrame) -> Finding:
    pairs = (("PDT-SW-BIC", "P-SW-BIC"), ("PDT-SWT-BIC", "P-SWT-BIC"))
    found = contrast(points, _at_each_rate(*pairs), _shared(2))
    tests = _within(found.slope, -SLOPE_MARGIN, SLOPE_MARGIN), _within(found.ratio, 1, SLIGHT_COST)
    return Finding(_all_of(*tests), found._asdict())


def _outcome(searches: pd.DataFrame, should_solve: bool, confidence: float) -> Outcome:
    solved_runs = (searches.solved_runs + searches.further_solved).sum()
    runs = (searches.runs + searches.further_runs).sum()
    return Outcome(
        searches.variant.iloc[0],
        searches.length.iloc[0],
        searches.solved.all(),
        should_solve,
        solved_runs,
        runs,
        searches.population.max(),
        proportion(solved_runs, runs, confidence),
    )


def _solving(
    should_solve: bool, problem: str, blocks: int | None, variants: list[str], cells: pd.DataFrame
) -> Finding:
    own = at_minimal(cells[cells.variant.isin(variants)], problem)
    own = own if blocks is None else own[own.blocks == blocks]
    groups = own.groupby(["variant", "length"], sort=False)
    outcomes = [_outcome(searches, should_solve, _shared(len(groups))) for _, searches in groups]
    good, bad = (SUPPORTED, CONTRADICTED) if should_solve else (CONTRADICTED, SUPPORTED)
    verdicts = [INCONCLUSIVE for variant in variants if variant not in set(own.variant)]
    for outcome in outcomes:
        fails = outcome.success.high < RELIABLE
        verdicts.append(good if outcome.solved else bad if fails else INCONCLUSIVE)
    return Finding(_all_of(*verdicts), {}, outcomes)


Test = Callable[[pd.DataFrame], Finding]
ON_SCALING: dict[str, Test] = {
    "1": _polynomial,
    "2": _permutation_models,
    "3": partial(_scales_best, "P-SW-AIC"),
    "4": _aic_overhead,
    "5": _transfer,
    "6": _worsens_with_p,
    "7": _small_p,
    "9": _default_tables,
    "12": partial(_scales_best, "P-SWT-AIC"),
}
"""These read the points of Fig. 1."""
ON_SOLVING: dict[str, Test] = {
    "8": partial(_solving, False, "decomposable", None, [f"{_N}-0.5"]),
    "10a": partial(_solving, False, "overlapping", 3, _variants(PAPER_FAMILIES, ["0.0"])),
    "10b": partial(_solving, False, "overlapping", 6, _variants(PAPER_FAMILIES, ["0.0"])),
    "11a": partial(_solving, True, "overlapping", None, _variants(_P, PAPER_RATES[1:])),
    "11b": partial(_solving, True, "overlapping", None, _variants(_PDT, PAPER_RATES[1:])),
}
"""These read the cells."""
_ABOUT_N = ("2", "8")
_ACROSS_RATES = ("6", "7")
RATE_GROUPS = {"p ≤ 0.1": PAPER_RATES[:2], "p = 0.5": PAPER_RATES[2:]}
"""Each has its own range of lengths."""


def judge(cells: pd.DataFrame) -> dict[str, Finding]:
    return judge_scaling(cells) | {number: test(cells) for number, test in ON_SOLVING.items()}


def judge_scaling(cells: pd.DataFrame) -> dict[str, Finding]:
    points = pool(cells)
    return {number: test(points) for number, test in ON_SCALING.items()}


def judge_by_rate(cells: pd.DataFrame) -> dict[str, dict[str, Finding]]:
    """The tests of scaling that pool the rates, for each group of rates alone."""
    points = pool(cells)
    rate = points.variant.map(lambda variant: variant.rpartition("-")[2])
    return {
        number: {name: test(points[rate.isin(rates)]) for name, rates in RATE_GROUPS.items()}
        for number, test in ON_SCALING.items()
        if number not in _ACROSS_RATES
    }


def resting_on_n(cells: pd.DataFrame, findings: dict[str, Finding]) -> set[str]:
    """The claims about N, and those whose finding on `cells` would not stand without N's."""
    without = judge(cells[cells.variant.map(models_of) != NORMAL])
    return {*_ABOUT_N, *(n for n, found in findings.items() if found.verdict != without[n].verdict)}
