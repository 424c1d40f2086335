"""The cells that the checkout has stored, for a config that takes them in place of making them."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from rkice.core.runs import Run
from rkice.errors import Refusal
from rkice.records import read_records
from rkice.study.data import datasets
from rkice.study.data.datasets import Manifest, Part
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import CHECKOUT

FOLDER = CHECKOUT / "figures/data"
DATA_SETS = ("runs", "long")
"""A cell is taken from the first that has it."""
FILES = [f"{data}.{suffix}" for data in DATA_SETS for suffix in ("csv", "json")]


@cache
def _manifests() -> dict[str, Manifest]:
    present = [data for data in DATA_SETS if (FOLDER / f"{data}.csv").exists()]
    return {data: datasets.load_manifest(FOLDER / f"{data}.csv") for data in present}


@cache
def _places() -> dict[Cell, tuple[str, int]]:
    """The data set of each cell, and its place in that manifest."""
    places: dict[Cell, tuple[str, int]] = {}
    for data, manifest in _manifests().items():
        for place, settings in enumerate(manifest.jobs):
            places.setdefault(Cell(**settings), (data, place))
    return places


def is_stored(job: Any) -> bool:
    """With exactly its settings."""
    return isinstance(job, Cell) and job in _places()


def is_reusable(job: Any) -> bool:
    """It is stored, and the code here would make the same runs."""
    return is_stored(job) and _is_of_this_code(_places()[job][0])


@cache
def _is_of_this_code(data: str) -> bool:
    return _manifests()[data].is_of_this_code()


def require_stored(jobs: Mapping[str, Any]) -> None:
    """`jobs` are by their paths."""
    missing = [path for path, job in jobs.items() if not is_stored(job)]
    if not missing:
        return
    more = f", and {len(missing) - 1} more cells are missing too" if len(missing) > 1 else ""
    raise Refusal(
        f"{missing[0]} {_why_missing(jobs[missing[0]])}{more}. To run what is missing, "
        "set `reuse: true`, and leave out the target `redraw`."
    )


def _why_missing(job: Any) -> str:
    for cell in _places():
        if isinstance(job, Cell) and _name(cell) == _name(job):
            return f"is stored {datasets.first_difference(vars(cell), vars(job))}"
    return "is not among the committed runs of the replication or of `long`"


def _name(cell: Cell | Run) -> tuple[str, int, str]:
    """Within either data set, this tells one cell's rows from all others."""
    return cell.problem, cell.blocks, cell.variant


def parts(cells: list[Cell]) -> Iterator[tuple[Cell, Part]]:
    """The stored rows of these cells, in any order."""
    for data in dict.fromkeys(_places()[cell][0] for cell in cells):
        wanted = [cell for cell in cells if _places()[cell][0] == data]
        path, manifest = FOLDER / f"{data}.csv", _manifests()[data]
        rows: dict[tuple[str, int, str], list[Run]] = {_name(cell): [] for cell in wanted}
        variants = {cell.variant for cell in wanted}
        for run in read_records(path, Run, only={"variant": variants}).values():
            if _name(run) in rows:
                rows[_name(run)].append(run)
        for cell in wanted:
            machine = manifest.origin(_places()[cell][1])["machine"]
            origin = {"machine": machine, "reused_from": f"figures/data/{path.name}"}
            described = Manifest(manifest.made_by, None, [dict(vars(cell))], [origin])
            yield cell, Part(path, rows[_name(cell)], described)
