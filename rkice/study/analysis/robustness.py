"""Each claim's test again under every other defensible choice, and the one answer that follows.

The list was fixed after the first runs had been seen. Most of its choices had been tried on those.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from rkice.study.analysis import joining
from rkice.study.analysis.claims import (
    CONTRADICTED,
    NORMAL_FAMILY,
    SUPPORTED,
    TESTS,
    Evidence,
    Finding,
)
from rkice.study.analysis.frames import departures, fig1_cells, write_csv
from rkice.study.analysis.points import pool
from rkice.study.analysis.slopes import rate_of, weighted_equally, weighted_like
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

HOLDS, FAILS, DEPENDS, UNDECIDED = "holds", "fails", "depends", "undecided"
PLANNED, WITH_LONG, WITHOUT_N = "as planned", "with the long lengths", "without N"


class Runs(NamedTuple):
    """The replication, and the files of cells of the two other studies, if they are stored."""

    planned: Evidence
    long: list[Path]
    default_reading: list[Path]


class Analysis(NamedTuple):
    choice: str
    """The one thing that it does otherwise than the planned analysis."""
    name: str
    claims: Sequence[str]
    """Those for which that choice is open."""
    evidence: Callable[[Runs], Evidence]


class Answer(NamedTuple):
    word: str
    depends_on: Sequence[str] = ()


def _counting(measure: str, runs: Runs) -> Evidence:
    cells = runs.planned.cells
    return runs.planned._replace(points=pool(cells.assign(evaluations=cells[measure])))


def _over(keep: Callable[[pd.DataFrame], "pd.Series[bool]"], runs: Runs) -> Evidence:
    """Each rate keeps its planned weight, or a change of weights would pass for one of lengths."""
    points = runs.planned.points
    return runs.planned._replace(points=weighted_like(points[keep(points)], points))


def _longest_at_its_rate(points: pd.DataFrame) -> "pd.Series[int]":
    return points.length.groupby(points.variant.map(rate_of)).transform("max")


def _with_long(runs: Runs) -> Evidence:
    cells = joining.with_long(runs.planned.cells, joining.read(runs.long, "long"))
    points = pool(joining.searched_in_full(cells))
    return Evidence(cells, weighted_like(points, runs.planned.points))


def _longest_alone(runs: Runs) -> Evidence:
    cells = fig1_cells(joining.with_long(runs.planned.cells, joining.read(runs.long, "long")))
    longest = cells.length == cells.groupby("variant").length.transform("max")
    return Evidence.of(cells[longest])


def _at_rate(rate: str, runs: Runs) -> Evidence:
    return runs.planned._replace(rates=[rate])


def _equally(runs: Runs) -> Evidence:
    return runs.planned._replace(points=weighted_equally(runs.planned.points))


def _without_n(runs: Runs) -> Evidence:
    return runs.planned._replace(
        families=[name for name in PAPER_FAMILIES if name != NORMAL_FAMILY]
    )


def _under_default(runs: Runs) -> Evidence:
    default = joining.read(runs.default_reading, "default_reading")
    return Evidence.of(joining.under_default(runs.planned.cells, default))


_BETWEEN_FAMILIES = ("2", "3", "4", "5", "9", "12")
_COMPARING = (*_BETWEEN_FAMILIES, "6", "7")
_SHAPES = ("1", "13a", "13b")
_SCALING = _COMPARING + _SHAPES
_COST, _LENGTHS, _RATE = "cost measure", "lengths", "rescaling rate"
ANALYSES = (
    Analysis("", PLANNED, list(TESTS), lambda runs: runs.planned),
    Analysis(
        _COST,
        "counted to the optimum",
        ("1", *_COMPARING),
        partial(_counting, "evaluations_to_optimum"),
    ),
    Analysis(_COST, "in population size", _COMPARING, partial(_counting, "population")),
    # Our times are another program's, so they test only the claim about "computational resources".
    Analysis(_COST, "in running time", ["9"], partial(_counting, "seconds")),
    Analysis(
        _LENGTHS,
        "without the shortest length",
        _SCALING,
        partial(_over, lambda points: points.length > points.length.min()),
    ),
    Analysis(
        _LENGTHS,
        "without each rate's longest length",
        _SCALING,
        partial(_over, lambda points: points.length < _longest_at_its_rate(points)),
    ),
    Analysis(
        _LENGTHS,
        "over the lengths that all rates share",
        _SCALING,
        partial(_over, lambda points: points.length <= _longest_at_its_rate(points).min()),
    ),
    Analysis(_LENGTHS, WITH_LONG, ("1", "8", "13a", *_COMPARING), _with_long),
    Analysis(_LENGTHS, "at the longest length alone", ["8"], _longest_alone),
    *(
        Analysis(
            _RATE,
            f"at p = {rate}",
            _BETWEEN_FAMILIES + _SHAPES + (("11a", "11b") if float(rate) else ()),
            partial(_at_rate, rate),
        )
        for rate in PAPER_RATES
    ),
    Analysis(_RATE, "with the rates weighted equally", _BETWEEN_FAMILIES, _equally),
    Analysis("normal model", WITHOUT_N, [n for n in TESTS if n not in ("2", "8")], _without_n),
    Analysis("reading", "under the default reading", list(TESTS), _under_default),
)


def write(cells: Path, long: list[Path], default_reading: list[Path], csv: Path) -> None:
    """Write a row per claim and analysis. One that cannot be made has a note, and no verdict."""
    runs = Runs(Evidence.of(pd.read_csv(cells)), long, default_reading)
    rows = [row for analysis in ANALYSES for row in _rows(analysis, runs)]
    rows.sort(key=lambda row: list(TESTS).index(row["claim"]))
    columns = ["claim", "choice", "analysis", "verdict", "evidence", "note"]
    write_csv(csv, pd.DataFrame(rows, columns=columns))


def read(csv: Path) -> pd.DataFrame:
    return pd.read_csv(csv, dtype=str, keep_default_na=False)


def _rows(analysis: Analysis, runs: Runs) -> Iterator[dict[str, str]]:
    label = {"choice": analysis.choice, "analysis": analysis.name}
    try:
        if unlike := departures(runs.planned.cells):
            raise joining.UnlikeError(f"this is not the paper's experiment: {'; '.join(unlike)}")
        evidence = analysis.evidence(runs)
    except joining.UnlikeError as reason:
        yield from (label | {"claim": claim, "note": str(reason)} for claim in analysis.claims)
        return
    for claim in analysis.claims:
        found = TESTS[claim](evidence)
        yield label | {"claim": claim, "verdict": found.verdict, "evidence": _numbers(found)}


def _numbers(found: Finding) -> str:
    parts = [f"{name} {estimate:.3g}" for name, estimate in found.estimates.items()]
    parts += [
        f"{cell.variant} at l = {cell.length} "
        + ("solved" if cell.solved else f"success {cell.success:.3g}")
        for cell in found.outcomes
    ]
    return "; ".join(parts)


def dissenting(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one claim's rows, those that decide it otherwise than the planned analysis.

    An inconclusive one overturns nothing, since most of them have fewer runs to go on.
    """
    return rows[rows.verdict.isin([SUPPORTED, CONTRADICTED]) & (rows.verdict != _planned(rows))]


def answer(rows: pd.DataFrame) -> Answer:
    """Of one claim's rows. No votes: a single dissenting analysis makes it depend."""
    if choices := list(dissenting(rows).choice.unique()):
        return Answer(DEPENDS, choices)
    return Answer({SUPPORTED: HOLDS, CONTRADICTED: FAILS}.get(_planned(rows), UNDECIDED))


def rests_on_n(rows: pd.DataFrame) -> bool:
    """Whether one claim's planned verdict changes without N. A claim about N has none then."""
    return list(rows.verdict[rows.analysis == WITHOUT_N]) != [_planned(rows)]


def _planned(rows: pd.DataFrame) -> str:
    return str(rows.verdict[rows.analysis == PLANNED].item())
