"""The rivals' page, with its tables and its figure."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.files import write_text
from rkice.study.analysis.frames import write_csv
from rkice.study.data import datasets
from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import embed, labelled, sentences, write_page
from rkice.study.report.tables import latex, markdown
from rkice.study.rivals import cells, estimates, figure, names, tables
from rkice.study.rivals.verdicts import verdicts

_RELEASED_COLUMNS = """optimiser problem length blocks out_of_budget runs max_evaluations
    min_population max_population searches solved population population_low population_high
    population_variance population_freedom evaluations evaluations_low evaluations_high
    evaluations_variance evaluations_freedom committed"""
_REMARKS = {
    "rkice/rivals/local_search.py:mirror_climber": (
        "was designed from the paper's eq. 2, in which a block's deceptive attractor is its "
        "optimum read backwards. It climbs to that attractor, and then tries the mirror image. It "
        "is told no blocks, so where it wins, it shows that this benchmark can be solved without "
        "learning them. That says nothing of other problems."
    ),
    "rkice/rivals/messy_ga.py:optimise": (
        "is our own messy GA, since OmeGA's program was not available. It follows another "
        "program, whose author reports that it failed to reproduce the published fast messy GA. "
        "So the real OmeGA may do better."
    ),
}


def write(
    runs: Path,
    committed: list[Path],
    view: dict[str, Any],
    layout: Layout,
    csv: Path,
    page: Path,
    tex: Path,
    pictures: list[Path],
) -> None:
    """Draw the runs, beside those `committed` ones that are comparable and that `view` asks for."""
    ours = estimates.points(cells.load(runs)).assign(committed=0)
    table, jobs, aside = ours, datasets.load_manifest(runs).jobs, ""
    for path in committed:
        others, aside = _comparable(path, runs, ours)
        if len(others):
            table = pd.concat([others, ours], ignore_index=True)
        taken = set(ours.variant)
        jobs += [job for job in datasets.load_manifest(path).jobs if job["name"] not in taken]
    baselines = dict(_baselines(table, jobs, view.get("baseline")))
    shown = table.variant.isin(view.get("show", table.variant)) | (table.committed == 0)
    table = table[shown | (table.variant == table.problem.map(baselines))]
    table = estimates.compared(table, baselines)
    pale = "Pale curves are the committed runs of rkice." if table.committed.any() else ""

    write_csv(csv, table.rename(columns={"variant": "optimiser"}), _RELEASED_COLUMNS)
    problems, method = [part for _, part in table.groupby("problem", sort=False)], _method(ours)
    boxes = (box for points in problems for box in _as_latex(points, method, layout))
    write_text(tex, "\\bigskip\n".join(boxes))
    with style.lettering(layout), names.without_font_warnings():
        picture = figure.draw(table, sentences(method, tables.budgets(table), pale), layout)
        style.save(picture, *pictures)
    functions = {job["name"]: job["function"] for job in jobs if job["name"] in set(table.variant)}
    write_page(
        page,
        "ICE beside its rivals",
        embed("Evaluations and population size against length", pictures),
        names.warn_of_signs(list(functions)),
        *(
            f"**{markdown.escape(name)}** {_REMARKS[function]}"
            for name, function in functions.items()
            if function in _REMARKS
        ),
        *_claims(ours),
        "## How to read the tables",
        sentences(method, pale, aside),
        "If no size solves a problem, the last run at the largest size either ran *out of budget* "
        "or gave up, which is *unsolved*. The longer lengths are then not tried. The *slope* is "
        "that of the evaluations against the length l on log-log axes, and needs three lengths. "
        "The *ratio* is an optimiser's evaluations over the baseline's, so below 1 it is better.",
        "Brackets hold 95% intervals. They cover the noise of the fresh runs. Where an optimiser "
        "has several searches at each length, they also cover the noise of the search for n, "
        "which is usually the larger part. No interval can cover a very costly failure that is "
        "too rare to have occurred.",
        f"[{tex.name}]({tex.name}) has these tables in LaTeX, and [{csv.name}]({csv.name}) has "
        f"all their numbers. Its column `stored_as` is the column `optimiser` of data/{runs.name}.",
        *(paragraph for points in problems for paragraph in _as_markdown(points)),
    )


def _as_markdown(points: pd.DataFrame) -> Iterator[str]:
    yield f"## {markdown.escape(tables.title(points))}"
    if (slopes := tables.of_slopes(points)).rows:
        yield markdown.typeset(slopes)
    table = tables.of_points(points)
    yield markdown.typeset(table)
    yield markdown.escape(table.notes)


def _as_latex(points: pd.DataFrame, method: str, layout: Layout) -> Iterator[str]:
    table, title = tables.of_points(points), tables.title(points)
    notes = sentences(method, "Brackets hold 95% intervals.", table.notes)
    yield latex.typeset(table._replace(notes=notes), layout, title, points=7)
    if (slopes := tables.of_slopes(points)).rows:
        heading = f"{title}: slopes of the evaluations on log-log axes"
        yield latex.typeset(slopes, layout, heading, points=7)


def _method(points: pd.DataFrame) -> str:
    first = next(points.itertuples())
    search = (
        f"A search finds the smallest population size n from {first.min_population} to "
        f"{first.max_population} at which all {first.runs} runs find the optimum."
    )
    fresh = (
        "Fresh runs are made at the n that was found or fixed, and their evaluations, those of "
        "failed runs too, are divided by their successes."
    )
    return fresh if points.fixed_population.all() else sentences(search, fresh)


def _comparable(committed: Path, runs: Path, ours: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The committed points that may stand beside ours, and what to say if there are none."""

    def limits(path: Path) -> list[int]:
        config: Any = datasets.load_manifest(path).config
        section = [config["rivals"][key] for key in ("max_evaluations", "min_population")]
        return [config["runs"], config["max_population"], *section]

    opening = "The committed runs are left out, since they have"
    if limits(committed) != limits(runs):
        return ours[:0], f"{opening} another number of runs, range of sizes or budget."
    problems = ours[["problem", "block_size"]].dropna().drop_duplicates()
    others = estimates.points(cells.load(committed)).assign(committed=1)
    others = others.merge(problems.astype({"block_size": int}))
    if others.empty:
        return others, f"{opening} other problems."
    return others[~others.variant.isin(ours.variant)], ""


def _baselines(
    table: pd.DataFrame, jobs: list[dict[str, Any]], named: str | None
) -> Iterator[tuple[str, str]]:
    """For each problem, the named optimiser, or else the first ICE, with unchanged ones first."""
    ices = [job for job in jobs if job["function"] == cells.ICE]
    ices.sort(key=lambda job: len(job["options"]) > 1 or bool(job.get("population")))
    wanted = [named] if named else [job["name"] for job in ices]
    for problem, points in table.groupby("problem"):
        if present := [name for name in wanted if name in set(points.variant)]:
            yield problem, present[0]


def _claims(points: pd.DataFrame) -> list[str]:
    """Nothing, if the runs hold none of the optimisers that the paper speaks of."""
    judged = verdicts(points)
    if not any(verdict.parts for *_, verdict in judged):
        return []
    rows: list[dict[str, object]] = [
        {
            "Claim": claim,
            "Verdict": f"**{word}**: {why}" if why else f"**{word}**",
            "Effect, with its 95% interval": "; ".join(f"{what}: {part.effect}" for part in parts),
        }
        for claim, what, (word, why, parts) in judged
    ]
    return [
        "## What the paper says of them",
        labelled(rows),
        "The checkout's docs/rivals.md describes the optimisers and the rules for these verdicts. "
        "The marks † in the tables below apply to these intervals too.",
    ]
