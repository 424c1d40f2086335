"""The published cells under each reading: runs at their published sizes, and searches for ours."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rkice.core.runs import hashed_seed
from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.study.data.published import CHOOSING_BLOCKS, FIG2_PROBLEM, Published
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import applies, checked, published_cells, search


def plan(config: Config) -> Iterator[Cell]:
    entries, seen = config["sensitivity"], set()
    if entries and all("searches" in entry for entry in entries):
        raise Refusal(
            "sensitivity: add an entry without `searches`, for the scores of the readings"
        )
    for entry in entries:
        reading, is_search = entry["reading"], "searches" in entry
        for row in _published_cells_of(entry, config["blocks"]):
            if (reading, row, is_search) in seen:
                raise Refusal(f"sensitivity: {row.variant} has {reading} twice")
            seen.add((reading, row, is_search))
            runs = entry["runs"]
            if row.blocks != CHOOSING_BLOCKS:
                runs = entry.get("test_runs", runs)
            if runs == 0:
                continue
            if is_search:
                yield _searches(config, reading, row, runs, entry["searches"])
            else:
                yield _at_published_size(config, reading, row, runs)


def _published_cells_of(entry: Config, blocks: list[int]) -> list[Published]:
    rows = [row for row in published_cells().values() if applies(entry, row.variant)]
    if not rows:
        raise Refusal(f"sensitivity: {entry['variants']} matches no variant of Fig. 2")
    for size in entry.get("blocks", []):
        if all(row.blocks != size for row in rows):
            raise Refusal(f"sensitivity: Fig. 2 has no cell on {size} blocks")
    wanted = set(blocks) & set(entry.get("blocks", blocks))
    return [row for row in rows if row.blocks in wanted]


def _at_published_size(config: Config, reading: str, row: Published, runs: int) -> Cell:
    cell = Cell(
        problem=FIG2_PROBLEM,
        blocks=row.blocks,
        variant=row.variant,
        runs=runs,
        seed=config["seed"],
        max_generations=config.get("sensitivity_max_generations") or config["max_generations"],
        reading=reading,
        published_population=row.population,
    )
    cell.setup(row.population)  # refuses a reading that the variant cannot take
    return cell


def _searches(config: Config, reading: str, row: Published, runs: int, searches: int) -> Cell:
    cell = replace(
        search(config, FIG2_PROBLEM, row.blocks, row.variant),
        reading=reading,
        runs=runs,
        searches=searches,
        # The runs on the config's seed suggested the readings, so they cannot test them.
        seed=hashed_seed(config["seed"], "sensitivity"),
        converge="none",
        brief_repeats=True,
    )
    return checked(cell)


def cell_of(config: Config, reading: str, blocks: int, variant: str) -> Cell:
    """At the published size. It has the top level's `runs`, unless an entry lists it."""
    row = published_cells().get((str(Variant.parse(variant)), blocks))
    if row is None:
        raise Refusal(f"sensitivity: Fig. 2 has no cell of {variant} on {blocks} blocks")
    unlisted = _at_published_size(config, reading, row, config["runs"])
    for cell in plan(config):
        if replace(cell, runs=unlisted.runs) == unlisted:
            return cell
    return unlisted


STUDY = Study(
    Path(__file__).parent,
    "Readings of the paper",
    plan,
    job_path="sensitivity/{seed}/{reading}/{blocks}/{variant}",
    job_at=cell_of,
    derived=(*forms("sensitivity", "csv", "md"), "sensitivity_scores.csv", "sensitivity_sizes.csv"),
    shown={"sensitivity.csv": "Each reading against the published cells"},
)
