"""Each claim, its test and its evidence in words. analysis/claims.py has the tests themselves."""

from typing import NamedTuple

from rkice.study.analysis.claims import (
    FEWEST_LENGTHS_FOR_SHAPE,
    LITTLE_COST,
    RELIABLE,
    SLIGHT_COST,
    SLOPE_MARGIN,
    Finding,
)
from rkice.study.data.published import PAPER_FAMILIES


class Wording(NamedTuple):
    label: str
    claim: str
    test: str
    estimates: tuple[str, ...] = ()
    """A template for each line of evidence."""

    def evidence(self, finding: Finding) -> list[str]:
        if self.estimates:
            return [line.format_map(finding.estimates) for line in self.estimates]
        cells = finding.outcomes
        return [
            f"{sum(cell.solved for cell in cells)} of {len(cells)} cells solved",
            *(
                f"{cell.variant} at l = {cell.length}: {cell.solved_runs} of {cell.runs} runs, "
                f"n up to {cell.population}"
                + ("" if cell.solved else f", success rate {cell.success:.3f}")
                for cell in cells
                if cell.solved != cell.should_solve
            ),
        ]


def _against(first: str, second: str) -> tuple[str, ...]:
    return (
        f"slope of {first} minus {second}: {{slope:+.2f}}",
        f"evaluations of {first} over {second}: {{ratio:.2f}}",
    )


def _best(family: str, claim: str) -> Wording:
    others = [other for other in PAPER_FAMILIES if other != family]
    return Wording(
        f"{family} scales best",
        claim,
        "Its slope is below that of each other family of the paper.",
        tuple(f"slope of {family} minus {other}: {{{other}:+.2f}}" for other in others),
    )


_NONE_SOLVED = (
    f"No cell is solved, and each has a success rate below {RELIABLE:.0%} at the largest n."
)
WORDING = {
    "1": Wording(
        "polynomial growth",
        "Evaluations grow polynomially with length",
        "A power law fits better than an exponential for over half of the paper's variants that "
        f"solved {FEWEST_LENGTHS_FOR_SHAPE} or more lengths. No finite range can prove more.",
        ("share of the {variants:.0f} variants that a power law fits better: {share:.2f}",),
    ),
    "2": Wording(
        "permutation models scale better than N",
        "Permutation models scale better than the normal model",
        "The mean slope of the five P and PDT families is below that of N.",
        _against("P and PDT", "N"),
    ),
    "3": _best("P-SW-AIC", "Frequency tables with AIC scale best"),
    "4": Wording(
        "AIC has less overhead",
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
        "slopes worsen with p",
        "The coefficients worsen as p grows",
        "The slope rises from p = 0.0 to 0.1, and again from 0.1 to 0.5.",
        (
            "slope at p = 0.1 minus p = 0.0: {first:+.2f}",
            "slope at p = 0.5 minus p = 0.1: {second:+.2f}",
        ),
    ),
    "7": Wording(
        "p = 0.1 costs little",
        "p = 0.1 costs little",
        f"The slope rises by less than {SLOPE_MARGIN}, and the evaluations by a factor below "
        f"{LITTLE_COST}.",
        _against("p = 0.1", "p = 0.0"),
    ),
    "8": Wording(
        "N fails at p = 0.5", "N cannot solve the decomposable problem at p = 0.5", _NONE_SOLVED
    ),
    "9": Wording(
        "default tables cost slightly more and scale alike",
        "Default tables cost slightly more but scale alike",
        f"PDT needs 1 to {SLIGHT_COST:g} times the evaluations of P, and their slopes are within "
        f"{SLOPE_MARGIN}.",
        _against("PDT", "P"),
    ),
    **{
        number: Wording(
            f"{blocks} overlapping blocks need rescaling",
            f"No variant solves the overlapping problem without rescaling ({blocks} blocks)",
            _NONE_SOLVED,
        )
        for number, blocks in (("10a", 3), ("10b", 6))
    },
    **{
        number: Wording(
            f"{model} with rescaling solves the overlapping problem",
            f"With rescaling, {tables} tables solve the overlapping problem within n ≤ 100000",
            f"Every {model} cell of the paper with p > 0 is solved. A success rate below "
            f"{RELIABLE:.0%} at the largest n contradicts it.",
        )
        for number, model, tables in (("11a", "P", "frequency"), ("11b", "PDT", "default"))
    },
    "12": _best(
        "P-SWT-AIC", "AIC with splice, swap and transfer scales best (expected, but not run there)"
    ),
}
