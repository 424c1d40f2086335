"""Our results beside the published Fig. 2."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rkice.study.analysis import agreement, inference
from rkice.study.analysis.frames import (
    STATED_RUNS,
    SUSPECTED_RUNS,
    estimate,
    fig2_cells,
    setting,
    write_csv,
)
from rkice.study.analysis.statistics import Estimate, mean
from rkice.study.data.published import read_published
from rkice.study.report import style
from rkice.study.report.fig2 import searches_per_cell
from rkice.study.report.fig2_beside import NOTHING_TO_COMPARE
from rkice.study.report.fig2_comparison_plot import plot
from rkice.study.report.layout import Layout
from rkice.study.report.pages import at_least, embed, labelled, listed, sentences, write_page

_TITLE = "Fig. 2: how far ours agrees with the paper's"
_SIZE_COLUMNS = """published_runs test cells expected_passes ratio ratio_low ratio_high fits
    least_ratio greatest_ratio"""
_SIZES = (
    "A cell is one variant on one problem. It is solved if its median search finds a population "
    "size n at which all runs reach the optimum. The paper says that it made 30 runs, but the "
    "means of four of its families [fit 10 or 20 runs, and not 30](fig2_inference.md). So the "
    "second count judges those families on our first 10 runs, and the others on all 30. We tried "
    "that count after seeing the results. The article gives the evidence against it too."
)
_EVALUATIONS = (
    "Each cell also makes 30 runs at the published n, whatever their outcome. Where the paper "
    "solved the cell, its mean is of successes only, so we leave out our failures too. A cell's "
    "difference is the distance between our mean evaluations and the paper's, as a share of the "
    "paper's. If the two programs were the same, the median difference would stay below the figure "
    "for chance 19 times in 20. The paper gives no spread, so ours stands for both, and its means "
    "are taken to be of 10 runs where they fit that.",
    "The paper gives no rule for stopping a run. A program that notices convergence one generation "
    "later than ours would spend one more generation in each run, and the table shows that too. We "
    "tried this after seeing the results as well.",
)


def write(
    cells: Path,
    comparison: Path,
    published: Path,
    layout: Layout,
    pooled: Path,
    sizes: Path,
    implied: list[Path],
    page: Path,
    pictures: list[Path],
) -> None:
    """Sum up, word and draw the comparison. `implied` is the published table's CSV and page."""
    table, searches = pd.read_csv(comparison), fig2_cells(pd.read_csv(cells))
    remark = setting(searches)
    sums, inferred = agreement.pool(table), inference.tabulate(read_published(published))
    write_csv(pooled, sums, f"models published_runs blocks {agreement.POOLED_COLUMNS}")
    write_csv(sizes, _sizes(agreement.size_ratios(table)), _SIZE_COLUMNS)
    write_csv(implied[0], inferred)
    _write_implied(inferred, implied[1])
    with style.lettering(layout):
        if table.empty:
            reason = sentences(NOTHING_TO_COMPARE, remark)
            style.save(style.empty(reason, layout), *pictures)
            write_page(page, _TITLE, reason)
            return
        style.save(plot(table, layout, remark), *pictures)
    write_page(
        page,
        _TITLE,
        remark,
        in_short(sums),
        embed("Published against ours", pictures),
        "[fig2_beside.md](fig2_beside.md) has the two tables in one.",
        "## Which cells are solved, and at what population size",
        _SIZES,
        sentences(
            f"The number of searches in a cell is {searches_per_cell(table, 'minimal_searches')}.",
            _noise_of_searches(searches),
        ),
        labelled([row for one in sums.itertuples() for row in _sizes_rows(one)]),
        _fits_worse(table),
        "## Evaluations at the published population size",
        *_EVALUATIONS,
        labelled([_evaluations_row(row) for row in sums.itertuples()]),
        _still_apart(table),
        "## Cell by cell",
        "Subs is the number of blocks that a run's best solution gets right. Subs and the "
        "evaluations of all runs are means at the published n. A few slow runs can skew the "
        "evaluations, so their intervals (Student's) may cover a little less than 95%. The "
        "compared runs are the successes where the paper solved the cell. They are selected by "
        "their outcome, so their means have no interval.",
        labelled([_cell(row) for row in table.sort_values("blocks", kind="stable").itertuples()]),
        *_footnotes(table),
    )


def _footnotes(table: pd.DataFrame) -> Iterator[str]:
    if table.runs_at_generation_limit.any():
        yield "≥ marks a mean with a run that the limit on generations cut."
    if not table.comparable.all():
        yield r"\* These published evaluations do not fit the printed n, and are not compared."


def _noise_of_searches(searches: pd.DataFrame) -> str:
    apart, pairs = agreement.searches_apart(searches)
    if not pairs:
        return ""
    return (
        f"Two of our own searches of one cell end more than a factor of {agreement.SIZE_FACTOR} "
        f"apart in {apart} of {pairs} pairs."
    )


def in_short(sums: pd.DataFrame) -> str:
    if sums.empty:
        return ""
    whole = sums.iloc[-1]
    text = (
        f"In Fig. 2, {whole.same_outcome} of {whole.cells} cells agree with the paper on whether "
        "the problem is solved."
    )
    if whole.both_solved:
        text += (
            f" Of the {whole.both_solved} that both solve, {whole.within_factor_2} have population "
            f"sizes within a factor of {agreement.SIZE_FACTOR}."
        )
    if whole.comparable:
        difference = f"{whole.median_difference:.1%}"
        text += f" Our evaluations differ from the paper's by a median of {difference}."
    if whole.chance_difference > 0:
        text += f" Chance alone would give up to {whole.chance_difference:.1%}."
    return text


