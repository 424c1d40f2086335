"""The paper's claims: the words of each, and the effect that tests what its authors meant."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from rkice.study.analysis.frames import departures, fig1_cells, median_searches, shortfalls
from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import EXPONENTIAL_BEND, Contrast, contrast, exponential_bend
from rkice.study.analysis.statistics import Estimate, mean, proportion
from rkice.study.analysis.verdicts import NOT_TESTED, Part, Verdict, judge
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

# The paper puts no numbers to "slightly" or "not too much". These are ours.
SLOPE_MARGIN = 0.3
LITTLE_COST = 1.5
SLIGHT_COST = 2.0
RELIABLE = 0.95  # the success rate at which one test of 30 runs in five has no failure

NORMAL = "N-S-BIC"
_P, _PDT = ("P-SW-AIC", "P-SW-BIC", "P-SWT-BIC"), ("PDT-SW-BIC", "PDT-SWT-BIC")
_SIGNED = "+.2f"


class Evidence(NamedTuple):
    """What a test may look at. Of the paper's variants, only those of these families and rates."""

    cells: pd.DataFrame
    points: pd.DataFrame
    families: Sequence[str] = PAPER_FAMILIES
    rates: Sequence[str] = PAPER_RATES

    @classmethod
    def of(cls, cells: pd.DataFrame) -> "Evidence":
        return cls(cells, pool(cells))


class UntestableError(Exception):
    """Says why the runs cannot test a claim."""


def _variants(rows: pd.DataFrame, families: Sequence[str], rates: Sequence[str]) -> list[str]:
    """Their names, if the rows have them all."""
    names, run = [f"{family}-{rate}" for family in families for rate in rates], set(rows.variant)
    if missing := [name for name in names if name not in run]:
        raise UntestableError(f"it needs more cells of {missing[0]}")
    return names


def _against(seen: Evidence, pairs: Sequence[tuple[str, str]], rates: Sequence[str]) -> Contrast:
    """The first family of each pair against the second, at each of the rates."""
    named = partial(_variants, seen.points)
    matches = [(named([a], [rate]), named([b], [rate])) for a, b in pairs for rate in rates]
    return contrast(seen.points, matches)


def _against_no_rescaling(seen: Evidence, rate: str) -> Contrast:
    named = partial(_variants, seen.points)
    matches = [(named([name], [rate]), named([name], ["0.0"])) for name in seen.families]
    return contrast(seen.points, matches)


def _fig2_rows(
    seen: Evidence, blocks: int, families: Sequence[str], rates: Sequence[str]
) -> pd.DataFrame:
    cells = median_searches(seen.cells).query(f"blocks == {blocks}")
    return cells[cells.variant.isin(_variants(cells, families, rates))]


def _success(searches: pd.DataFrame) -> Estimate:
    """Of the runs at each search's last size. One that our limit cut might have succeeded."""
    runs = (searches.runs + searches.further_runs).sum()
    solved = (searches.solved_runs + searches.further_solved).sum()
    at_best = min(solved + searches.runs_at_generation_limit.sum(), runs)
    return proportion(solved, runs)._replace(high=proportion(at_best, runs).high)


def _polynomial(measure: str, seen: Evidence) -> list[Part]:
    variants = {rate: _variants(seen.points, seen.families, [rate]) for rate in seen.rates}
    bends = {rate: exponential_bend(seen.points, own, measure) for rate, own in variants.items()}
    return [Part(f"at p = {rate}", bend, high=EXPONENTIAL_BEND) for rate, bend in bends.items()]


def _permutation_models(seen: Evidence) -> list[Part]:
    named = partial(_variants, seen.points)
    matches = [(named(_P + _PDT, [rate]), named([NORMAL], [rate])) for rate in seen.rates]
    return [Part("", contrast(seen.points, matches).slope, high=0, spec=_SIGNED)]


def _scales_best(family: str, seen: Evidence) -> list[Part]:
    parts, others = [], [other for other in seen.families if other != family]
    for rate in seen.rates:
        gaps = [_against(seen, [(family, other)], [rate]).slope for other in others]
        widest = Estimate(*np.fmax.reduce(gaps))
        parts.append(Part(f"at p = {rate}", widest, high=0, spec=_SIGNED))
    return parts


def _cheaper(pairs: Sequence[tuple[str, str]], seen: Evidence) -> list[Part]:
    return [Part("", _against(seen, pairs, seen.rates).ratio, high=1)]


def _worsens_with_p(seen: Evidence) -> list[Part]:
    return [Part("", _against_no_rescaling(seen, "0.5").slope, low=0, spec=_SIGNED)]


def _small_p(seen: Evidence) -> list[Part]:
    found = _against_no_rescaling(seen, "0.1")
    slope = Part("in slope", found.slope, high=SLOPE_MARGIN, spec=_SIGNED)
    return [slope, Part("in evaluations", found.ratio, high=LITTLE_COST)]


def _normal_model_fails(seen: Evidence) -> list[Part]:
    cells = fig1_cells(seen.cells)
    own = cells[cells.variant.isin(_variants(cells, [NORMAL], ["0.5"]))]
    label = f"at lengths {own.length.min()} to {own.length.max()}"
    return [Part(label, _success(own), high=RELIABLE, spec=".1%")]


def _default_tables(seen: Evidence) -> list[Part]:
    pairs = [(name, name.replace("PDT", "P")) for name in _PDT]
    parts = [Part("in evaluations", _against(seen, pairs, seen.rates).ratio, 1, SLIGHT_COST)]
    for rate in seen.rates:
        slope = _against(seen, pairs, [rate]).slope
        parts.append(Part(f"in slope at p = {rate}", slope, -SLOPE_MARGIN, SLOPE_MARGIN, _SIGNED))
    return parts


