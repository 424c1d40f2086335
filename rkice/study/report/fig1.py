"""Fig. 1: cost against length, and the table of its slopes."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.study.analysis.fits import fit_all, is_no_power_law
from rkice.study.analysis.frames import estimate, fig1_cells, mixed_machines, setting, write_csv
from rkice.study.analysis.points import pool
from rkice.study.report import fig1_curves, fig1_slopes, style
from rkice.study.report.fig1_marks import NO_POWER_LAW
from rkice.study.report.layout import Layout
from rkice.study.report.pages import labelled, sentences, with_dagger, write_page

SLOPE_INTERVALS = (
    "A slope's 95% interval covers the noise of the searches for the population size. It does not "
    "cover the choice of lengths, which can move a slope much further."
)
_POINTS = (
    "Each point is measured at the smallest population size at which all runs find the optimum. "
    "A slope of 2 means that a cost grows as the square of the length."
)
_METHOD = (
    "A slope of 2 means that a cost grows as the square of the length. Each slope is a "
    "least-squares fit to the logarithms. The main slope takes all the lengths that the variant "
    "solved, as the paper's does.",
    "The slope over the *longer lengths* takes those from twice the shortest length up. We chose "
    "that rule after seeing the curves. A power law has the same slope over both ranges, and a "
    "curve that turns upwards has a higher one over the longer lengths. The *largest miss* is the "
    "largest factor between a point and the main line.",
    SLOPE_INTERVALS,
)


def write(
    cells: Path,
    layout: Layout,
    points: Path,
    coefficients: Path,
    page: Path,
    evaluations: list[Path],
    population: list[Path],
    seconds: list[Path],
    slopes: list[Path],
) -> None:
    """Pool the searches of each cell, fit each variant, and draw each measure."""
    searches = fig1_cells(pd.read_csv(cells))
    pooled = pool(searches)
    fits = fit_all(pooled)
    remark, machines = setting(searches), mixed_machines(searches)
    write_csv(points, pooled)
    write_csv(coefficients, fits)
    write_page(
        page,
        "Fig. 1: the slopes",
        remark,
        *_METHOD,
        sentences(*_marks(fits)),
        "## Evaluations",
        table(fits, "evaluations"),
        "## Population size",
        table(fits, "population"),
        "## Running time",
        sentences("The times are those of this code, and not of the authors'.", machines),
        table(fits, "seconds"),
    )
    note = sentences(_POINTS, remark)
    timed_note = sentences(note, machines)
    with style.lettering(layout):
        below = list(fig1_slopes.NAMES)
        whole = fig1_curves.plot(pooled, fits, "evaluations", layout, timed_note, below)
        style.save(whole, *evaluations)
        style.save(fig1_curves.plot(pooled, fits, "population", layout, note), *population)
        style.save(fig1_curves.plot(pooled, fits, "seconds", layout, timed_note), *seconds)
        style.save(fig1_slopes.plot_with_longer(fits, layout, sentences(remark, machines)), *slopes)


def table(fits: pd.DataFrame, measure: str) -> str:
    return labelled([_row(fit, measure) for fit in fits.itertuples()])


def _row(fit: Any, measure: str) -> dict[str, object]:
    slope, miss = f"{estimate(fit, measure):.2f}", getattr(fit, f"{measure}_miss")
    if is_no_power_law(fit, measure):
        slope += f" \\{NO_POWER_LAW}"
    return {
        "Variant": with_dagger(fit.variant, [fit.variant]),
        "Lengths": _range(fit.lengths),
        "Slope": slope,
        "Longer lengths": _range(fit.longer_lengths),
        "Slope over those": f"{estimate(fit, f'{measure}_longer'):.2f}",
        "Largest miss": "" if math.isnan(miss) else f"{miss:.1f}",
    }


def _range(lengths: str) -> str:
    each = lengths.split()
    return f"{each[0]} to {each[-1]}" if len(each) > 1 else lengths


def _marks(fits: pd.DataFrame) -> Iterator[str]:
    if any(is_no_power_law(fit, name) for fit in fits.itertuples() for name in fig1_slopes.NAMES):
        yield (
            f"\\{NO_POWER_LAW} marks a curve that is no power law, so that no one slope describes "
            "it. It curves about as much as an exponential or more, by the test that "
            "[claims.md](claims.md#terms) explains."
        )
    if not fits.in_paper.all():
        yield "† marks a variant that the paper did not run."
    for note, noted in fits[fits.note != ""].groupby("note"):
        yield f"Note on {', '.join(noted.variant)}: {note}."
