"""The outcome of the replication, and the verdict on each claim with its evidence."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from rkice.study.analysis import agreement, robustness
from rkice.study.analysis.claims import ADDED_LATER, CLAIMS
from rkice.study.analysis.effects import Evidence
from rkice.study.analysis.frames import setting, write_csv
from rkice.study.analysis.slopes import EXPONENTIAL_BEND
from rkice.study.analysis.verdicts import (
    CODES,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    PARTLY,
    REPRODUCED,
    Part,
    Verdict,
)
from rkice.study.report import style
from rkice.study.report.fig1 import SLOPE_INTERVALS
from rkice.study.report.fig2_comparison import in_short
from rkice.study.report.pages import bullets, embed, labelled, listed, write_page
from rkice.study.report.robustness import plot

_COLUMNS = "claim verdict evidence rests_on_n verdict_with_long answer depends_on added_later"
_TERMS = (
    "A variant's name gives its model, its search operations, its penalty and its rescaling rate "
    "p, as in P-SW-AIC-0.1. The models are N (normal), P (frequency tables) and PDT (default "
    "tables). A **family** is such a name without its rate.",
    "A run **succeeds** if it finds the optimum. A **search** tries larger and larger population "
    "sizes n, and ends **solved** at the first n at which all 30 runs succeed.",
    "A **slope** is that of the logarithm of the evaluations against that of the length, in "
    "Fig. 1. Two variants are compared at the same p, over the lengths that both solved.",
    "The **bend** is a curve's curvature on those axes, as a share of an exponential's. It is 0 "
    "for a power law and 1 for an exponential. We call growth polynomial if the bend is below "
    f"{EXPONENTIAL_BEND}. That describes our lengths, and proves nothing about longer ones. "
    "Fig. 1 marks a single curve as no power law if its bend is above that limit, and its "
    "interval excludes 0.",
)
_RULES = (
    "A claim has one or more parts. Each part is a measured effect, with its 95% interval in "
    "brackets, and a range in which the claim puts it. The part **holds** if the interval lies in "
    "the range, and **fails** if it lies outside. Otherwise it **is too close to call**.",
    labelled(
        [
            {"Verdict": word, "Meaning": meaning}
            for word, meaning in {
                REPRODUCED: "Every part holds.",
                PARTLY: "Some part holds, and another does not.",
                INCONCLUSIVE: "Every part is too close to call.",
                NOT_REPRODUCED: "Some part fails, and none holds.",
                NOT_TESTED: "These runs cannot test the claim.",
            }.items()
        ]
    ),
    "Most effects are pooled over several families. A family whose own interval lies on the other "
    "side is named as an exception. The ranges for words like “slightly” are ours. We wrote these "
    "rules, and later changed some of them, after seeing results.",
)


class Finding(NamedTuple):
    number: str
    verdict: Verdict
    exceptions: list[tuple[str, Part]]

    @property
    def against(self) -> str:
        """Such as "for N-S-BIC alone it fails in slope"."""
        families: dict[str, list[str]] = {}
        for family, part in self.exceptions:
            families.setdefault(f"{part.status} {part.label}".strip(), []).append(family)
        return "; ".join(f"for {listed(names)} alone it {how}" for how, names in families.items())


def write(
    cells: Path, comparison: Path, csv: Path, page: Path, analyses: Path, pictures: list[Path]
) -> None:
    """Judge each claim, and write the verdicts as a table, a page and a picture."""
    seen = Evidence.of(pd.read_csv(cells))
    verdicts = {number: claim.verdict(seen) for number, claim in CLAIMS.items()}
    findings = [
        Finding(number, verdict, list(CLAIMS[number].exceptions(seen, verdict)))
        for number, verdict in verdicts.items()
    ]
    rows, remark = robustness.tabulate(seen), setting(seen.cells)
    write_csv(analyses, rows)
    write_csv(csv, pd.DataFrame(_row(finding, rows) for finding in findings), _COLUMNS)
    style.save(plot(rows, remark), *pictures)
    tested = [_summary(finding) for finding in findings if finding.verdict.parts]
    write_page(
        page,
        "Does the paper hold?",
        remark,
        f"{_outcome(verdicts)} {in_short(agreement.pool(pd.read_csv(comparison)))}".strip(),
        labelled(tested) if tested else "",
        "## Terms",
        bullets(_TERMS),
        "## The rules",
        *_RULES,
        "## Limits",
        bullets(list(_limits(seen.points))),
        "## Each claim",
        *(text for finding in findings for text in _section(finding)),
        "## Other analyses",
        "The first column below is the verdict. Each other column changes one choice of the "
        "analysis and applies the same rules, and decides nothing. A blank means that the choice "
        f"does not arise. [{analyses.name}]({analyses.name}) has the numbers.",
        embed("Each claim under each analysis", pictures),
    )


def _outcome(verdicts: dict[str, Verdict]) -> str:
    counts = Counter(verdict.word for verdict in verdicts.values() if verdict.parts)
    if not counts:
        return "These runs test none of the paper's claims."
    words = [f"“{word}” for {counts[word]}" for word in CODES if counts[word]]
    tested = f"These runs test {counts.total()} of the paper's claims."
    return f"{tested} The verdict is {listed(words)}."


def _limits(points: pd.DataFrame) -> Iterator[str]:
    if len(points):
        yield (
            f"We chose the lengths, {points.length.min()} to {points.length.max()}, because our "
            "copy of the paper lacks Fig. 1. Longer problems can change the order of the variants, "
            "as the study `long` shows."
        )
        yield SLOPE_INTERVALS
    if points.runs_at_generation_limit.any():
        yield "Some means of Fig. 1 hold runs that the limit on generations cut."
    yield "Where the paper is silent we had to choose, and Fig. 2's numbers guided some choices."


def _evidence(number: str, verdict: Verdict) -> str:
    effects = "; ".join(part.effect for part in verdict.parts)
    return f"{CLAIMS[number].effect}: {effects}" if effects else verdict.why


def _summary(finding: Finding) -> dict[str, object]:
    number, verdict, _ = finding
    if verdict.why:
        remarks = ["the claim " + verdict.why.replace("; ", ". It ")]
    else:
        remarks = [_evidence(number, verdict)]
    if finding.against:
        remarks += finding.against.split("; ")
    return {
        "The paper's claim": f"{number}. {CLAIMS[number].text}",
        "Verdict": verdict.word,
        "What we found": " ".join(f"{text[0].upper()}{text[1:]}." for text in remarks),
    }


def _row(finding: Finding, rows: pd.DataFrame) -> dict[str, object]:
    number, verdict, _ = finding
    claim = CLAIMS[number]
    moved = rows[(rows.claim == number) & (rows.outcome != verdict.word)]
    is_open = verdict.word in (PARTLY, INCONCLUSIVE)
    return {
        "claim": f"{number}. {claim.text}",
        **CODES[verdict.word]._asdict(),
        "evidence": _evidence(number, verdict),
        "rests_on_n": int(number in ("2", "8") or robustness.WITHOUT_N in set(moved.analysis)),
        "depends_on": "; ".join(moved.choice.unique()) if is_open else "",
        "added_later": int(number in ADDED_LATER),
        "outcome": verdict.word,
        "part": "; ".join(filter(None, [verdict.why, finding.against])),
        "section": claim.section,
        "short": claim.short,
    }


def _section(finding: Finding) -> list[str]:
    number, verdict, exceptions = finding
    claim = CLAIMS[number]
    untested = "" if verdict.parts else f", since {verdict.why}"
    lines = [_line(part) for part in verdict.parts]
    lines += [f"For {name} alone it {part.status}: {part.effect}." for name, part in exceptions]
    quote = f"The paper says ({claim.section}): “{claim.quote}”."
    return [
        f"### {number}. {claim.text}",
        f"**{verdict.word}**{untested}. {quote} {claim.remark}".strip(),
        f"We measure {claim.effect}:" if verdict.parts else "",
        bullets(lines),
    ]


def _line(part: Part) -> str:
    """A part that is a fact of the runs, and no estimate, needs no range."""
    if part.estimate.low == part.estimate.high:
        return f"{part.effect}. So the claim {part.status}."
    claimed = part.claimed(".0%" if "%" in part.spec else "g")
    share = f", which is {part.estimate:{part.spec}}" if part.worded else ""
    return f"{part.effect}{share}. The claim puts this {claimed}, so it {part.status}."
