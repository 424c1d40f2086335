"""The published cells at their published sizes, under each reading."""

from collections.abc import Iterator
from pathlib import Path

from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.study.data.published import CHOOSING_BLOCKS, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import applies, published_cells


def plan(config: Config) -> Iterator[Cell]:
    seen = set()
    for entry in config["sensitivity"]:
        rows = [row for row in published_cells().values() if applies(entry, row.variant)]
        if not rows:
            raise Refusal(f"sensitivity: {entry['variants']} matches no variant of Fig. 2")
        for row in (row for row in rows if row.blocks in config["blocks"]):
            if (entry["reading"], row) in seen:
                raise Refusal(f"sensitivity: {row.variant} has {entry['reading']} twice")
            seen.add((entry["reading"], row))
            key = "runs" if row.blocks == CHOOSING_BLOCKS else "test_runs"
            if runs := entry.get(key, entry["runs"]):
                yield cell_of(config | {"runs": runs}, entry["reading"], row.blocks, row.variant)


def cell_of(config: Config, reading: str, blocks: int, variant: str) -> Cell:
    row = published_cells().get((str(Variant.parse(variant)), blocks))
    if row is None:
        raise Refusal(f"sensitivity: Fig. 2 has no cell of {variant} on {blocks} blocks")
    cell = Cell(
        problem=FIG2_PROBLEM,
        blocks=blocks,
        variant=row.variant,
        runs=config["runs"],
        seed=config["seed"],
        max_generations=config.get("sensitivity_max_generations") or config["max_generations"],
        reading=reading,
        published_population=row.population,
    )
    cell.setup(row.population)  # refuses a reading that the variant cannot take
    return cell


STUDY = Study(
    Path(__file__).parent,
    "Readings of the paper",
    plan,
    job_path="sensitivity/{reading}/{blocks}/{variant}",
    job_at=cell_of,
    derived=(*forms("sensitivity", "csv", "md"), "sensitivity_scores.csv"),
    shown={"sensitivity.csv": "Each reading against the published cells"},
)
