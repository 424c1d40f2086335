"""The effects that test the paper's claims. Each function gives the parts of one claim."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from rkice.study.analysis import slopes
from rkice.study.analysis.frames import (
    STATED_RUNS,
    SUSPECTED_RUNS,
    family_of,
    fig1_cells,
    fig2_cells,
    with_fewer_runs,
)
from rkice.study.analysis.points import pool
from rkice.study.analysis.statistics import Estimate, mean, proportion
from rkice.study.analysis.verdicts import Part
from rkice.study.data.published import FIG1_PROBLEM, PAPER_FAMILIES, PAPER_RATES

# The paper puts no numbers to "slightly" or "not too much". These are ours.
SLOPE_MARGIN = 0.3
LITTLE_COST = 1.5
SLIGHT_COST = 2.0
MOST = 0.5
"""The paper made one search for each cell, so it saw what most searches give."""

NORMAL = "N-S-BIC"
_SIGNED = "+.2f"


class Evidence(NamedTuple):
    """What a test may look at. It pools over these families and rates."""

    cells: pd.DataFrame
    points: pd.DataFrame
    families: Sequence[str] = PAPER_FAMILIES
    rates: Sequence[str] = PAPER_RATES

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Evidence":
        return cls(cells, pool(fig1_cells(cells)))


class UntestableError(Exception):
    """Says why the runs cannot test a claim."""


def polynomial(measure: str, seen: Evidence) -> list[Part]:
    parts = []
    for rate in seen.rates:
        variants = _variants(seen.points, seen.families, [rate])
        bend = slopes.exponential_bend(seen.points, variants, measure)
        parts.append(Part(f"at p = {rate}", bend, high=slopes.EXPONENTIAL_BEND))
    return parts


def beats_the_normal_model(seen: Evidence) -> list[Part]:
    named = partial(_variants, seen.points)
    matches = [(named(seen.families, [rate]), named([NORMAL], [rate])) for rate in seen.rates]
    return [Part("", slopes.contrast(seen.points, matches).slope, high=0, spec=_SIGNED)]


def scales_best(family: str, seen: Evidence) -> list[Part]:
    """A ranking of slopes depends on the lengths, so each range of them is a part."""
    candidates = _variants(seen.points, [family], seen.rates)
    others = _variants(seen.points, [name for name in seen.families if name != family], seen.rates)
    parts = []
    for points in (seen.points, slopes.longer(seen.points)):
        lead = slopes.lowest_against_lowest(points, candidates, others)
        label = f"at lengths {points.length.min()} to {points.length.max()}"
        parts.append(Part(label, lead, high=0, spec=_SIGNED))
    return parts


def aic_is_cheaper(seen: Evidence) -> list[Part]:
    return [Part("", _against(seen, "AIC", "BIC", seen.rates).ratio, high=1)]


def transfer_helps(seen: Evidence) -> list[Part]:
    found = _against(seen, "SWT", "SW", seen.rates)
    return [
        Part("in slope", found.slope, high=0, spec=_SIGNED),
        Part("in evaluations", found.ratio, high=1),
    ]


def worsens_with_p(seen: Evidence) -> list[Part]:
    return [Part("", _against_no_rescaling(seen, "0.5").slope, low=0, spec=_SIGNED)]


def small_p_costs_little(seen: Evidence) -> list[Part]:
    found = _against_no_rescaling(seen, "0.1")
    return [
        Part("in slope", found.slope, high=SLOPE_MARGIN, spec=_SIGNED),
        Part("in evaluations", found.ratio, high=LITTLE_COST),
    ]


def normal_model_fails(seen: Evidence) -> list[Part]:
    searches = fig1_cells(seen.cells)
    (variant,) = _variants(searches, [NORMAL], ["0.5"])
    searches = searches[searches.variant == variant]
    label = f"at lengths {searches.length.min()} to {searches.length.max()}"
    probes = seen.cells[(seen.cells.probe == 1) & (seen.cells.problem == FIG1_PROBLEM)]
    probes = probes[probes.variant == variant].sort_values("length")
    parts = [solved_searches(label, searches)._replace(high=MOST)]
    for probe in probes.itertuples():
        # One failure leaves a size unsolved, but only 30 successes solve it. Else it is open.
        failed = probe.runs - probe.solved_runs - probe.runs_at_generation_limit
        proved = probe.solved_runs == probe.runs >= STATED_RUNS
        solved = _exactly(proved) if failed or proved else _exactly(MOST)
        count = f"{failed} of {probe.runs} runs converge wrongly with n = {probe.population}"
        parts.append(Part(f"at length {probe.length}", solved, high=MOST, worded=count))
    return parts


def default_tables_scale_alike(seen: Evidence) -> list[Part]:
    ratio = _against(seen, "PDT", "P", seen.rates).ratio
    parts = [Part("in evaluations", ratio, 1, SLIGHT_COST)]
    for rate in seen.rates:
        slope = _against(seen, "PDT", "P", [rate]).slope
        parts.append(Part(f"in slope at p = {rate}", slope, -SLOPE_MARGIN, SLOPE_MARGIN, _SIGNED))
    return parts


def rescaling_spares_population(seen: Evidence) -> list[Part]:
    """An unsolved search counts as its largest n, which understates the effect where p = 0."""
    without, rescaled = _fig2_searches(seen, 3, ["0.0"]), _fig2_searches(seen, 3, ["0.1"])
    without = without.assign(family=without.variant.map(family_of))
    rescaled = rescaled.assign(family=rescaled.variant.map(family_of))
    pairs = without.merge(rescaled, on=["family", "search"], suffixes=("", "_rescaled"))
    ratio = mean(np.log(pairs.population / pairs.population_rescaled)).exp()
    return [Part("", ratio, low=1, spec=".1f")]


def needs_rescaling(seen: Evidence) -> list[Part]:
    """The claim is of every variant, so a single solved search refutes it."""
    searches = _fig2_searches(seen, 6, ["0.0"])
    solved = searches.solved.sum()
    count = f"{solved} of {len(searches)}"
    return [Part("", _exactly(solved > 0), high=MOST, worded=count)]


def rescaling_solves(seen: Evidence) -> list[Part]:
    parts = []
    for blocks in (3, 6):
        searches = _fig2_searches(seen, blocks, PAPER_RATES[1:])
        parts.append(solved_searches(f"on {blocks} blocks", searches)._replace(low=MOST))
    return parts


def rescaling_solves_under_both_counts(seen: Evidence) -> list[Part]:
    """Passing with all 30 runs implies passing with 10, so only 6 blocks need the second count."""
    small, large = rescaling_solves(seen)
    _, brief = rescaling_solves(seen._replace(cells=with_fewer_runs(seen.cells)))
    return [
        small,
        large._replace(label=f"{large.label} with {STATED_RUNS} runs"),
        brief._replace(label=f"{brief.label} with {SUSPECTED_RUNS} runs"),
    ]


def running_time(seen: Evidence) -> list[Part]:
    raise UntestableError("our times measure this code, and not the authors'")


def _variants(rows: pd.DataFrame, families: Sequence[str], rates: Sequence[str]) -> list[str]:
    """Their names, if the rows have them all."""
    names = [f"{family}-{rate}" for family in families for rate in rates]
    present = set(rows.variant)
    if missing := [name for name in names if name not in present]:
        raise UntestableError(f"it needs cells of {missing[0]} that these runs lack")
    return names


def _against(seen: Evidence, part: str, other: str, rates: Sequence[str]) -> slopes.Contrast:
    """Each family against the one that has `other` in its name in place of `part`, at each rate."""
    named = partial(_variants, seen.points)
    matches = [
        (named([family], [rate]), named([family.replace(part, other)], [rate]))
        for family in seen.families
        for rate in rates
    ]
    return slopes.contrast(seen.points, matches)


def _against_no_rescaling(seen: Evidence, rate: str) -> slopes.Contrast:
    named = partial(_variants, seen.points)
    matches = [(named([name], [rate]), named([name], ["0.0"])) for name in seen.families]
    return slopes.contrast(seen.points, matches)


def _fig2_searches(seen: Evidence, blocks: int, rates: Sequence[str]) -> pd.DataFrame:
    searches = fig2_cells(seen.cells).query(f"blocks == {blocks}")
    return searches[searches.variant.isin(_variants(searches, seen.families, rates))]


def solved_searches(label: str, searches: pd.DataFrame) -> Part:
    """A search whose last failures our limit on generations may have caused might be solved."""
    count, solved = len(searches), int(searches.solved.sum())
    cut = searches.runs - searches.solved_runs <= searches.runs_at_generation_limit
    at_best = int((cut | (searches.solved == 1)).sum())
    share = proportion(solved, count)._replace(high=proportion(at_best, count).high)
    return Part(label, share, spec=".0%", worded=f"{solved} of {count}")


def _exactly(value: float) -> Estimate:
    """A fact of these runs, which needs no interval."""
    return Estimate(float(value), float(value), float(value))
