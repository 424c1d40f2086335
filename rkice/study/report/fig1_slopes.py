"""The slopes of Fig. 1 side by side, and how much each curve bends."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure, FigureBase

from rkice.core.variant import Variant
from rkice.study.report import style

_TITLES = {
    "population": "Slope of population size",
    "evaluations": "Slope of evaluations",
    "seconds": "Slope of running time",
    "bend": "Bend of evaluations",
}


def plot(fits: pd.DataFrame, remark: str) -> Figure:
    if not (inches := height(fits)):
        return style.empty(f"No variant solved enough lengths for a slope. {remark}")
    figure = Figure(figsize=(style.TEXT_WIDTH, 1.15 * inches), layout="constrained")
    draw(figure, fits, list(_TITLES))
    style.note(figure, remark)
    return figure


def height(fits: pd.DataFrame) -> float:
    """The inches that `draw` needs: none if there is no slope."""
    rows = sum(len(own) + 1 for _, own in _groups(fits))
    return rows and 0.55 + 0.135 * rows


def draw(figure: FigureBase, fits: pd.DataFrame, measures: Sequence[str]) -> None:
    """A panel for each measure, and a group of rows for each rescaling rate and set of lengths."""
    panels = dict(zip(measures, figure.subplots(1, len(measures), sharey=True), strict=True))
    labels: list[str] = []
    headings = []
    for heading, own in _groups(fits):
        headings.append(len(labels))
        labels.append(heading)
        for _, row in own.iterrows():
            look, place = style.look(row.variant), len(labels)
            labels.append(Variant.parse(row.variant).family + ("" if row.in_paper else "†"))
            for name, axes in panels.items():
                axes.hlines(place, row[f"{name}_low"], row[f"{name}_high"], color=look["color"])
                axes.plot(row[name], place, ms=3.5, **look)
    for name, axes in panels.items():
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.set_title(_TITLES[name], size=9 if len(measures) < 4 else 7.5)
        axes.tick_params(labelsize=7.5)
    if "bend" in panels:
        for power_law_or_exponential in (0, 1):
            panels["bend"].axvline(power_law_or_exponential, color="black", linewidth=0.7)
    ticks = panels[measures[0]].set_yticks(range(len(labels)), labels)
    for place in headings:
        ticks[place].label1.set_fontweight("bold")


def _groups(fits: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    table = fits.dropna(subset="evaluations")
    rates = table.variant.map(lambda name: Variant.parse(name).rate)
    return [
        (f"p = {rate}, lengths {lengths.split()[0]} to {lengths.split()[-1]}", own)
        for (rate, lengths), own in table.groupby([rates, "lengths"])
    ]
