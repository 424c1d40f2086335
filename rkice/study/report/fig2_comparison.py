"""Our results beside the published Fig. 2, cell by cell."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rkice.study.analysis.agreement import AS_INFERRED
from rkice.study.analysis.frames import estimate
from rkice.study.analysis.published_sizes import EVERY_ROW
from rkice.study.report import style
from rkice.study.report.pages import bullets, labelled, write_page

_TITLE = "Fig. 2: ours beside the published values"
_PREDICTION = (
    "Each cell is run at the published n. If the paper's program was ours, its mean falls in the "
    "95% prediction interval 19 times in 20. The paper gives no spread, so ours stands for both: "
    "for evaluations the interval is t·s·√(1/their runs + 1/our runs) about our mean, and for subs "
    "it is that of a Dirichlet-multinomial. Their runs are 30 or 10, "
    "[as the published numbers imply](fig2_inference.md). ‡ marks a published value that no "
    "mean of 30 or 10 whole runs can give, so it may be misprinted; it counts all the same."
)
_POOLING = (
    "The offset is the published mean number of generations less ours, averaged over the cells. "
    "Its 95% interval allows for cells whose true offsets differ (random effects, by Paule and "
    "Mandel's method), so an offset near 0 does not mean that each cell agrees. "
    "χ² sums the squared z of generations, and of subs where the "
    "paper's cell is unsolved; agreement makes each term about 1. The 3-block cells chose "
    "the reading in the paper's config, so only the 6-block cells are an independent test of it."
)
_SIZES = (
    "The paper says that its n solved 30 runs of 30. The chances above are averaged over what our "
    "runs leave possible of the success rate, and their sum is the number of cells expected to "
    "pass. That alone cannot tell the tests apart: any n passes 10 of 10 more often, and the "
    "published ones were picked because they passed. So we also hold each published n against the "
    "size at which our own search ends under each test. A test fits if the geometric mean of that "
    "ratio may be 1. A search that never passes counts as its largest n, and the paper's steps in "
    "n are unknown; either would make the ratios too high."
)


def headline(pooled: pd.DataFrame) -> list[str]:
    """P and PDT first."""
    lines = []
    for models, own in reversed(list(_inferred(pooled).groupby("models"))):
        whole, *sizes = own.itertuples()
        by_size = ", ".join(f"{row.inside} of {row.cells} on {row.blocks} blocks" for row in sizes)
        lines.append(
            f"Fig. 2, {models}: {whole.inside} of {whole.cells} published evaluation counts are "
            f"inside our 95% prediction intervals ({by_size}). Pooled, a published run has "
            f"{estimate(whole, 'offset'):+.2f} generations more than ours."
        )
    return lines


def write(cells: Path, pooled: Path, sizes: Path, page: Path, png: Path) -> None:
    """Word and draw the comparison."""
    table, sums = pd.read_csv(cells), pd.read_csv(pooled)
    style.save(_plot(table), png)
    if table.empty:
        write_page(page, _TITLE, "No published cell was measured.")
        return
    tests = pd.read_csv(sizes, dtype={"published_runs": str})
    write_page(
        page,
        _TITLE,
        bullets([*headline(sums), *_test_that_fits(tests)]),
        f"The reading is `{table.reading.iloc[0]}`.",
        "## Cell by cell",
        _PREDICTION,
        labelled([_cell(row) for row in table.itertuples()]),
        "## Pooled",
        _POOLING,
        labelled([_pool(row) for row in sums.itertuples()]),
        "## The published population sizes",
        labelled([_size(row) for row in table.itertuples() if row.published_subs == row.blocks]),
        _SIZES,
        labelled([_test(row) for row in tests.itertuples()]),
    )


def _inferred(pooled: pd.DataFrame) -> pd.DataFrame:
    return pooled[pooled.published_runs == AS_INFERRED]


def _test_that_fits(tests: pd.DataFrame) -> list[str]:
    whole = list(tests[tests.published_runs == EVERY_ROW].itertuples())
    if not any(row.cells > 1 for row in whole):
        return []
    fitting = " and ".join(f"a test of {row.test} of {row.test}" for row in whole if row.fits)
    ratios = ", and ".join(
        f"{estimate(row, 'ratio'):.2f} times ours under {row.test} of {row.test}" for row in whole
    )
    return [f"The published population sizes fit {fitting or 'neither test'}: they are {ratios}."]


def _yes(flag: int) -> str:
    return "yes" if flag else "**no**"


def _cell(row: Any) -> dict[str, Any]:
    return {
        "Variant": row.variant,
        "Blocks": row.blocks,
        "n": row.published_population,
        "Their runs": row.published_runs,
        "Published Eval.": f"{row.published_evaluations}{'' if row.published_fits_runs else '‡'}",
        "Predicted Eval.": f"{estimate(row, 'predicted_evaluations'):.0f}",
        "Inside": _yes(row.agrees),
        "Published subs": f"{row.published_subs:.2f}",
        "Predicted subs": f"{estimate(row, 'predicted_subs'):.2f}",
        "Subs inside": _yes(row.subs_agree),
    }


def _pool(row: Any) -> dict[str, Any]:
    return {
        "Their runs": row.published_runs,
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
        "Fits": _yes(row.fits),
    }


def _plot(table: pd.DataFrame) -> Figure:
    variants = list(table.variant.unique())
    figure = Figure(figsize=(11, 2.2 + 0.3 * len(variants)), layout="constrained")
    evaluations, subs, sizes = panels = figure.subplots(1, 3, sharey=True, width_ratios=(2, 1, 1))
    looks = style.styles(table.blocks.astype(str))
    for index, (blocks, look) in enumerate(looks.items()):
        own = table[table.blocks == int(blocks)]
        heights = own.variant.map(variants.index) + 0.36 * (index - (len(looks) - 1) / 2)
        scaled = own.filter(like="_evaluations").div(own.predicted_evaluations, axis=0)
        _intervals(evaluations, scaled, "evaluations", own.agrees == 1, heights, look)
        shifted = own.filter(like="_subs").sub(own.predicted_subs, axis=0)
        _intervals(subs, shifted, "subs", own.subs_agree == 1, heights, look)
        ratio = own.published_population / own.minimal_population
        _marks(sizes, ratio, own.minimal_solved == 1, heights, look)
        evaluations.plot([], [], linestyle="", label=f"{blocks} blocks", **look)
    for axes in (evaluations, sizes):
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
    evaluations.set_xticks([0.8, 1.25], ["0.8", "1.25"], minor=True)
    titles = (
        ("Evaluations at the published n", "published / ours", 1),
        ("Subfunctions solved there", "published less ours", 0),
        ("Minimal population size", "published / ours", 1),
    )
    for axes, (title, label, level) in zip(panels, titles, strict=True):
        axes.set(title=title, xlabel=label)
        axes.axvline(level, color="black", linewidth=0.7)
    evaluations.set_yticks(range(len(variants)), variants)
    evaluations.set_ylim(len(variants) - 0.4, -0.6)
    if looks:
        evaluations.legend(loc="lower right")
    figure.supxlabel(
        "Marks: the published values. Bars: our 95% prediction intervals. Hollow: outside the "
        "interval or, on the right, unsolved by us at the largest n.",
        size=8.5,
    )
    return figure


def _intervals(
    axes: Axes, cells: pd.DataFrame, name: str, inside: Any, heights: Any, look: dict[str, Any]
) -> None:
    low, high = (cells[f"predicted_{name}_{end}"] for end in ("low", "high"))
    axes.hlines(heights, low, high, color=look["color"], alpha=0.3, linewidth=5)
    _marks(axes, cells[f"published_{name}"], inside, heights, look)


def _marks(axes: Axes, values: Any, filled: Any, heights: Any, look: dict[str, Any]) -> None:
    for shown, face in ((filled, look["color"]), (~filled, "white")):
        axes.plot(values[shown], heights[shown], linestyle="", markerfacecolor=face, **look)
