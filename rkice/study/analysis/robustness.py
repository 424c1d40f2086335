"""Each claim's test again under other defensible choices. They inform, and decide no verdict."""

from collections.abc import Iterator, Sequence

import pandas as pd

from rkice.study.analysis.claims import CLAIMS
from rkice.study.analysis.effects import NORMAL, Evidence
from rkice.study.analysis.frames import fig1_cells, rate_of
from rkice.study.analysis.points import pool
from rkice.study.analysis.verdicts import CODES
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

PLANNED, WITHOUT_N = "as planned", "without N"
_BETWEEN_FAMILIES = ("2", "3", "4", "5", "9", "12")
_COMPARING = (*_BETWEEN_FAMILIES, "6", "7")
SCALING = ("1", *_COMPARING, "13a")
"""The claims on the curves of Fig. 1."""


def _analyses(seen: Evidence) -> Iterator[tuple[str, str, Sequence[str], Evidence]]:
    """The choice that is varied, its name, the claims for which it is open, and the evidence."""
    yield "", PLANNED, list(CLAIMS), seen
    cells, points = seen.cells, seen.points
    for name, measure, claims in (
        ("counted to the optimum", "evaluations_to_optimum", ("1", *_COMPARING)),
        ("in population size", "population", _COMPARING),
    ):
        counted = pool(fig1_cells(cells.assign(evaluations=cells[measure])))
        yield "cost measure", name, claims, seen._replace(points=counted)
    longest = points.length.groupby(points.variant.map(rate_of)).transform("max")
    for name, kept in (
        ("without the shortest length", points.length > points.length.min()),
        ("without each rate's longest length", points.length < longest),
        ("over the lengths that all rates share", points.length <= longest.min()),
    ):
        yield "lengths", name, SCALING, seen._replace(points=points[kept])
    for rate in PAPER_RATES:
        claims = ("1", "13a", *_BETWEEN_FAMILIES)
        yield "rescaling rate", f"at p = {rate}", claims, seen._replace(rates=[rate])
    others = [family for family in PAPER_FAMILIES if family != NORMAL]
    with_n = ("1", "3", "6", "7", "10b", "12", "13a")
    yield "normal model", WITHOUT_N, with_n, seen._replace(families=others)


def tabulate(seen: Evidence) -> pd.DataFrame:
    """A row per analysis and claim."""
    rows = []
    for choice, analysis, claims, evidence in _analyses(seen):
        for number in claims:
            verdict = CLAIMS[number].verdict(evidence)
            rows.append(
                {
                    "claim": number,
                    "choice": choice,
                    "analysis": analysis,
                    "verdict": CODES[verdict.word].verdict,
                    "evidence": "; ".join(part.effect for part in verdict.parts),
                    "note": verdict.why,
                    "outcome": verdict.word,
                }
            )
    return pd.DataFrame(rows)
