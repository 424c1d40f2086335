"""Fig. 2: the minimal population size on the overlapping problem, in the paper's layout."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rkice.core.variant import Variant
from rkice.files import write_text
from rkice.study.analysis.frames import median_searches, setting, write_csv
from rkice.study.data.published import in_paper
from rkice.study.report import style
from rkice.study.report.pages import at_least, listed, markdown, write_page

_NAME_COLUMNS = ["ICE", "Oper.", "Metric", "p"]
_CELL_COLUMNS = {"n": 0.9, "subs": 0.55, "Eval.": 0.9}
"""With their widths in the picture, in inches."""
_CSV_COLUMNS = """blocks population subs evaluations solved solved_runs runs
    runs_at_generation_limit in_paper searches solved_searches population_min population_max
    evaluations_min evaluations_max search"""


def write(cells: Path, csv: Path, page: Path, tex: Path, pictures: list[Path]) -> None:
    """Write the median search of each cell, as a table in five forms."""
    table = median_searches(pd.read_csv(cells))
    parts = [Variant.parse(variant).parts for variant in table.variant]
    names = pd.DataFrame(parts, table.index, ["model", "operations", "metric", "rescaling"])
    numbers = table.assign(in_paper=table.variant.map(in_paper) * 1)[_CSV_COLUMNS.split()]
    write_csv(csv, names.join(numbers))
    sizes = sorted(table.blocks.unique())
    rows = [_row(variant, own) for variant, own in table.groupby("variant", sort=False)]
    header = [*_NAME_COLUMNS, *(f"{name} ({m} blocks)" for m in sizes for name in _CELL_COLUMNS)]
    groups = [f"{m} blocks, κ = {table.block_size.iloc[0]}" for m in sizes]
    key = " ".join(_key(table))
    title = "".join(f", κ = {size}" for size in table.block_size.unique())
    write_page(page, f"Fig. 2: the overlapping problem{title}", markdown(header, rows), key)
    write_text(tex, _latex(groups, rows, key))
    style.save(_picture(groups, rows, key) if rows else style.empty(key), *pictures)


def _row(variant: str, own: pd.DataFrame) -> list[str]:
    row = Variant.parse(variant).parts
    row[0] += "" if in_paper(variant) else "†"
    for cell in own.sort_values("blocks").itertuples():
        evaluations = at_least(f"{cell.evaluations:.0f}", cell.runs_at_generation_limit)
        row += [
            f"{cell.population}" if cell.solved else "unsolved",
            f"{cell.subs:.2f}",
            evaluations,
        ]
    return row


def searches_per_cell(table: pd.DataFrame, column: str) -> str:
    counts = table.groupby("blocks")[column].unique()
    return listed(f"{listed(map(str, sorted(n)), 'or')} on {m} blocks" for m, n in counts.items())


def _key(table: pd.DataFrame) -> Iterator[str]:
    """Explains only the marks that appear."""
    if table.empty:
        yield "No cell of Fig. 2 was run."
        return
    yield (
        f"n is the smallest population size at which all {table.runs.max()} runs find the optimum. "
        "We search for it several times, and show the median "
        f"(searches: {searches_per_cell(table, 'searches')}). Subs is the mean number of blocks "
        "that a run gets right, Eval. its mean number of evaluations, and κ the items in a block."
    )
    if not table.solved.all():
        yield f"An unsolved cell shows the means at n = {table.max_population.max()}."
    if table.runs_at_generation_limit.any():
        yield f"≥ marks a mean with runs cut at {table.max_generations.max()} generations."
    if not table.variant.map(in_paper).all():
        yield "† marks a variant that the paper did not run."
    yield setting(table)


def _header(groups: list[str]) -> list[str]:
    return _NAME_COLUMNS + [*_CELL_COLUMNS] * len(groups)


def _latex(groups: list[str], rows: list[list[str]], key: str) -> str:
    """Needs no package. With two groups it fits the text width of an A4 `article` at any size."""
    header, each = _header(groups), len(_CELL_COLUMNS)
    headings = [rf"\multicolumn{{{each}}}{{c|}}{{{group}}}" for group in groups]
    notes = textwrap.wrap(key.replace("† ", "†~"), 80)
    lines = [
        r"{\footnotesize\setlength{\tabcolsep}{3.5pt}%",
        rf"\begin{{tabular}}{{|llll|{('r' * each + '|') * len(groups)}}}\hline",
        " & ".join([r"\multicolumn{4}{|c|}{Algorithm}", *headings]) + r" \\",
        " & ".join(header) + r" \\\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline\noalign{\smallskip}",
        *(rf"\multicolumn{{{len(header)}}}{{l}}{{{line}}} \\" for line in notes),
        r"\end{tabular}}",
    ]
    marks = {"†": r"$^\dagger$", "≥": r"$\geq$", "_": r"\_", "`": "", "κ": r"$\kappa$"}
    return "\n".join(lines).translate(str.maketrans(marks)) + "\n"


def _picture(groups: list[str], rows: list[list[str]], key: str) -> Figure:
    inches = np.cumsum([0, 0.85, 0.6, 0.45, *[*_CELL_COLUMNS.values()] * len(groups)])
    size = max(inches[-1] + 0.3, 4.5), 0.19 * len(rows) + 0.6
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.add_subplot(xlim=(0, inches[-1]), ylim=(len(rows) - 0.5, -2.5))
    axes.set_axis_off()
    text: dict[str, Any] = {"va": "center", "size": 8.5, "in_layout": False}
    for height, row in enumerate((_header(groups), *rows), start=-1):
        for edge, entry in zip(inches, row, strict=True):
            weight = "bold" if height < 0 else "normal"
            axes.text(edge, height, entry, ha="right" if edge else "left", weight=weight, **text)
    for group, edge in zip(
        groups, inches[len(_NAME_COLUMNS) + 1 :: len(_CELL_COLUMNS)], strict=True
    ):
        axes.text(edge, -2, group, ha="center", weight="bold", **text)
    for rule in (-0.5, len(rows) - 0.5):
        axes.axhline(rule, color="black", linewidth=0.7, clip_on=False)
    style.note(figure, key)
    return figure
