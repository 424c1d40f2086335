"""All the slopes of Fig. 1 side by side, and how much each curve bends."""

import textwrap
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rkice.core.variant import Variant
from rkice.study.report import style

_PANELS = {
    "population": "Slope of\npopulation size",
    "evaluations": "Slope of\nevaluations",
    "seconds": "Slope of\nrunning time",
    "bend": "Bend of\nevaluations",
}
_KEY = (
    "Bars: 95% intervals from the noise of the population searches. Compare slopes only within a "
    "group, which shares its rescaling rate p and its lengths. Bend: how much steeper a parabola "
    "through the points is at the longest length than at the shortest; 0 for a power law."
)


def draw(coefficients: Path, pictures: list[Path]) -> None:
    """A group of rows for each rescaling probability and set of lengths."""
    table = pd.read_csv(coefficients, dtype={"lengths": str}).dropna(subset="evaluations")
    variants = {name: Variant.parse(name) for name in table.variant}
    looks = style.styles(variant.family for variant in variants.values())
    groups = table.groupby([table.variant.map(lambda name: variants[name].rate), "lengths"])
    height = 1.4 + 0.17 * (len(table) + groups.ngroups)
    figure = Figure(figsize=(style.TEXT_WIDTH, height), layout="constrained")
    names = [name for name in _PANELS if name in table]
    panels = dict(zip(names, figure.subplots(1, len(names), sharey=True), strict=True))
    labels: list[str] = []
    headings = []
    for (rate, lengths), own in groups:
        first, *_, last = lengths.split()
        headings.append(len(labels))
        labels.append(f"p = {rate}, lengths {first} to {last}")
        for _, row in own.iterrows():
            look, place = looks[variants[row.variant].family], len(labels)
            labels.append(row.variant + ("" if row.in_paper else " †"))
            for name, axes in panels.items():
                axes.hlines(place, row[f"{name}_low"], row[f"{name}_high"], color=look["color"])
                axes.plot(row[name], place, ms=3.5, **look)
    for name, axes in panels.items():
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.set_title(_PANELS[name], size=8)
        axes.tick_params(labelsize=7.5)
    panels["bend"].axvline(0, color="black", linewidth=0.7)
    ticks = panels["population"].set_yticks(range(len(labels)), labels)
    for heading in headings:
        ticks[heading].label1.set_fontweight("bold")
    key = _KEY + " † Not in the paper." * (not table.in_paper.all())
    figure.supxlabel(textwrap.fill(key, 130), size=7)
    style.save(figure, *pictures)
