"""The chance of success against the population size, as a table and a plot."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.summaries import summarise
from rkice.study.experiment.measurements import load_measurements
from rkice.study.linkage.study import LINKAGES
from rkice.study.report import style

_COLUMNS = "^(length|variant|reading|population|runs.*|solved_runs|success.*)$"


def write(runs: Path, csv: Path, pictures: list[Path]) -> None:
    table = summarise(load_measurements(runs)).filter(regex=_COLUMNS)
    table = table.sort_values(["length", "reading", "population"])
    write_csv(csv, table)
    style.save(draw(table), *pictures)


def draw(table: pd.DataFrame) -> Figure:
    figure, variant = Figure((style.TEXT_WIDTH, 2.9), layout="constrained"), table.variant.iloc[0]
    looks = style.styles(LINKAGES) | {"default": style.look(variant)}
    panels = figure.subplots(1, table.length.nunique(), sharey=True, squeeze=False)[0]
    for axes, (length, curves) in zip(panels, table.groupby("length"), strict=True):
        for reading, name in LINKAGES.items():
            rows, look = curves[curves.reading == reading], looks[reading]
            band = rows.population, rows.success_low, rows.success_high
            axes.fill_between(*band, color=look["color"], alpha=0.15, linewidth=0)
            axes.plot(rows.population, rows.success, label=name, **look)
        axes.set(title=f"{variant}, l = {length}", xlabel="Population size n", xscale="log")
        style.log_ticks(axes.xaxis, sorted(set(curves.population))[::2])
    panels[0].set_ylabel(f"Share of {table.runs.min()} runs that succeed")
    panels[-1].legend(title="Linkage", loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
