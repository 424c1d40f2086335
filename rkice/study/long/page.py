"""The study `long`: Fig. 1 over all its lengths, and what the longer ones change."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.study.analysis import summaries
from rkice.study.analysis.claims import CLAIMS
from rkice.study.analysis.effects import Evidence
from rkice.study.analysis.fits import fit_all
from rkice.study.analysis.frames import fig1_cells, mixed_machines, setting, write_csv
from rkice.study.analysis.robustness import SCALING
from rkice.study.analysis.slopes import ratio
from rkice.study.data import datasets
from rkice.study.report import fig1, fig1_curves, fig1_slopes, style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import embed, labelled, sentences, write_page

_AIC, _BIC = "P-SW-AIC-0.0", "P-SW-BIC-0.0"
_PAIRS = (
    (_AIC, _BIC),
    (_AIC, "N-S-BIC-0.0"),
    ("P-SWT-AIC-0.0", "P-SWT-BIC-0.0"),
    ("P-SW-AIC-0.1", "P-SW-BIC-0.1"),
    ("P-SWT-AIC-0.1", "P-SWT-BIC-0.1"),
)


def write(
    runs: Path,
    layout: Layout,
    cells: Path,
    sizes: Path,
    points: Path,
    coefficients: Path,
    page: Path,
    evaluations: list[Path],
    slopes: list[Path],
) -> None:
    """Summarise, fit, draw and word the runs of `long` alone."""
    summaries.write(runs, cells, sizes)
    table = pd.read_csv(cells)
    seen, remark = Evidence.of(fig1_cells(table)), setting(table)
    fits = fit_all(seen.points)
    for path, rows in ((points, seen.points), (coefficients, fits)):
        write_csv(path, rows, " ".join(rows.filter(regex="^(?!seconds)")))  # the times come last
    with style.lettering(layout):
        style.save(fig1_curves.plot(seen.points, fits, "evaluations", layout, remark), *evaluations)
        timed_remark = sentences(remark, mixed_machines(table))
        style.save(fig1_slopes.plot_with_longer(fits, layout, timed_remark), *slopes)
    usual = max((datasets.load_manifest(runs).config or {}).get("lengths") or [0])
    write_page(
        page,
        "Longer problems",
        remark,
        f"The replication stops at length {usual}. These runs go further, and enter no verdict. "
        + reversal(seen.points, usual),
        "These ratios rest on few searches, and on the demand that all 30 runs succeed. Where most "
        "runs succeed over a wide range of population sizes, that demand magnifies a small "
        "difference. The study `why` measures the success rates themselves.",
        embed("Fig. 1 with the longer problems", evaluations),
        "## AIC against the others",
        "Each entry is the first variant's evaluations over the second's, with a 95% interval. ≥ "
        "and ≤ mark a ratio in which one mean holds a run that the limit on generations cut.",
        labelled(list(_ratios(seen.points, usual))),
        "## Parts of claims that change",
        f"{fig1.SLOPE_INTERVALS} [claims.md](../claims.md#the-rules) explains the tests.",
        labelled(list(_changes(seen, usual))),
        "## Probes",
        "A probe makes its runs at the largest population size alone, and enters no slope.",
        labelled([_probe(row) for row in table[table.probe == 1].itertuples()]),
    )


def reversal(points: pd.DataFrame, usual: int) -> str:
    """AIC against BIC, at the replication's longest length and at the longest of all."""
    pairs = points[points.variant.isin([_AIC, _BIC]) & (points.solved == 1)]
    by_length = pairs.sort_values("variant").groupby("length")
    both = {length: pair for length, pair in by_length if len(pair) == 2}
    if len(both) < 2:
        return ""
    last = max(both)
    first = usual if usual in both and usual != last else min(both)
    text = (
        f"Without transfer or rescaling, AIC needs {_ratio(both[first])} times the evaluations of "
        f"BIC at length {first}, and {_ratio(both[last])} times at length {last}."
    )
    if ratio(both[first]).high < 1 < ratio(both[last]).low:
        return f"**AIC's advantage reverses.** {text}"
    return text


def _ratio(pair: pd.DataFrame) -> str:
    if len(pair) < 2:
        return ""
    if not pair.solved.all():
        return f"unsolved: {', '.join(pair.variant[pair.solved == 0])}"
    cut = zip(("≥ ", "≤ "), pair.runs_at_generation_limit, strict=True)
    return "".join(mark for mark, runs in cut if runs) + f"{ratio(pair):.2f}"


def _ratios(points: pd.DataFrame, usual: int) -> Iterator[dict[str, object]]:
    lengths = points[points.length >= usual].groupby("length")
    for pair in _PAIRS:
        if set(pair) <= set(points.variant):
            row: dict[str, object] = {"Variants": " over ".join(pair)}
            for length, at_length in lengths:
                ordered = pd.concat([at_length[at_length.variant == name] for name in pair])
                row[f"Length {length}"] = _ratio(ordered)
            yield row


def _changes(seen: Evidence, usual: int) -> Iterator[dict[str, object]]:
    short = Evidence.of(seen.cells[seen.cells.length <= usual])
    for number in (number for number in CLAIMS if number in SCALING):
        before, after = (CLAIMS[number].verdict(evidence) for evidence in (short, seen))
        for old, new in zip(before.parts, after.parts, strict=False):
            if old.status != new.status:
                yield {
                    "Claim": f"{number}. {CLAIMS[number].text}",
                    "Part": new.label or "the whole claim",
                    f"Up to length {usual}": f"{old.amount}, so it {old.status}",
                    "All lengths": f"{new.amount}, so it {new.status}",
                }


def _probe(row: Any) -> dict[str, object]:
    return {
        "Variant": row.variant,
        "Length": row.length,
        "Outcome": f"{'solved' if row.solved else 'unsolved'} at n = {row.population}",
        "Runs that succeed": f"{row.solved_runs} of {row.runs}",
        "Runs cut": f"{row.runs_at_generation_limit}, at {row.max_generations} generations",
    }
