"""The paper's claims: the words of each, and the effect that tests what its authors meant."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rkice.study.analysis import effects
from rkice.study.analysis.effects import Evidence, UntestableError
from rkice.study.analysis.frames import departures, shortfalls
from rkice.study.analysis.verdicts import MET, MISSED, NOT_TESTED, Part, Verdict, judge
from rkice.study.data.published import PAPER_FAMILIES

_P, _PDT = ("P-SW-AIC", "P-SW-BIC", "P-SWT-BIC"), ("PDT-SW-BIC", "PDT-SWT-BIC")


class Claim(NamedTuple):
    text: str
    short: str
    """The claim for one line of a terminal."""
    quote: str
    effect: str
    """What the test measures, in a few words."""
    test: Callable[[Evidence], list[Part]]
    pools: Sequence[str] = ()
    """The families over which the effect is pooled, if it is."""
    remark: str = ""
    section: str = "Section 5"

    def verdict(self, seen: Evidence) -> Verdict:
        if departures(seen.cells) or shortfalls(seen.cells):
            return Verdict(NOT_TESTED, "this is not the paper's experiment")
        pooled = [family for family in self.pools or seen.families if family in seen.families]
        try:
            return judge(self.test(seen._replace(families=pooled)))
        except UntestableError as reason:
            return Verdict(NOT_TESTED, str(reason))

    def exceptions(self, seen: Evidence, whole: Verdict) -> Iterator[tuple[str, Part]]:
        """Each family that clearly goes the other way than the pooled effect, and its own part."""
        for family in self.pools:
            alone = self.verdict(seen._replace(families=[family])).parts
            for pooled_part, family_part in zip(whole.parts, alone, strict=False):
                if {pooled_part.status, family_part.status} == {MET, MISSED}:
                    yield family, family_part


_SOLVED, _SIMILAR = "the searches that end solved", "Similar figures are obtained"
_SOLVES = "can be solved optimally for n ≤ 10⁵"

CLAIMS = {
    "1": Claim(
        "Evaluations grow polynomially with length",
        "The evaluations grow polynomially",
        "The straight lines indicate polynomial scale-up behavior",
        "the bend of the evaluations",
        partial(effects.polynomial, "evaluations"),
        PAPER_FAMILIES,
    ),
    "2": Claim(
        "Permutation models scale better than the normal model",
        "Tables scale better than the normal model",
        "more efficient scalable optimization",
        "the slope of P and PDT less that of N",
        effects.beats_the_normal_model,
        _P + _PDT,
        section="Abstract",
    ),
    "3": Claim(
        "Frequency tables with AIC scale best",
        "Frequency tables with AIC scale best",
        "The best scaling behavior … in combination with the AIC metric",
        "the lowest slope of P-SW-AIC less the lowest of the paper's other variants",
        partial(effects.scales_best, "P-SW-AIC"),
        remark="A ranking of slopes depends on the lengths, and we do not know the paper's. So we "
        "ask it of all our lengths, and of the longer ones. The study `long` goes further.",
    ),
    "4": Claim(
        "AIC has a smaller overhead than BIC",
        "AIC needs fewer evaluations than BIC",
        "smaller for the AIC metric than for the BIC metric",
        "the evaluations with AIC over those with BIC",
        effects.aic_is_cheaper,
        ["P-SW-AIC"],
    ),
    "5": Claim(
        "Transfer helps over splice and swap alone",
        "Transfer helps",
        "the transfer operation shows a benefit",
        "the difference of slopes, and the ratio of evaluations, with transfer against without",
        effects.transfer_helps,
        ["P-SWT-BIC", "PDT-SWT-BIC"],
        "The paper says this in its paragraph on scaling, so the slope counts too.",
    ),
    "6": Claim(
        "The slopes rise with the rescaling rate",
        "The slopes rise with the rescaling rate p",
        "the scaling coefficients worsen as p increases",
        "the slope at p = 0.5 less that at p = 0",
        effects.worsens_with_p,
        PAPER_FAMILIES,
        "The paper itself expects little of the step to p = 0.1, which is claim 7.",
    ),
    "7": Claim(
        "Rescaling at p = 0.1 costs little",
        "Rescaling at p = 0.1 costs little",
        "the scaling behavior is not effected too much",
        "the difference of slopes, and the ratio of evaluations, at p = 0.1 against p = 0",
        effects.small_p_costs_little,
        PAPER_FAMILIES,
    ),
    "8": Claim(
        "The normal model cannot solve the decomposable problem at p = 0.5",
        "The normal model fails on separate blocks at p = 0.5",
        "not capable of solving the problem at all",
        _SOLVED,
        effects.normal_model_fails,
        remark="The paper's lengths are unknown to us. Past our usual lengths we make a few runs "
        "at the largest n in place of a search. One that converges wrongly, to anything but the "
        "optimum, leaves that size unsolved. One that our limit on generations cuts shows nothing.",
    ),
    "9": Claim(
        "Default tables cost slightly more but scale alike",
        "Default tables cost slightly more, but scale alike",
        "a slightly larger overall requirement",
        "the ratio of evaluations, and the difference of slopes, of PDT against P",
        effects.default_tables_scale_alike,
        _PDT,
        section="Section 6",
    ),
    "10a": Claim(
        "Rescaling lets a smaller population solve 3 overlapping blocks",
        "Rescaling makes 3 overlapping blocks easier",
        "If random rescaling is used, … quite efficiently",
        "the n that P and PDT need at p = 0 over that at p = 0.1",
        effects.rescaling_spares_population,
        _P + _PDT,
        "The paper's own Fig. 2 solves 3 blocks without rescaling, at a far larger n.",
    ),
    "10b": Claim(
        "No variant solves 6 overlapping blocks without rescaling",
        "No variant solves 6 overlapping blocks at p = 0",
        "No algorithm was capable of optimizing the problem without using random rescaling",
        _SOLVED,
        effects.needs_rescaling,
        remark="A single solved search would refute this.",
    ),
    "11a": Claim(
        "With rescaling, frequency tables solve the overlapping problem",
        "Frequency tables solve overlapping blocks at p > 0",
        _SOLVES,
        _SOLVED,
        effects.rescaling_solves,
        _P,
    ),
    "11b": Claim(
        "With rescaling, default tables solve the overlapping problem",
        "Default tables solve overlapping blocks at p > 0",
        _SOLVES,
        _SOLVED,
        effects.rescaling_solves_under_both_counts,
        _PDT,
        "The paper states 30 runs. Its means for default tables fit 10 or 20 better, though its "
        "population sizes do not. So we also count the searches that end solved if only their "
        "first 10 runs must succeed.",
    ),
    "12": Claim(
        "AIC with splice, swap and transfer scales best",
        "AIC with transfer would scale best",
        "The best scaling results are expected",
        "the lowest slope of P-SWT-AIC less the lowest of the paper's variants",
        partial(effects.scales_best, "P-SWT-AIC"),
        remark="The authors expect this, and did not run it.",
    ),
    "13a": Claim(
        "The population size grows polynomially too",
        "The population size grows polynomially",
        _SIMILAR,
        "the bend of the population size",
        partial(effects.polynomial, "population"),
        PAPER_FAMILIES,
    ),
    "13b": Claim(
        "The running time grows polynomially too",
        "The running time grows polynomially",
        _SIMILAR,
        "",
        effects.running_time,
    ),
}
ADDED_LATER = ("13a", "13b")
"""After the first runs had been seen."""
