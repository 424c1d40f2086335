"""The verdict on each claim under each analysis: claims down, analyses across."""

import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rkice.study.analysis import robustness
from rkice.study.analysis.claims import ADDED_LATER, CONTRADICTED, INCONCLUSIVE, SUPPORTED
from rkice.study.report import style
from rkice.study.report.claims_wording import WORDING

_LOOKS: dict[str, dict[str, Any]] = {
    SUPPORTED: {"marker": "o", "color": style.COLOURS[1], "markersize": 7},
    CONTRADICTED: {"marker": "X", "color": style.COLOURS[3], "markersize": 7},
    INCONCLUSIVE: {"marker": "o", "color": "#777777", "markersize": 4.5, "fillstyle": "none"},
    "": {"marker": "_", "color": "#777777", "markersize": 5},
}
_KEY = (
    "Blank: the choice does not arise for that claim. N: the normal model. p: the rescaling rate. "
    "* Added after the first runs were seen, as was every column but the first."
)


def draw(csv: Path, png: Path) -> None:
    style.save(plot(robustness.read(csv)), png)


def plot(rows: pd.DataFrame) -> Figure:
    if (rows.verdict == "").all():
        figure = Figure(figsize=(style.TEXT_WIDTH, 1))
        figure.text(0.02, 0.5, textwrap.fill(f"No verdicts: {rows.note[0]}.", 100), va="center")
        return figure
    figure = Figure(figsize=(style.TEXT_WIDTH, 7), layout="constrained")
    axes = figure.add_subplot()
    across = {analysis.name: place for place, analysis in enumerate(robustness.ANALYSES)}
    down = {number: place for place, number in enumerate(WORDING)}
    key = []
    for verdict, look in _LOOKS.items():
        own = rows[rows.verdict == verdict]
        if len(own):
            axes.plot(own.analysis.map(across), own.claim.map(down), linestyle="", **look)
            key.append(Line2D([], [], linestyle="", label=verdict or "no like runs stored", **look))
    _frame(axes)
    answers = [robustness.answer(rows[rows.claim == number]).word for number in down]
    right = axes.secondary_yaxis("right")
    right.set_yticks(range(len(down)), answers, weight="bold", size=8)
    right.tick_params(length=0)
    right.spines[:].set_visible(False)
    axes.legend(
        handles=key, loc="upper center", bbox_to_anchor=(0.3, 0), ncols=len(key), fontsize=8
    )
    figure.supxlabel(textwrap.fill(_KEY, 120), size=7.5)
    return figure


def _frame(axes: Axes) -> None:
    analyses = robustness.ANALYSES
    labels = [
        textwrap.fill(f"{number}: {words.label}{'*' * (number in ADDED_LATER)}", 42)
        for number, words in WORDING.items()
    ]
    axes.set_yticks(range(len(labels)), labels, size=8, linespacing=0.95)
    axes.set_xticks(range(len(analyses)), [one.name for one in analyses], rotation=90, size=8)
    axes.set(xlim=(-0.6, len(analyses) - 0.4), ylim=(len(labels) - 0.5, -0.5))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.grid(visible=False, axis="x")
    choices = list(dict.fromkeys(one.choice for one in analyses))
    for place, one in enumerate(analyses):
        if choices.index(one.choice) % 2:
            axes.axvspan(place - 0.5, place + 0.5, color="#f1f1f1", linewidth=0, zorder=0)
