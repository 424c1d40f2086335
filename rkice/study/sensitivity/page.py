"""How well each reading of the paper matches the published Fig. 2."""

from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.variant import Variant
from rkice.study.analysis.agreement import NORMAL, TABLES
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.statistics import geometric_mean
from rkice.study.data.published import CHOOSING_BLOCKS
from rkice.study.experiment.measurements import load_measurements
from rkice.study.report.pages import at_least, bullets, labelled, write_page
from rkice.study.sensitivity import minimal_sizes, sizes_page
from rkice.study.sensitivity.scores import PRICE_OF_A_SETTING, tabulate

_COLUMNS = (
    "**Runs** is the number of runs in a cell, on each size of the problem. A reading that cannot "
    "change a cell shares that cell's runs with another reading.",
    "**χ²** adds up the squared differences from the paper, in standard errors. It compares the "
    "generations, and where the paper left a cell unsolved, the solved blocks too.",
    "**Surprise** is high if our runs often fail in cells where all the paper's runs succeeded.",
    f"**Score** is χ² plus the surprise on {CHOOSING_BLOCKS} blocks, plus {PRICE_OF_A_SETTING} for "
    "each setting that neither the literal reading nor the author's later code has.",
)
_NORMAL = (
    "Each entry below gives the mean generations of a run of N, and then the mean number of solved "
    "blocks. A mean is marked ≥ if the limit on generations cut one of its runs short."
)


def write(runs: Path, published: Path, cells: Path, scores: Path, sizes: Path, page: Path) -> None:
    """Score the readings, compare their population sizes, and word both."""
    measurements = load_measurements(runs)
    tabulate(measurements, published, cells, scores)
    searched = minimal_sizes.tabulate(measurements, published)
    write_csv(sizes, searched)
    table, scored = pd.read_csv(cells), pd.read_csv(scores)
    sections = []
    for models in (TABLES, NORMAL):
        if len(of_models := scored[scored.models == models]):
            sections += [f"## {models}", _scores(of_models)]
    if len(normal := table[table.models == NORMAL]):
        sections += [_NORMAL, _normal(normal)]
    if len(counted := table[(table.reading == "default") & (table.published_subs == table.blocks)]):
        sections += [
            "## Where counting stops",
            _counting(counted.dropna(subset="ratio_to_optimum")),
        ]
    write_page(
        page,
        "The readings of the paper, held against Fig. 2",
        "A [reading](../docs/readings.md) is a set of choices where the paper is silent, and "
        "`default` is the literal one. We ran each reading at the population sizes that Fig. 2 "
        "prints, and measured how far its results are from the published ones. Lower is closer.",
        bullets(_COLUMNS),
        "The lowest score among frequency and default tables (P and PDT) chooses the settings that "
        "all models share. The lowest score of the normal model (N) under those settings chooses "
        "the rest. The choices are in bold, and together they are the fitted reading. Its score "
        "flatters it, since it was chosen for that score. "
        "[The rule of choice](../docs/readings.md#the-rule-of-choice) gives the details, and "
        f"[{cells.name}]({cells.name}) has each cell.",
        *sections,
        *sizes_page.paragraphs(searched, sizes.name),
    )


def _scores(scores: pd.DataFrame) -> str:
    sizes, rows = sorted(scores.blocks.unique()), []
    for reading, by_size in scores.sort_values(["blocks", "score"]).groupby("reading", sort=False):
        found = {row.blocks: row for row in by_size.itertuples()}
        choosing = found.get(CHOOSING_BLOCKS)
        row: dict[str, object] = {
            "Reading": f"**{reading}**" if by_size.chosen.any() else reading,
            "Runs": ", ".join(map(str, by_size.runs)),
            "Score": f"{choosing.score:.1f}" if choosing and pd.notna(choosing.score) else "",
        }
        for blocks in sizes:
            names = (f"χ², {blocks} blocks", f"Surprise, {blocks} blocks")
            row |= zip(names, _fit(found.get(blocks)), strict=True)
        rows.append(row)
    return labelled(rows)


def _fit(row: Any) -> tuple[str, ...]:
    return (f"{row.chi2:.1f}", f"{row.surprise:.1f}") if row else ("", "")


def _normal(table: pd.DataFrame) -> str:
    published: dict[str, object] = {"Reading": "published"}
    ours: dict[str, dict[str, object]] = {name: {"Reading": name} for name in table.reading}
    for row in table.sort_values(["blocks", "variant"]).itertuples():
        cell = f"p = {Variant.parse(row.variant).rate}, {row.blocks} blocks"
        published[cell] = f"{row.published_generations:.1f} / {row.published_subs:.2f}"
        generations = at_least(f"{row.generations:.1f}", row.runs_at_generation_limit)
        ours[row.reading][cell] = f"{generations} / {row.subs:.2f}"
    return labelled([published, *(dict.fromkeys(published, "") | row for row in ours.values())])


def _counting(solved: pd.DataFrame) -> str:
    return (
        "The paper does not say up to which moment it counts evaluations. In the "
        f"{len(solved)} cells that it reports as solved, the literal reading takes "
        f"{geometric_mean(solved.ratio):.2f} times the published evaluations until a run "
        f"converges. Its successful runs take only {geometric_mean(solved.ratio_to_optimum):.2f} "
        "times as many to find the optimum. Both are geometric means over the cells."
    )
