"""A row for each question: success against n, and two measures of the traced runs."""

from matplotlib.figure import Figure, SubFigure

from rkice.study.report import style
from rkice.study.why.evidence import Evidence
from rkice.study.why.traces import TRACINGS

_COLOURS = [style.COLOURS[i] for i in (3, 1, 4, 0, 2, 5)]


def draw(rows: dict[str, Evidence]) -> Figure:
    figure = Figure((style.TEXT_WIDTH, 2.45 * len(rows)), layout="constrained")
    for part, title in zip(figure.subfigures(len(rows), squeeze=False).flat, rows, strict=True):
        part.suptitle(title, x=0.01, ha="left", weight="bold", size=10)
        _draw_row(part, rows[title])
    return figure


def _draw_row(part: SubFigure, seen: Evidence) -> None:
    success, *panels = part.subplots(1, 3, width_ratios=(1.25, 1, 1))
    measures = TRACINGS[seen.question].measures
    for arm, colour, marker in zip(seen.runs, _COLOURS, "os^Dv*", strict=False):
        curve = seen.curves[seen.curves.arm == arm]
        band = curve.population, curve.success_low, curve.success_high
        success.fill_between(*band, color=colour, alpha=0.12, linewidth=0)
        success.plot(curve.population, curve.success, color=colour, marker=marker, ms=4, label=arm)
        if "formula" in curve:
            success.plot(curve.population, curve.formula, ":", color=colour)
        for _, run in seen.traces[seen.traces.arm == arm].groupby("run"):
            for axes, measure in zip(panels, measures, strict=True):
                axes.plot(run.generation, run[measure.__name__], color=colour, lw=0.9, alpha=0.8)
    success.set(xlabel="Population size n", xscale="log", ylim=(-0.04, 1.04))
    success.set_title(f"Success in {seen.curves.runs.min()} runs", size=8.5)
    success.yaxis.set_major_formatter("{x:.0%}")
    sizes = sorted(set(seen.curves.population))
    style.log_ticks(success.xaxis, sizes[:: 1 + len(sizes) // 6])
    for axes, (measure, title) in zip(panels, measures.items(), strict=True):
        if measure.__name__ not in ("largest", "count", "excess"):
            axes.set_ylim(-0.04, 1.04)
            axes.yaxis.set_major_formatter("{x:.0%}")
        axes.set_title(title, size=8.5)
        axes.set_xlabel(f"Generation, at n = {seen.first.population}")
        axes.locator_params(axis="x", integer=True)
    part.legend(loc="outside lower center", ncols=3, fontsize=7.5)