def _fits_worse(table: pd.DataFrame) -> str:
    """The cells that the second count takes further than a factor of 2 from the published n."""
    full, matched = (np.log(agreement.size_ratios(table, n)).abs() for n in ("minimal", "matched"))
    worse = matched[
        (matched > np.log(agreement.SIZE_FACTOR)) & (matched > full.reindex(matched.index))
    ]
    if worse.empty:
        return ""
    cells = [
        f"{row.variant} on {row.blocks} blocks ({row.matched_population:.0f} against "
        f"{row.published_population})"
        for row in table.loc[worse.index].itertuples()
    ]
    return (
        "The second count fits worse in some cells. It moves our n away from the published one, "
        f"and leaves the two more than a factor of {agreement.SIZE_FACTOR} apart, for "
        f"{listed(cells)}."
    )


def _still_apart(table: pd.DataFrame) -> str:
    counted = agreement.with_ratios(table)
    apart = counted[agreement.beyond_chance(counted, "ratio_one_more_generation")]
    if apart.empty:
        return ""
    cells = [
        f"{row.variant} on {row.blocks} blocks ({row.ratio_one_more_generation - 1:+.0%})"
        for row in apart.itertuples()
    ]
    return (
        f"With the extra generation, {len(apart)} of the {len(counted)} cells still differ by more "
        f"than chance allows among so many. Our evaluations against the paper's are then: "
        f"{listed(cells)}."
    )


def _write_implied(table: pd.DataFrame, page: Path) -> None:
    tenths = table[(table.runs == SUSPECTED_RUNS) & (table.fits_10_runs == 1)]
    families = list(dict.fromkeys(name.rpartition("-")[0] for name in tenths.variant))
    misfits = [f"{r.variant} on {r.blocks} blocks" for r in table.itertuples() if not r.comparable]
    write_page(
        page,
        "What the published Fig. 2 implies",
        "This is an inference from the published numbers alone. It uses no run of ours.",
        "A run evaluates its first population of n solutions, and then 0.7n + 1 new ones in each "
        "generation. So a published mean of evaluations gives the mean number of generations, g, "
        "by Eval. = n + g·(0.7n + 1). A mean over 30 runs makes g a whole number of thirtieths. "
        f"That holds to within one evaluation in {table.fits_30_runs.sum()} of {len(table)} cells, "
        "and [fig2_inference.csv](fig2_inference.csv) has g for each.",
        f"In the families {listed(families or ['that we checked'])}, "
        f"all {len(tenths)} such cells have g in whole tenths. With 30 runs, only one cell in "
        "three would. These are probably means of fewer runs, such as 10 or 20.",
        f"No number of runs up to {STATED_RUNS} gives the printed Eval. at the printed n for "
        f"{listed(misfits or ['no cell'])}. That n may be a misprint.",
    )


def _sizes(ratios: "pd.Series[float]") -> pd.DataFrame:
    row = {"published_runs": agreement.ALL, "test": STATED_RUNS, "cells": len(ratios)}
    row |= mean(np.log(ratios.astype(float))).exp().columns("ratio")
    return pd.DataFrame([row | {"least_ratio": ratios.min(), "greatest_ratio": ratios.max()}])


def _sizes_rows(sums: Any) -> Iterator[dict[str, object]]:
    for runs, prefix in (("All", ""), ("The first 10, in four families", "matched_")):
        same, close, both = (
            getattr(sums, prefix + name)
            for name in ("same_outcome", "within_factor_2", "both_solved")
        )
        yield {
            "Blocks": sums.blocks,
            "Runs that must succeed": runs,
            "Cells that agree on solved or unsolved": f"{same} of {sums.cells}",
            "n within a factor of 2, where both solve": f"{close} of {both}",
        }


def _evaluations_row(sums: Any) -> dict[str, object]:
    return {
        "Blocks": sums.blocks,
        "Median difference": f"{Estimate(sums.median_difference):.1%}",
        "Cells where ours are fewer": f"{sums.ours_lower} of {sums.comparable}",
        "Median with one more generation": (
            f"{Estimate(sums.median_difference_one_more_generation):.1%}"
        ),
        "Ours are then fewer": f"{sums.ours_lower_one_more_generation} of {sums.comparable}",
        "By chance, at most": f"{Estimate(sums.chance_difference):.1%}",
    }


def _cell(row: Any) -> dict[str, object]:
    cut, solved = row.runs_at_generation_limit, row.minimal_solved_searches
    highest = row.minimal_population_max if solved == row.minimal_searches else "unsolved"
    size = f"{row.minimal_population}" if row.minimal_solved else "unsolved"
    if solved and row.minimal_searches > 1:
        size += f" ({row.minimal_population_min} to {highest})"
    published = f"{row.published_evaluations}"
    if not row.comparable:
        published += r"\*"
    compared_cut = row.compared_runs_at_generation_limit
    with_ten = f"{row.matched_population:.0f}" if row.matched_solved else "unsolved"
    return {
        "Variant": row.variant,
        "Blocks": row.blocks,
        "Published n": row.published_population if row.published_subs == row.blocks else "unsolved",
        "Our n (range)": size,
        "Our n with 10 runs": with_ten if row.published_runs == SUSPECTED_RUNS else "",
        "Runs that succeed at their n": f"{row.solved_runs} of {row.runs}",
        "Subs, theirs / ours": f"{row.published_subs:.2f} / {row.subs:.2f}",
        "Generations, theirs / compared": f"{row.published_generations:.1f} / "
        + at_least(f"{Estimate(row.compared_generations):.1f}", compared_cut),
        "Published Eval.": published,
        "Eval. of the compared runs": at_least(
            f"{Estimate(row.compared_evaluations):.0f}", compared_cut
        ),
        "Eval. of all runs [95%]": at_least(f"{estimate(row, 'evaluations'):.0f}", cut),
    }