def _rescaling_spares_population(seen: Evidence) -> list[Part]:
    """An unsolved cell counts as its largest n, which understates the effect where p = 0."""
    without, with_it = (
        np.log(_fig2_rows(seen, 3, _P + _PDT, [rate]).sort_values("variant").population.to_numpy())
        for rate in ("0.0", "0.1")
    )
    return [Part("", mean(without - with_it).exp(), low=1, spec=".1f")]


def _needs_rescaling(seen: Evidence) -> list[Part]:
    variants = _fig2_rows(seen, 6, seen.families, ["0.0"]).groupby("variant")
    best = Estimate(*np.max([_success(own) for _, own in variants], axis=0))
    return [Part("in the best variant", best, high=RELIABLE, spec=".0%")]


def _rescaling_solves(families: Sequence[str], seen: Evidence) -> list[Part]:
    rates = {m: _success(_fig2_rows(seen, m, families, PAPER_RATES[1:])) for m in (3, 6)}
    return [Part(f"on {m} blocks", rate, low=RELIABLE, spec=".1%") for m, rate in rates.items()]


def _running_time(seen: Evidence) -> list[Part]:
    raise UntestableError("our times measure this code, and not the authors'")


class Claim(NamedTuple):
    text: str
    quote: str
    effect: str
    """What the test measures, in a few words."""
    test: Callable[[Evidence], list[Part]]
    remark: str = ""
    section: str = "Section 5"

    def verdict(self, seen: Evidence) -> Verdict:
        if departures(seen.cells) or shortfalls(seen.cells):
            return Verdict(NOT_TESTED, "this is not the paper's experiment")
        try:
            return judge(self.test(seen))
        except UntestableError as reason:
            return Verdict(NOT_TESTED, str(reason))


_BEND, _BEST = "bend as a share of an exponential's", "slope minus the best other family's"
_SOLVED, _SIMILAR = "runs that succeed", "Similar figures are obtained"
_SOLVES = "can be solved optimally for n ≤ 10⁵"

CLAIMS = {
    "1": Claim(
        "Evaluations grow polynomially with length",
        "The straight lines indicate polynomial scale-up behavior",
        _BEND,
        partial(_polynomial, "evaluations"),
    ),
    "2": Claim(
        "Permutation models scale better than the normal model",
        "more efficient scalable optimization",
        "difference of slopes",
        _permutation_models,
        section="Abstract",
    ),
    "3": Claim(
        "Frequency tables with AIC scale best",
        "The best scaling behavior … in combination with the AIC metric",
        f"P-SW-AIC's {_BEST}",
        partial(_scales_best, "P-SW-AIC"),
    ),
    "4": Claim(
        "AIC has a smaller overhead than BIC",
        "smaller for the AIC metric than for the BIC metric",
        "evaluations with AIC over BIC",
        partial(_cheaper, [("P-SW-AIC", "P-SW-BIC")]),
    ),
    "5": Claim(
        "Transfer helps over splice and swap alone",
        "the transfer operation shows a benefit",
        "evaluations with transfer over without",
        partial(_cheaper, [("P-SWT-BIC", "P-SW-BIC"), ("PDT-SWT-BIC", "PDT-SW-BIC")]),
    ),
    "6": Claim(
        "The coefficients worsen as p grows",
        "the scaling coefficients worsen as p increases",
        "slope at p = 0.5 minus that at p = 0",
        _worsens_with_p,
        "The paper itself expects little of the step to p = 0.1, which is claim 7.",
    ),
    "7": Claim(
        "p = 0.1 costs little",
        "the scaling behavior is not effected too much",
        "p = 0.1 against p = 0",
        _small_p,
    ),
    "8": Claim(
        "The normal model cannot solve the decomposable problem at p = 0.5",
        "not capable of solving the problem at all",
        _SOLVED,
        _normal_model_fails,
        "The paper's lengths are unknown to us, and may have been greater.",
    ),
    "9": Claim(
        "Default tables cost slightly more but scale alike",
        "a slightly larger overall requirement",
        "PDT against P",
        _default_tables,
        section="Section 6",
    ),
    "10a": Claim(
        "Rescaling lets a smaller population solve 3 overlapping blocks",
        "If random rescaling is used, … quite efficiently",
        "n at p = 0 over n at p = 0.1",
        _rescaling_spares_population,
        "The paper's own Fig. 2 solves 3 blocks without rescaling, at a far larger n. The interval "
        "is that of the mean over the five families of P and PDT.",
    ),
    "10b": Claim(
        "No variant solves 6 overlapping blocks without rescaling",
        "No algorithm was capable of optimizing the problem without using random rescaling",
        _SOLVED,
        _needs_rescaling,
    ),
    "11a": Claim(
        "With rescaling, frequency tables solve the overlapping problem",
        _SOLVES,
        _SOLVED,
        partial(_rescaling_solves, _P),
    ),
    "11b": Claim(
        "With rescaling, default tables solve the overlapping problem",
        _SOLVES,
        _SOLVED,
        partial(_rescaling_solves, _PDT),
    ),
    "12": Claim(
        "AIC with splice, swap and transfer scales best",
        "The best scaling results are expected",
        f"P-SWT-AIC's {_BEST}",
        partial(_scales_best, "P-SWT-AIC"),
        "The authors expect this, and did not run it.",
    ),
    "13a": Claim(
        "The population size grows polynomially too",
        _SIMILAR,
        _BEND,
        partial(_polynomial, "population"),
    ),
    "13b": Claim("The running time grows polynomially too", _SIMILAR, "", _running_time),
}
ADDED_LATER = ("13a", "13b")
"""After the first runs had been seen."""
