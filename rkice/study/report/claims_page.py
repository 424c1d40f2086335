"""The outcome of the replication, and the verdict on each claim with its test and evidence."""

from itertools import permutations
from pathlib import Path

import pandas as pd

from rkice.study.analysis import claims
from rkice.study.analysis.agreement import NORMAL
from rkice.study.analysis.claims import CONTRADICTED, INCONCLUSIVE, SUPPORTED, Finding
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.summaries import extended
from rkice.study.report.claims_wording import WORDING
from rkice.study.report.fig2_comparison import headline
from rkice.study.report.pages import bullets, markdown, write_page

_ON_N = "†"
_BY_RATE = (
    "A verdict pools the paper's three rates, so opposite effects can cancel in it. Here the same "
    "tests see light and heavy rescaling apart, each over its own lengths. This split was chosen "
    "after the runs of the paper's config were seen, and changes no verdict."
)
_METHOD = (
    "A claim is supported if the whole 95% interval meets its test, contradicted if the whole "
    "interval fails it, and inconclusive otherwise. Where several intervals decide one claim, each "
    "is widened (Bonferroni). A cell is solved if each of its searches found a size at which all "
    "runs found the optimum. The margins for words like “slightly” are ours.",
    "Slopes and ratios are of evaluations on the decomposable problem. Variants that differ only "
    "in the point at issue are paired, over the lengths that both solved (at least three), and one "
    "slope is fitted to the log ratios of all pairs. The intervals come from the spread between "
    "independent population searches, so they hold for these lengths and say nothing of others.",
)


def write(cells: Path, agreement: Path, long: list[Path], csv: Path, page: Path) -> None:
    """Judge every claim. Those on scaling are judged again with the `long` cells, if any."""
    table, pooled = pd.read_csv(cells), pd.read_csv(agreement)
    findings = claims.judge(table)
    joined = extended(table, pd.read_csv(long[0])) if long else table
    longer = claims.judge_scaling(joined) if len(joined) > len(table) else {}
    by_rate = claims.judge_by_rate(table)
    on_n = set() if _n_is_the_papers(pooled) else claims.resting_on_n(table, findings)
    reach = f"Up to l = {joined.length.max()}"

    rows = pd.DataFrame(
        {
            "claim": f"{number}. {words.claim}",
            "verdict": findings[number].verdict,
            "evidence": "; ".join(words.evidence(findings[number])),
            "rests_on_n": int(number in on_n),
            "verdict_with_long": longer[number].verdict if number in longer else "",
        }
        for number, words in WORDING.items()
    )
    write_csv(csv, rows)
    overview = [
        (row.claim, f"**{row.verdict}**{_ON_N * row.rests_on_n}", row.verdict_with_long)
        for row in rows.itertuples()
    ]
    width = 3 if longer else 2
    write_page(
        page,
        "Does the paper hold?",
        bullets(
            [
                *headline(pooled),
                *_outcome(findings, on_n),
                *_splits(by_rate),
                *_changes(findings, longer, reach),
            ]
        ),
        markdown(["Claim", "Verdict", reach][:width], [row[:width] for row in overview]),
        f"{_ON_N} Rests on the normal model N, which is not shown to be the paper's."
        if on_n
        else "Our normal model agrees with all its published cells.",
        "The last column repeats each test of scaling with the runs of the target `long` added."
        if longer
        else "The target `long` repeats each test of scaling with longer problems added.",
        *(
            part
            for number in WORDING
            for part in _section(number, findings[number], number in on_n, longer, reach)
        ),
        "## By rescaling rate",
        _BY_RATE,
        *(part for number, found in by_rate.items() for part in _rate_section(number, found)),
        "## Method",
        *_METHOD,
    )


def _n_is_the_papers(pooled: pd.DataFrame) -> bool:
    own = pooled[pooled.models == NORMAL]
    return len(own) > 0 and bool(((own.inside == own.cells) & (own.subs_inside == own.cells)).all())


def _outcome(findings: dict[str, Finding], on_n: set[str]) -> list[str]:
    lines = []
    for verdict in (SUPPORTED, CONTRADICTED, INCONCLUSIVE):
        named = [
            words.label + " (rests on N)" * (number in on_n)
            for number, words in WORDING.items()
            if findings[number].verdict == verdict
        ]
        lines.append(f"**{verdict.capitalize()}** ({len(named)}): {'; '.join(named) or 'none'}.")
    return lines


def _splits(by_rate: dict[str, dict[str, Finding]]) -> list[str]:
    """The claims that one group of rates supports and the other contradicts."""
    named = [
        f"“{WORDING[number].label}” holds at {holds} and fails at {fails}"
        for number, found in by_rate.items()
        for holds, fails in permutations(found)
        if (found[holds].verdict, found[fails].verdict) == (SUPPORTED, CONTRADICTED)
    ]
    return [f"**Split by rescaling rate**, after the fact: {'; '.join(named)}."] if named else []


def _rate_section(number: str, by_group: dict[str, Finding]) -> list[str]:
    words = WORDING[number]
    parts = [f"### {number}. {words.claim}"]
    for group, found in by_group.items():
        parts += [f"At {group}, {found.verdict}:", bullets(words.evidence(found))]
    return parts


def _changes(findings: dict[str, Finding], longer: dict[str, Finding], reach: str) -> list[str]:
    changed = [
        f"“{WORDING[number].label}” becomes {found.verdict}"
        for number, found in longer.items()
        if found.verdict != findings[number].verdict
    ]
    kept = len(longer) - len(changed)
    held = f"**{reach}**, {kept} of the {len(longer)} verdicts on scaling stay"
    return ["; ".join([held, *changed]) + "."] if longer else []


def _section(
    number: str, finding: Finding, on_n: bool, longer: dict[str, Finding], reach: str
) -> list[str]:
    words = WORDING[number]
    parts = [
        f"## {number}. {words.claim}",
        f"Test: {words.test}",
        f"**{finding.verdict.capitalize()}**{', and this rests on N' * on_n}:",
        bullets(words.evidence(finding)),
    ]
    if found := longer.get(number):
        change = "stays" if found.verdict == finding.verdict else "becomes"
        parts += [f"{reach}, it {change} {found.verdict}:", bullets(words.evidence(found))]
    return parts
