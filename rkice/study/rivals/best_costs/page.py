"""The best costs as a picture, a table in three forms, and a sentence for each problem."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.files import write_text
from rkice.study.analysis.frames import write_csv
from rkice.study.report import budget_plot, style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import embed, in_threes, listed, sentences, write_page
from rkice.study.report.tables import latex, markdown
from rkice.study.report.tables.table import Column, Entry, Group, Table
from rkice.study.rivals import names
from rkice.study.rivals.best_costs import runner, statistics
from rkice.study.rivals.best_costs.statistics import BASELINE, BETTER, TASK, UNDECIDED, WORSE


def write(
    runs: Path,
    view: dict[str, Any],
    layout: Layout,
    csv: Path,
    page: Path,
    tex: Path,
    pictures: list[Path],
) -> None:
    """Compare each optimiser with the baseline, at the end of the budget."""
    measured = list(runner.load(runs))
    rows = statistics.frame(measured)
    baseline = statistics.choose_baseline([cell for cell, _ in measured], view.get("baseline", ""))
    results = statistics.compare(rows, baseline)
    write_csv(csv, results, digits=12)
    tasks, notes = [task for _, task in results.groupby(TASK, sort=False)], _notes(results)
    tables = [_table(task, notes if task is tasks[-1] else "") for task in tasks]
    boxes = (
        latex.typeset(table, layout, _title(task))
        for table, task in zip(tables, tasks, strict=True)
    )
    write_text(tex, "\\bigskip\n".join(boxes))
    with style.lettering(layout), names.without_font_warnings():
        style.save(plot(statistics.curves(rows), results.runs.max(), layout), *pictures)
    sections = [
        f"## {markdown.escape(_title(task))}\n\n{markdown.typeset(table)}"
        for table, task in zip(tables, tasks, strict=True)
    ]
    write_page(
        page,
        "The best costs within a budget",
        *(markdown.escape(outcome(task)) for task in tasks),
        embed("The best cost against the evaluations", pictures),
        names.warn_of_signs(list(results.optimiser)),
        *sections,
        markdown.escape(notes),
        f"[{tex.name}]({tex.name}) has these tables in LaTeX, and [{csv.name}]({csv.name}) has "
        "their numbers.",
    )


def _title(task: pd.DataFrame) -> str:
    return f"{task.problem.iloc[0]}, length {task.length.iloc[0]}"


def outcome(task: pd.DataFrame) -> str:
    """Who is better than the baseline, in one sentence."""
    baseline, clauses = task.baseline.iloc[0], []
    for word in (BETTER, WORSE):
        if found := list(task.optimiser[task.outcome == word]):
            verb = "is" if len(found) == 1 else "are"
            clauses.append(f"{listed(found)} {verb} {word} than {baseline}")
    if found := list(task.optimiser[task.outcome == UNDECIDED]):
        clauses.append(f"the runs cannot tell {listed(found, 'or')} from {baseline}")
    opening = f"On {task.problem.iloc[0]} at length {task.length.iloc[0]}"
    return f"{opening}, {', and '.join(clauses) or f'only {baseline} ran'}."


def _table(task: pd.DataFrame, notes: str) -> Table:
    rows = list(task.itertuples())
    cost = _formatter(task)
    quartiles = [f"{cost(row.lower_quartile)} to {cost(row.upper_quartile)}" for row in rows]
    costs = [
        Column.of("Median", [cost(row.median) for row in rows]),
        Column.of("Quartiles", quartiles),
    ]
    used = Column.of("Evaluations", [in_threes(row.evaluations) for row in rows])
    differences = [
        Entry(_difference(row, cost), is_bold=row.outcome in (BETTER, WORSE)) for row in rows
    ]
    against = [
        Column("Difference [95%]", differences),
        Column.of("p", [_p_value(row.p_value) for row in rows]),
    ]
    groups = [
        Group([], [used]),
        Group(["Best cost"], costs),
        Group(["Against the baseline"], against),
    ]
    return Table([Column.of("Optimiser", list(task.optimiser))], groups, notes)


def _formatter(task: pd.DataFrame) -> Callable[[float], str]:
    """All costs of a table get the decimals that show the spread of its runs to two digits."""
    values = task[["lower_quartile", "median", "upper_quartile"]].stack()
    values = values[values < math.inf]
    spreads = (task.upper_quartile - task.lower_quartile).where(lambda spread: spread > 0)
    spread = min(spreads.dropna(), default=values.abs().max() / 1000)
    decimals = max(0, 1 - math.floor(math.log10(spread))) if 0 < spread < math.inf else 0

    def text(cost: float) -> str:
        return in_threes(cost, decimals).replace("-", "−").replace("inf", "∞")

    return text


def _difference(row: Any, cost: Callable[[float], str]) -> str:
    if row.outcome == BASELINE:
        return BASELINE
    if math.isnan(row.difference_low):
        return cost(row.difference)
    return f"{cost(row.difference)} [{cost(row.difference_low)}, {cost(row.difference_high)}]"


def _p_value(p_value: float) -> str:
    if math.isnan(p_value):
        return ""
    return "< 0.001" if p_value < 0.001 else f"{p_value:.3f}"


def _notes(results: pd.DataFrame) -> str:
    runs, comparisons = results.runs.max(), (results.outcome != BASELINE).sum()
    method = (
        f"Each optimiser made {runs} runs of up to {in_threes(results.budget.max())} evaluations, "
        "and the table gives the median number that it used. Run k of every optimiser had the same "
        "instance and labels. The difference is the median over those pairs of runs, so below 0 is "
        "better than the baseline. Its interval is the sign test's, for that one comparison, and "
        "needs 6 runs. p is that of Wilcoxon's signed-rank test, times the number of comparisons, "
        f"which is {comparisons} (Bonferroni). Bold marks p < 0.05."
    )
    if comparisons * 2.0 ** (1 - runs) < 0.05:
        return method
    return sentences(method, "With so few runs no p can be that small: raise `runs`.")


def plot(curves: pd.DataFrame, runs: int, layout: Layout) -> Figure:
    tasks = [task for _, task in curves.groupby(TASK, sort=False)]
    figure, panels = budget_plot.panels([_title(task) for task in tasks], layout)
    looks = names.looks(list(curves.optimiser.unique()))
    for axes, task in zip(panels, tasks, strict=True):
        for name, curve in task.groupby("optimiser", sort=False):
            band = curve.lower_quartile, curve.upper_quartile
            budget_plot.draw(axes, name, curve.budget, curve["median"], band, looks[name])
        axes.set_ylabel("Best cost so far")
    note = f"Lines are the medians of {runs} runs, and bands reach between their quartiles."
    budget_plot.finish(figure, looks, note, layout)
    return figure
