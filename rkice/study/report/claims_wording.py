"""Each claim, its test and its evidence in words. analysis/claims.py has the tests themselves."""

from collections.abc import Sequence
from typing import NamedTuple

from rkice.study.analysis.claims import (
    FEWEST_LENGTHS_FOR_SHAPE,
    LITTLE_COST,
    RELIABLE,
    SLIGHT_COST,
    SLOPE_MARGIN,
    Finding,
    Outcome,
)
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

PURPOSE = "ICE searches for the best ordering of items, by learning which ones belong together."
MAIN_CLAIM = (
    "that learning from their order (permutation models) scales better than learning from the "
    "numbers that encode it (the normal model)"
)
METHOD = (
    "A test's verdict is supported if its whole 95% interval meets the test, contradicted if the "
    "whole interval fails it, and inconclusive otherwise. Where several intervals decide it, each "
    "is widened (Bonferroni). The margins for words like “slightly” are ours. "
    "[robustness.csv](robustness.csv) has the numbers behind every mark.",
    "A claim **depends** on a choice if changing that choice alone gives a clear verdict other "
    "than the planned one. Otherwise it **holds** or **fails**, as planned. A verdict **rests on "
    "N**, the normal model, if it changes without N. The other analyses and these answers were "
    "added after the first runs were seen, and most of the analyses had been tried on those runs.",
    "Below are the planned tests. A slope is that of log evaluations against log length l on the "
    "decomposable problem. Variants that differ only in the point at issue are paired at each "
    "rescaling rate p, over the lengths that both solved, and one slope is fitted to all their log "
    "ratios. A cell, one variant on one problem, is solved if each search found a population size "
    "n at which all runs reach the optimum. A run that our limit on generations cut never counts "
    "as a failure. P is frequency tables, and PDT default tables.",
)


class Wording(NamedTuple):
    label: str
    claim: str
    test: str
    estimates: tuple[str, ...] = ()
    """A template for each line of evidence."""
    also: Sequence[str] = ()
    """Other analyses, without whose numbers the planned ones would mislead."""
    if_contradicted: str = ""
    """A few words that put such a verdict in its place."""
    fairness: str = ""
    """The same in full."""

    def evidence(self, finding: Finding) -> list[str]:
        if self.estimates:
            return [line.format_map(finding.estimates) for line in self.estimates]
        cells = finding.outcomes
        return [
            f"{sum(cell.solved for cell in cells)} of {len(cells)} cells solved",
            *(describe(cell) for cell in cells if cell.solved != cell.should_solve),
        ]


def describe(cell: Outcome) -> str:
    """A solved cell's runs all succeed by the choice of n, so only that n says anything."""
    name = f"{cell.variant} at l = {cell.length}"
    if cell.solved:
        return f"{name}: solved within n = {cell.population}"
    cut = cell.runs_at_generation_limit
    return (
        f"{name}: {cell.solved_runs} of {cell.runs} runs succeed at n = {cell.population}, a rate "
        f"of {cell.success:.2f}"
        + (f"; {cut} were cut at {cell.max_generations} generations" if cut else "")
    )


def reach(cells: Sequence[Outcome]) -> list[str]:
    """Where one variant stops being solved, if it is solved at all."""
    longest = max((cell.length for cell in cells if cell.solved), default=None)
    if longest is None:
        return []
    solved = f"it succeeds up to length {longest}"
    beyond = [cell for cell in cells if cell.length > longest]
    if not beyond:
        return [f"{solved}, the longest tried"]
    cell = min(beyond, key=lambda cell: cell.length)
    limit = f" within {cell.max_generations} generations" if cell.runs_at_generation_limit else ""
    return [f"{solved}, and at {cell.length} in {cell.solved_runs} of {cell.runs} runs{limit}"]


def _against(first: str, second: str) -> tuple[str, ...]:
    return (
        f"slope of {first} minus {second}: {{slope:+.2f}}",
        f"evaluations of {first} over {second}: {{ratio:.2f}}",
    )


def _best(family: str, label: str, claim: str) -> Wording:
    others = [other for other in PAPER_FAMILIES if other != family]
    return Wording(
        label,
        claim,
        f"The slope of {family} is below that of each other family of the paper.",
        tuple(f"its slope minus {other}'s: {{{other}:+.2f}}" for other in others),
    )


