"""The test that decides each of the paper's claims. report/claims_wording.py says it in words."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from rkice.study.analysis.frames import fig1_cells, fig2_cells
from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import Contrast, contrast, power_law_fits_better
from rkice.study.analysis.statistics import CONFIDENCE, Estimate, proportion, share_of_events
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

SUPPORTED, CONTRADICTED, INCONCLUSIVE = "supported", "contradicted", "inconclusive"

# The paper puts no numbers to "slightly" or "not too much". These are ours.
SLOPE_MARGIN = 0.3
LITTLE_COST = 1.5
SLIGHT_COST = 2.0
RELIABLE = 0.9
FEWEST_LENGTHS_FOR_SHAPE = 4

NORMAL_FAMILY = "N-S-BIC"
_P, _PDT = ("P-SW-AIC", "P-SW-BIC", "P-SWT-BIC"), ("PDT-SW-BIC", "PDT-SWT-BIC")


class Evidence(NamedTuple):
    """What a test may look at. Of the paper's variants, only those of these families and rates."""

    cells: pd.DataFrame
    points: pd.DataFrame
    families: Sequence[str] = PAPER_FAMILIES
    rates: Sequence[str] = PAPER_RATES

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Evidence":
        return cls(cells, pool(cells))


class Outcome(NamedTuple):
    """Of all the searches of one cell. The runs are those at each search's last size."""

    variant: str
    length: int
    solved: bool
    should_solve: bool
    solved_runs: int
    runs: int
    runs_at_generation_limit: int
    max_generations: int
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


def _at_each_rate(seen: Evidence, *pairs: tuple[str, str], tests: int = 1) -> Contrast:
    matches = [([f"{a}-{rate}"], [f"{b}-{rate}"]) for a, b in pairs for rate in seen.rates]
    return contrast(seen.points, matches, _shared(tests))


def _between_rates(seen: Evidence, first: str, second: str, tests: int) -> Contrast:
    matches = [([f"{family}-{first}"], [f"{family}-{second}"]) for family in seen.families]
    return contrast(seen.points, matches, _shared(tests))


def _variants(families: Sequence[str], rates: Sequence[str]) -> list[str]:
    return [f"{family}-{rate}" for family in families for rate in rates]


def _polynomial(measure: str, seen: Evidence) -> Finding:
    points = seen.points[seen.points.variant.isin(_variants(seen.families, seen.rates))]
    chances = [
        power_law_fits_better(own, measure)
        for _, own in points[points.solved == 1].groupby("variant")
        if len(own) >= FEWEST_LENGTHS_FOR_SHAPE
    ]
    share = share_of_events(chances)
    return Finding(_within(share, low=0.5), {"share": share, "variants": Estimate(len(chances))})


def _permutation_models(seen: Evidence) -> Finding:
    matches = [(_variants(_P + _PDT, [rate]), [f"{NORMAL_FAMILY}-{rate}"]) for rate in seen.rates]
    found = contrast(seen.points, matches)
    return Finding(_within(found.slope, high=0), found._asdict())


def _scales_best(family: str, seen: Evidence) -> Finding:
    others = [other for other in seen.families if other != family]
    gaps = {name: _at_each_rate(seen, (family, name), tests=len(others)).slope for name in others}
    return Finding(_all_of(*(_within(gap, high=0) for gap in gaps.values())), gaps)


def _aic_overhead(seen: Evidence) -> Finding:
    ratio = _at_each_rate(seen, ("P-SW-AIC", "P-SW-BIC")).ratio
    return Finding(_within(ratio, high=1), {"ratio": ratio})


def _transfer(seen: Evidence) -> Finding:
    pairs = (("P-SWT-BIC", "P-SW-BIC"), ("PDT-SWT-BIC", "PDT-SW-BIC"))
    found = _at_each_rate(seen, *pairs, tests=2)
    clear = {_within(found.slope, high=0), _within(found.ratio, high=1)} - {INCONCLUSIVE}
    return Finding(clear.pop() if len(clear) == 1 else INCONCLUSIVE, found._asdict())


def _worsens_with_p(seen: Evidence) -> Finding:
    steps = {"light": ("0.1", "0.0"), "heavy": ("0.5", "0.1")}
    gaps = {name: _between_rates(seen, *step, tests=2).slope for name, step in steps.items()}
    return Finding(_all_of(*(_within(gap, low=0) for gap in gaps.values())), gaps)


def _small_p(seen: Evidence) -> Finding:
    found = _between_rates(seen, "0.1", "0.0", tests=2)
    tests = _within(found.slope, high=SLOPE_MARGIN), _within(found.ratio, high=LITTLE_COST)
    return Finding(_all_of(*tests), found._asdict())


def _default_tables(seen: Evidence) -> Finding:
    pairs = (("PDT-SW-BIC", "P-SW-BIC"), ("PDT-SWT-BIC", "P-SWT-BIC"))
    found = _at_each_rate(seen, *pairs, tests=2)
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
        searches.runs_at_generation_limit.sum(),
        searches.max_generations.min(),
        searches.population.max(),
        proportion(solved_runs, runs, confidence),
    )


def _solving(should_solve: bool, cells: pd.DataFrame, variants: list[str]) -> Finding:
    own = cells[cells.variant.isin(variants)]
    groups = own.groupby(["variant", "length"], sort=False)
    confidence = _shared(max(len(groups), 1))
    outcomes = [_outcome(searches, should_solve, confidence) for _, searches in groups]
    good, bad = (SUPPORTED, CONTRADICTED) if should_solve else (CONTRADICTED, SUPPORTED)
    verdicts = [INCONCLUSIVE for variant in variants if variant not in set(own.variant)]
    for outcome in outcomes:
        # The limit is ours, so a run that it cut may not count as a failure.
        at_best = min(outcome.solved_runs + outcome.runs_at_generation_limit, outcome.runs)
        fails = proportion(at_best, outcome.runs, confidence).high < RELIABLE
        verdicts.append(good if outcome.solved else bad if fails else INCONCLUSIVE)
    return Finding(_all_of(*verdicts), {}, outcomes)


def _normal_model_fails(seen: Evidence) -> Finding:
    return _solving(False, fig1_cells(seen.cells), [f"{NORMAL_FAMILY}-0.5"])


def _needs_rescaling(blocks: int, seen: Evidence) -> Finding:
    cells = fig2_cells(seen.cells)
    return _solving(False, cells[cells.blocks == blocks], _variants(seen.families, ["0.0"]))


def _rescaling_solves(families: Sequence[str], seen: Evidence) -> Finding:
    rates = [rate for rate in seen.rates if float(rate)]
    return _solving(True, fig2_cells(seen.cells), _variants(families, rates))


TESTS: dict[str, Callable[[Evidence], Finding]] = {
    "1": partial(_polynomial, "evaluations"),
    "2": _permutation_models,
    "3": partial(_scales_best, "P-SW-AIC"),
    "4": _aic_overhead,
    "5": _transfer,
    "6": _worsens_with_p,
    "7": _small_p,
    "8": _normal_model_fails,
    "9": _default_tables,
    "10a": partial(_needs_rescaling, 3),
    "10b": partial(_needs_rescaling, 6),
    "11a": partial(_rescaling_solves, _P),
    "11b": partial(_rescaling_solves, _PDT),
    "12": partial(_scales_best, "P-SWT-AIC"),
    "13a": partial(_polynomial, "population"),
    "13b": partial(_polynomial, "seconds"),
}
ADDED_LATER = ("13a", "13b")
"""After the first runs had been seen."""
