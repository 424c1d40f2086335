"""The outcome of the replication, and the answer on each claim with its test and evidence."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from rkice.study.analysis import joining
from rkice.study.analysis import robustness as analyses
from rkice.study.analysis.agreement import AS_INFERRED
from rkice.study.analysis.claims import (
    ADDED_LATER,
    CONTRADICTED,
    INCONCLUSIVE,
    SUPPORTED,
    TESTS,
    Evidence,
    Finding,
)
from rkice.study.analysis.frames import departures, write_csv
from rkice.study.analysis.inference import STATED_RUNS, SUSPECTED_RUNS
from rkice.study.analysis.robustness import DEPENDS, FAILS, HOLDS, UNDECIDED, Answer
from rkice.study.report.claims_wording import MAIN_CLAIM, METHOD, PURPOSE, WORDING, describe, reach
from rkice.study.report.pages import bullets, listed, write_page

_TITLE = "Does the paper hold?"
_MAIN, _ON_REACH = "2", "8"
_VERBS = {SUPPORTED: "holds", CONTRADICTED: "fails", INCONCLUSIVE: "is undecided"}


class _Claim(NamedTuple):
    number: str
    planned: Finding
    rows: pd.DataFrame
    """Its rows of robustness.csv."""
    answer: Answer
    evidence: list[str]
    remark: str
    """A few words that must go wherever the answer goes."""


def write(
    cells: Path, agreement: Path, robustness: Path, long: list[Path], csv: Path, page: Path
) -> None:
    """The text between the page's title and its first heading is the short outcome."""
    table = pd.read_csv(cells)
    if unlike := departures(table):
        reason = f"No claim is judged, since this is not the paper's experiment: {listed(unlike)}."
        names = [f"{number}. {words.claim}" for number, words in WORDING.items()]
        write_csv(csv, pd.DataFrame({"claim": names, "verdict": "not judged", "evidence": reason}))
        write_page(page, _TITLE, reason)
        return
    seen, rows = Evidence.of(table), analyses.read(robustness)
    claims = [_claim(number, seen, rows[rows.claim == number], long) for number in WORDING]
    write_csv(csv, pd.DataFrame(map(_row, claims)))
    left_out = rows[rows.note != ""].groupby("note", sort=False).analysis.unique()
    write_page(
        page,
        _TITLE,
        " ".join([PURPOSE, _summary(claims), *_agreement(pd.read_csv(agreement))]),
        bullets(_by_answer(claims)),
        "## How firm the answers are",
        "![The verdict on each claim under each analysis](robustness.png)",
        *(f"Not tested {listed(names, 'or')}: {note}." for note, names in left_out.items()),
        *METHOD,
        *(part for claim in claims for part in _section(claim)),
    )


def _claim(number: str, seen: Evidence, rows: pd.DataFrame, long: list[Path]) -> _Claim:
    planned, answer = TESTS[number](seen), analyses.answer(rows)
    words = WORDING[number]
    evidence, remarks = words.evidence(planned), []
    shown = rows[rows.analysis.isin(words.also) & (rows.evidence != "")]
    evidence += list(shown.analysis + ": " + shown.evidence)
    if number == _ON_REACH:
        outcomes = TESTS[number](seen._replace(cells=_longest(seen.cells, long))).outcomes
        evidence += [f"with `long`, {describe(cell)}" for cell in outcomes[len(planned.outcomes) :]]
        remarks += reach(outcomes)
    elif len(answer.depends_on) == 1:
        overall = f"{_VERBS[planned.verdict].removeprefix('is ')} overall"
        remarks.append(", ".join([overall, *_clauses(analyses.dissenting(rows))]))
    if planned.verdict == CONTRADICTED and words.if_contradicted:
        remarks.append(words.if_contradicted)
    if analyses.rests_on_n(rows) and analyses.WITHOUT_N in set(rows.analysis):
        remarks.append("rests on the normal model")
    return _Claim(number, planned, rows, answer, evidence, "; ".join(remarks))


