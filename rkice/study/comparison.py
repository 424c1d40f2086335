"""ICE against other algorithms at equal evaluations."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.core.problems import CLUSTER_SIZE
from rkice.study import storage, style
from rkice.study.contest import Checkpoint, Contest, checkpoints
from rkice.study.statistics import mean
from rkice.study.tables import estimate, markdown, write_csv, write_page

_PANELS_PER_ROW = 3


def write(rows: Path, csv: Path, page: Path, png: Path) -> None:
    """Summarise and plot the quality that each algorithm reaches."""
    table = summarise(_load(rows))
    write_csv(csv, table)
    final = table[table.evaluations == table.evaluations.max()]
    lines = [
        [
            *(row.task, row.algorithm, f"{estimate(row, 'gap'):.2f}"),
            f"{row.runs_at_best_known}/{row.runs}",
            f"{row.seconds:.2f}",
        ]
        for row in final.itertuples()
    ]
    write_page(
        page,
        "ICE and other algorithms",
        f"After {table.evaluations.max()} evaluations. The gap is the runs' mean, with a 95% "
        "t interval: percent above the best-known total flow time on the flow shops (ta…), and "
        "fitness below the optimum on the paper's problems, which are named with their number of "
        "blocks. Seconds are wall time per run; on the paper's problems a run ends at the optimum.",
        markdown(["Problem", "Algorithm", "Gap", "Runs at the best known", "Seconds"], lines),
    )
    style.save(_plot(table), png)


def _load(path: Path) -> pd.DataFrame:
    found, manifest = storage.load(path, Checkpoint)
    stored = {(row.task, row.algorithm, row.run, row.evaluations): row for row in found.values()}
    try:
        return pd.DataFrame(
            vars(stored[contest.task, contest.algorithm, number, evaluations])
            for contest in (Contest(**settings) for settings in manifest.jobs)
            for number in range(contest.runs)
            for evaluations in checkpoints(contest.evaluations)
        )
    except KeyError as missing:
        raise ValueError(f"{path} lacks (task, algorithm, run, evaluations) = {missing}") from None


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    keys = ["task", "algorithm", "evaluations"]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True)) | _statistics(own)
        for key, own in rows.groupby(keys, sort=False)
    )


def _statistics(own: pd.DataFrame) -> dict[str, Any]:
    best, problem = own.best_known.iloc[0], own.task.iloc[0].partition("-")[0]
    gap = (
        own.cost / CLUSTER_SIZE[problem] if problem in CLUSTER_SIZE else 100 * (own.cost / best - 1)
    )
    return {
        "runs": len(own),
        **mean(gap).columns("gap"),
        "runs_at_best_known": (own.cost <= best).sum(),
        "seconds": own.seconds.mean(),
    }


def _plot(table: pd.DataFrame) -> Figure:
    tasks, looks = table.groupby("task", sort=False), style.styles(table.algorithm)
    across = min(len(tasks), _PANELS_PER_ROW)
    down = math.ceil(len(tasks) / across)
    figure = Figure(figsize=(max(3.2 * across, 7), 3.2 * down + 0.5))
    figure.subplots_adjust(0.07, 0.15 / down, 0.99, 1 - 0.2 / down, wspace=0.28, hspace=0.35)
    for place, (task, shown) in enumerate(tasks, start=1):
        axes = figure.add_subplot(down, across, place)
        for algorithm, own in shown.groupby("algorithm", sort=False):
            look = looks[algorithm]
            axes.plot(own.evaluations, own.gap, label=algorithm, ms=4, **look)
            low = own.gap_low.clip(lower=0)
            axes.fill_between(
                own.evaluations, low, own.gap_high, color=look["color"], alpha=0.15, lw=0
            )
        deceptive = task.partition("-")[0] in CLUSTER_SIZE
        unit = "Fitness below the optimum" if deceptive else "% above the best known"
        axes.set(xscale="log", title=task, xlabel="Evaluations", ylabel=unit, ylim=(0, None))
        axes.minorticks_off()
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="upper center", ncols=2 * across)
    return figure
