"""The rivals' page, with its tables and its figure."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.files import write_text
from rkice.study.analysis.frames import write_csv
from rkice.study.data import datasets
from rkice.study.planning import naming
from rkice.study.report import style
from rkice.study.report.pages import listed, markdown, write_page
from rkice.study.rivals import cells, estimates, figure, tables
from rkice.study.rivals.verdicts import verdicts
from rkice.text import require_among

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
    csv: Path,
    page: Path,
    tex: Path,
    pictures: list[Path],
) -> None:
    """Draw the runs, beside those `committed` ones that are comparable and that `view` asks for."""
    own = estimates.points(cells.load(runs)).assign(committed=0)
    table, jobs, aside = own, datasets.load_manifest(runs).jobs, ""
    for path in committed:
        others, aside = _comparable(path, runs, own)
        table = pd.concat([others, own], ignore_index=True) if len(others) else own
        names = set(own.variant)
        jobs += [job for job in datasets.load_manifest(path).jobs if job["name"] not in names]
    with naming("rivals.show"):
        require_among(view.get("show", []), [job["name"] for job in jobs])
    baselines = dict(_baselines(table, jobs, view.get("baseline")))
    shown = table.variant.isin(view.get("show", table.variant)) | (table.committed == 0)
    table = table[shown | (table.variant == table.problem.map(baselines))]
    table = estimates.compared(table, baselines)
    pale = " Pale curves are the committed runs of rkice." * bool(table.committed.any())

    write_csv(csv, table.rename(columns={"variant": "optimiser"}), _RELEASED_COLUMNS)
    problems, method = [part for _, part in table.groupby("problem", sort=False)], _method(own)
    notes = f"{method} Brackets hold 95% intervals, and the slope is that on log-log axes."
    write_text(tex, "\n\\bigskip\n\n".join(tables.latex(part, notes) for part in problems))
    lacking = _save(figure.draw(table, f"{method} {tables.budgets(table)}{pale}"), pictures)
    functions = {job["name"]: job["function"] for job in jobs if job["name"] in set(table.variant)}
    write_page(
        page,
        "ICE beside its rivals",
        f"![Evaluations and population size against length]({pictures[0].name})",
        lacking,
        *(
            f"**{tables.as_markdown(n)}** {_REMARKS[f]}"
            for n, f in functions.items()
            if f in _REMARKS
        ),
        *_claims(own),
        "## How to read the tables",
        f"{method}{pale} {aside}".strip(),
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
        *(f"## {tables.as_markdown(tables.title(p))}\n\n{tables.markdown(p)}" for p in problems),
    )


def _method(own: pd.DataFrame) -> str:
    first = next(own.itertuples())
    search = (
        f"A search finds the smallest population size n from {first.min_population} to "
        f"{first.max_population} at which all {first.runs} runs find the optimum. "
    )
    return search * (not own.fixed_population.all()) + (
        "Fresh runs are made at the n that was found or fixed, and their evaluations, those of "
        "failed runs too, are divided by their successes."
    )


def _comparable(committed: Path, runs: Path, own: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The committed points that may stand beside these, and what to say if there are none."""

    def limits(path: Path) -> list[int]:
        config: Any = datasets.load_manifest(path).config
        section = [config["rivals"][key] for key in ("max_evaluations", "min_population")]
        return [config["runs"], config["max_population"], *section]

    opening = "The committed runs are left out, since they have"
    if limits(committed) != limits(runs):
        return own[:0], f"{opening} another number of runs, range of sizes or budget."
    others = estimates.points(cells.load(committed)).assign(committed=1)
    others = others.merge(
        own[["problem", "block_size"]].dropna().drop_duplicates().astype({"block_size": int})
    )
    return others[~others.variant.isin(own.variant)], f"{opening} other problems." * others.empty


def _baselines(
    table: pd.DataFrame, jobs: list[dict[str, Any]], named: str | None
) -> Iterator[tuple[str, str]]:
    """For each problem, the named optimiser, or else the first ICE, with unchanged ones first."""
    with naming("rivals.baseline"):
        require_among([named] if named else [], [job["name"] for job in jobs])
    ices = [job for job in jobs if job["function"] == cells.ICE]
    ices.sort(key=lambda job: len(job["options"]) > 1 or bool(job.get("population")))
    for problem, own in table.groupby("problem"):
        wanted = [named] if named else [job["name"] for job in ices]
        yield from [(problem, name) for name in wanted if name in set(own.variant)][:1]


def _save(picture: Any, pictures: list[Path]) -> str:
    """Returns, and prints, a warning if the font lacks a letter of a name."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        style.save(picture, *pictures)
    texts = (str(warning.message).split() for warning in caught)
    letters = dict.fromkeys(chr(int(words[1])) for words in texts if words[0] == "Glyph")
    if not letters:
        return ""
    warning = f"Warning: the figure's font lacks {listed(letters)}, so its legend shows boxes."
    print(f"{warning} Rename the optimiser to avoid that.")
    return warning


def _claims(own: pd.DataFrame) -> list[str]:
    """Nothing, if the runs hold none of the optimisers that the paper speaks of."""
    judged = verdicts(own)
    if not any(verdict.parts for *_, verdict in judged):
        return []
    rows = [
        (claim, f"**{word}**" + f": {why}" * bool(why), *(f"{what}: {p.effect}" for p in parts))
        for claim, what, (word, why, parts) in judged
    ]
    return [
        "## What the paper says of them",
        markdown(["Claim", "Verdict", "Effect, with its 95% interval"], rows),
        "The checkout's docs/rivals.md describes the optimisers and the rules for these verdicts. "
        "The marks † in the tables below apply to these intervals too.",
    ]