def _longest(cells: pd.DataFrame, long: list[Path]) -> pd.DataFrame:
    try:
        return joining.with_long(cells, joining.read(long, "long"))
    except joining.UnlikeError:  # robustness.csv has the reason
        return cells


def _row(claim: _Claim) -> dict[str, object]:
    verdicts = dict(zip(claim.rows.analysis, claim.rows.verdict, strict=True))
    return {
        "claim": f"{claim.number}. {WORDING[claim.number].claim}",
        "verdict": claim.planned.verdict,
        "evidence": "; ".join(claim.evidence),
        "rests_on_n": int(analyses.rests_on_n(claim.rows)),
        "verdict_with_long": verdicts.get(analyses.WITH_LONG, ""),
        "answer": claim.answer.word,
        "depends_on": "; ".join(claim.answer.depends_on),
        "added_later": int(claim.number in ADDED_LATER),
    }


def _in_words(answer: Answer) -> str:
    if answer.word == DEPENDS:
        return f"depends on the {listed(answer.depends_on)}"
    return "is undecided" if answer.word == UNDECIDED else answer.word


def _summary(claims: Sequence[_Claim]) -> str:
    words = {claim.answer.word for claim in claims}
    if not words & {HOLDS, FAILS}:
        return "These runs settle none of the paper's claims."
    if words == {HOLDS}:
        whole = "replicates"
    else:
        whole = "replicates in part" if HOLDS in words else "does not replicate"
    (main,) = (claim.answer for claim in claims if claim.number == _MAIN)
    return f"The paper {whole}: its main claim, {MAIN_CLAIM}, {_in_words(main)}."


def _agreement(pooled: pd.DataFrame) -> list[str]:
    if pooled.empty:
        return []
    whole = pooled[pooled.blocks == "all"]
    counts = whole.groupby(whole.published_runs.astype(str))[["cells", "inside"]].sum()
    vague = whole.vaguely_inside[whole.published_runs.astype(str) == AS_INFERRED].sum()
    return [
        f"Of {counts.cells[AS_INFERRED]} comparable evaluation counts in its Fig. 2, "
        f"{counts.inside[str(STATED_RUNS)]} lie in our 95% prediction range if each averaged the "
        f"stated {STATED_RUNS} runs, and {counts.inside[AS_INFERRED]} if some averaged "
        f"{SUSPECTED_RUNS}, as their digits suggest"
        + (f"; {vague} of those ranges are too wide to mean much." if vague else ".")
    ]


def _by_answer(claims: Sequence[_Claim]) -> list[str]:
    order = [HOLDS, DEPENDS, FAILS, UNDECIDED]
    groups: dict[str, list[str]] = {}
    for claim in sorted(claims, key=lambda c: (order.index(c.answer.word), c.answer.depends_on)):
        heading = _in_words(claim.answer).removeprefix("is ").capitalize()
        remark = f" ({claim.remark})" if claim.remark else ""
        groups.setdefault(heading, []).append(WORDING[claim.number].label + remark)
    return [f"{heading}: {'; '.join(labels)}." for heading, labels in groups.items()]


def _clauses(rows: pd.DataFrame) -> list[str]:
    return [
        f"{verb} {listed(names)}"
        for verdict, verb in _VERBS.items()
        if (names := list(rows.analysis[rows.verdict == verdict]))
    ]


def _section(claim: _Claim) -> list[str]:
    words, verdict = WORDING[claim.number], claim.planned.verdict
    others = claim.rows[claim.rows.verdict != verdict]
    if claim.answer.word == DEPENDS:
        others = analyses.dissenting(claim.rows)
    answer = [f"**It {_in_words(claim.answer)}.**", *(f"It {part}." for part in _clauses(others))]
    if analyses.rests_on_n(claim.rows):
        answer.append("The verdict rests on N.")
    if verdict == CONTRADICTED and words.if_contradicted:
        answer.append(words.fairness)
    test = "Test, added after the runs were seen" if claim.number in ADDED_LATER else "Test"
    return [
        f"## {claim.number}. {words.claim}",
        " ".join(answer),
        f"{test}: {words.test} Verdict: {verdict}.",
        bullets(claim.evidence),
    ]