def _polynomial(label: str, claim: str, test: str) -> Wording:
    share = "share of the {variants:.0f} variants that a power law fits better: {share:.2f}"
    return Wording(label, claim, test, (share,))


_NONE_SOLVED = (
    f"No cell is solved, and each has a success rate below {RELIABLE:.0%} at the largest n."
)


def _needs_rescaling(blocks: int) -> Wording:
    return Wording(
        f"{blocks} overlapping blocks need rescaling",
        f"No variant solves the overlapping problem without rescaling ({blocks} blocks)",
        _NONE_SOLVED,
    )


WORDING = {
    "1": _polynomial(
        "evaluations grow polynomially",
        "Evaluations grow polynomially with length",
        "A power law fits better than an exponential for over half of the paper's variants that "
        f"solved {FEWEST_LENGTHS_FOR_SHAPE} or more lengths. This tests the curves' shape over "
        "our lengths, and proves neither growth.",
    ),
    "2": Wording(
        "permutation models scale better",
        "Permutation models scale better than the normal model",
        "The mean slope of the five P and PDT families is below that of N.",
        _against("P and PDT", "N"),
    ),
    "3": _best(
        "P-SW-AIC", "frequency tables with AIC scale best", "Frequency tables with AIC scale best"
    ),
    "4": Wording(
        "AIC costs less than BIC",
        "AIC has a smaller overhead than BIC",
        "P-SW-AIC needs fewer evaluations than P-SW-BIC.",
        _against("P-SW-AIC", "P-SW-BIC")[1:],
    ),
    "5": Wording(
        "transfer helps",
        "Transfer helps over splice and swap alone",
        "With transfer the slope or the evaluations are lower, and neither is higher.",
        _against("SWT", "SW"),
    ),
    "6": Wording(
        "rescaling worsens scaling",
        "The coefficients worsen as p grows",
        "The slope rises from p = 0.0 to 0.1, and again from 0.1 to 0.5.",
        (
            "light, slope at p = 0.1 minus p = 0.0: {light:+.2f}",
            "heavy, slope at p = 0.5 minus p = 0.1: {heavy:+.2f}",
        ),
        also=["without N"],
    ),
    "7": Wording(
        "light rescaling costs little",
        "p = 0.1 costs little",
        f"The slope rises by less than {SLOPE_MARGIN}, and the evaluations by a factor below "
        f"{LITTLE_COST}.",
        _against("p = 0.1", "p = 0.0"),
    ),
    "8": Wording(
        "heavy rescaling defeats the normal model",
        "N cannot solve the decomposable problem at p = 0.5",
        _NONE_SOLVED,
    ),
    "9": Wording(
        "default tables cost slightly more and scale alike",
        "Default tables cost slightly more but scale alike",
        f"PDT needs 1 to {SLIGHT_COST:g} times the evaluations of P, and their slopes are within "
        f"{SLOPE_MARGIN}.",
        _against("PDT", "P"),
        also=["in running time", *(f"at p = {rate}" for rate in PAPER_RATES)],
    ),
    "10a": _needs_rescaling(3)._replace(
        if_contradicted="the paper's own table disagrees too",
        fairness="The paper's own Fig. 2 also has 3 blocks solved without rescaling: it is the "
        "sentence that overstates the table.",
    ),
    "10b": _needs_rescaling(6),
    **{
        number: Wording(
            f"with rescaling, {tables} tables solve overlapping blocks",
            f"With rescaling, {tables} tables solve the overlapping problem within n ≤ 100000",
            f"Every {model} cell of the paper with p > 0 is solved. A success rate below "
            f"{RELIABLE:.0%} at the largest n contradicts it.",
        )
        for number, model, tables in (("11a", "P", "frequency"), ("11b", "PDT", "default"))
    },
    "12": _best(
        "P-SWT-AIC",
        "AIC with transfer scales best",
        "AIC with splice, swap and transfer scales best (expected, but not run there)",
    ),
    "13a": _polynomial(
        "population size grows polynomially",
        "The population size grows polynomially too",
        "That of claim 1, on the minimal n.",
    ),
    "13b": _polynomial(
        "running time grows polynomially",
        "The running time grows polynomially too",
        "That of claim 1, on CPU seconds. Ours come from another program than the paper's.",
    ),
}
