"""Our results beside the published Fig. 2, cell by cell."""

from pathlib import Path
from typing import Any

import pandas as pd

from rkice.study.analysis.agreement import AS_INFERRED
from rkice.study.analysis.frames import departures, estimate, fig2_cells
from rkice.study.analysis.inference import STATED_RUNS
from rkice.study.analysis.published_sizes import EVERY_ROW
from rkice.study.report import style
from rkice.study.report.fig2_comparison_plot import plot
from rkice.study.report.pages import bullets, labelled, write_page

_TITLE = "Fig. 2: ours beside the published values"
_PREDICTION = (
    "Each cell is run at the published population size n. Eval. is the mean number of evaluations, "
    "and subs the mean number of solved subfunctions. If the paper's program was ours, its mean "
    "falls in our prediction interval 19 times in 20. The paper gives no spread, so ours stands "
    "for both: for Eval. the interval is t·s·√(1/their runs + 1/our runs) about our mean, and for "
    "subs it is that of a Dirichlet-multinomial. Their runs are 30 or 10, "
    "[as the published numbers imply](fig2_inference.md)."
)
_APART = (
    "These published evaluations [do not fit their printed n](fig2_inference.md#cells-that-do-not-"
    "fit-their-n), so the cells are not counted."
)
_POOLING = (
    "The offset is the published mean number of generations less ours, averaged over the cells. "
    "Its 95% interval allows for cells whose true offsets differ (random effects, by Paule and "
    "Mandel's method), so an offset near 0 does not mean that each cell agrees. "
    "χ² sums the squared z of generations, and of subs where the "
    "paper's cell is unsolved; agreement makes each term about 1. "
    "[fig2_pooled.csv](fig2_pooled.csv) also has these for 30 and for 10 runs in every row."
)
_SIZES = (
    "The paper says that its n solved 30 runs of 30. The chances above are averaged over what our "
    "runs leave possible of the success rate, and their sum is the number of cells expected to "
    "pass. That alone cannot tell a test of 30 runs from one of 10: any n passes 10 of 10 more "
    "often, and the published ones were picked because they passed. So we also hold each published "
    "n against the size at which our own search ends under each test. The geometric mean of that "
    "ratio is weak evidence: single searches are noisy, a search that never passes counts as its "
    "largest n, and the paper's steps in n are unknown. The last two make the ratios too high."
)


def write(summary: Path, cells: Path, pooled: Path, sizes: Path, page: Path, png: Path) -> None:
    """Word and draw the comparison."""
    table, sums = pd.read_csv(cells), pd.read_csv(pooled)
    style.save(plot(table), png)
    if changes := departures(fig2_cells(pd.read_csv(summary)).assign(in_fig1=0)):
        reason = "Nothing is compared, because these runs are not the paper's experiment:"
        write_page(page, _TITLE, reason, bullets(changes))
    elif table.empty:
        write_page(page, _TITLE, "No published cell was measured.")
    else:
        tests = pd.read_csv(sizes, dtype={"published_runs": str})
        write_page(page, _TITLE, *_paragraphs(table, sums, tests))


def _paragraphs(table: pd.DataFrame, sums: pd.DataFrame, tests: pd.DataFrame) -> list[str]:
    counted, apart = table[table.comparable == 1], table[table.comparable == 0]
    solved = table[table.published_subs == table.blocks]
    return [
        bullets([*_counts(sums), *_sizes_in_short(tests)]),
        f"The [reading](../docs/readings.md) is `{table.reading.iloc[0]}`.",
        "## Cell by cell",
        _PREDICTION,
        labelled([_cell(row) | _inside(row) for row in counted.itertuples()]),
        *([_APART, labelled([_cell(row) for row in apart.itertuples()])] if len(apart) else []),
        "## Pooled",
        _POOLING,
        labelled([_pool(row) for row in sums.itertuples() if row.published_runs == AS_INFERRED]),
        "## The published population sizes",
        labelled([_size(row) for row in solved.itertuples()]),
        _SIZES,
        labelled([_test(row) for row in tests.itertuples()]),
    ]


