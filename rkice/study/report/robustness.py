"""What each claim's test gives under each analysis: claims down, analyses across."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rkice.study.analysis.claims import CLAIMS
from rkice.study.analysis.verdicts import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    PARTLY,
    REPRODUCED,
)
from rkice.study.report import style

_LOOKS: dict[str, dict[str, Any]] = {
    REPRODUCED: {"marker": "o", "color": style.COLOURS[1]},
    PARTLY: {"marker": "o", "color": style.COLOURS[1], "fillstyle": "left"},
    INCONCLUSIVE: {"marker": "o", "color": "#777777", "fillstyle": "none"},
    NOT_REPRODUCED: {"marker": "X", "color": style.COLOURS[3]},
    NOT_TESTED: {"marker": "_", "color": "#777777"},
}


def plot(rows: pd.DataFrame, remark: str) -> Figure:
    figure = Figure(figsize=(style.TEXT_WIDTH, 6.4), layout="constrained")
    axes = figure.add_subplot()
    names, numbers = list(rows.analysis.unique()), list(CLAIMS)
    for word, look in _LOOKS.items():
        judged = rows[rows.outcome == word]
        places = judged.analysis.map(names.index), judged.claim.map(numbers.index)
        axes.plot(*places, linestyle="", markersize=7, label=word, **look)
    labels = [textwrap.fill(f"{number}. {claim.text}", 48) for number, claim in CLAIMS.items()]
    axes.set_yticks(range(len(labels)), labels, size=8, linespacing=0.95)
    axes.set_xticks(range(len(names)), ["the verdict", *names[1:]], rotation=90, size=8)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(labels) - 0.5, -0.5))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    axes.grid(visible=False, axis="x")
    for place, shade in enumerate(pd.factorize(rows.drop_duplicates("analysis").choice)[0] % 2):
        axes.axvspan(place - 0.5, place + 0.5, color="#f1f1f1", lw=0, zorder=0, visible=bool(shade))
    figure.legend(loc="upper left", fontsize=8)
    style.note(figure, remark)
    return figure