def _counts(pooled: pd.DataFrame) -> list[str]:
    """P and PDT first."""
    lines = []
    for models, own in reversed(list(pooled[pooled.blocks == "all"].groupby("models"))):
        rows = {str(row.published_runs): row for row in own.itertuples()}
        inferred, stated = rows[AS_INFERRED], rows[str(STATED_RUNS)]
        lines.append(
            f"{models}: the published evaluations are inside our 95% prediction interval in "
            f"{inferred.inside} of {inferred.cells} cells, and subs in {inferred.subs_inside}."
        )
        if inferred.vaguely_inside:
            lines[-1] += (
                f" In {inferred.vaguely_inside} of the {inferred.inside} the interval is *vague*: "
                "wider than our mean itself, as a few runs last very long. Being inside it says "
                "little."
            )
        if (stated.inside, stated.subs_inside) != (inferred.inside, inferred.subs_inside):
            lines[-1] += (
                " That takes some published rows to be means of 10 runs. With the stated 30, the "
                f"counts are {stated.inside} and {stated.subs_inside}."
            )
    return lines


def _sizes_in_short(tests: pd.DataFrame) -> list[str]:
    whole = tests[(tests.published_runs == EVERY_ROW) & (tests.test == STATED_RUNS)]
    return [
        f"Single population sizes agree only roughly: the published ones are {row.least_ratio:.2f} "
        f"to {row.greatest_ratio:.2f} times ours, with a geometric mean of {row.ratio:.2f}."
        for row in whole.itertuples()
        if row.cells > 1 and pd.notna(row.ratio)
    ]


def _yes(flag: int) -> str:
    return "yes" if flag else "**no**"


def _cell(row: Any) -> dict[str, Any]:
    cut = row.runs_at_generation_limit > 0
    return {
        "Variant": row.variant,
        "Blocks": row.blocks,
        "n": row.published_population,
        "Runs, theirs / ours": f"{row.published_runs} / {row.runs}",
        "Published Eval.": row.published_evaluations,
        "Predicted Eval.": f"{'≥ ' * cut}{estimate(row, 'predicted_evaluations'):.0f}",
        "Published subs": f"{row.published_subs:.2f}",
        "Predicted subs": f"{estimate(row, 'predicted_subs'):.2f}",
    }


def _inside(row: Any) -> dict[str, Any]:
    return {
        "Eval. inside": _yes(row.agrees) + " (vague)" * row.vague,
        "Subs inside": _yes(row.subs_agree),
    }


def _pool(row: Any) -> dict[str, Any]:
    return {
        "Models": row.models,
        "Blocks": row.blocks,
        "Eval. inside": f"{row.inside} of {row.cells}",
        "Subs inside": f"{row.subs_inside} of {row.cells}",
        "Offset": f"{estimate(row, 'offset'):+.2f}",
        "χ²": f"{row.chi2:.1f}",
    }


def _size(row: Any) -> dict[str, Any]:
    return {
        "Variant": row.variant,
        "Blocks": row.blocks,
        "Published n": row.published_population,
        "We solve there": f"{row.solved_runs} of {row.runs}",
        "Chance of 30 of 30": f"{row.passes_30:.2f}",
        "Chance of 10 of 10": f"{row.passes_10:.2f}",
        "Our minimal n": f"{row.minimal_population}{'' if row.minimal_solved else ' (unsolved)'}",
        "With 10 runs": f"{row.first_to_pass_10:.0f}",
    }


def _test(row: Any) -> dict[str, Any]:
    return {
        "Rows": EVERY_ROW if row.published_runs == EVERY_ROW else f"of {row.published_runs} runs",
        "Test": f"{row.test} of {row.test}",
        "Expected to pass": f"{row.expected_passes:.1f} of {row.cells}",
        "Published n over ours": f"{estimate(row, 'ratio'):.2f}",
        "Least to greatest": f"{row.least_ratio:.2f} to {row.greatest_ratio:.2f}",
    }
