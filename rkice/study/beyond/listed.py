"""Cells from a config section that lists them entry by entry."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from rkice.errors import Refusal
from rkice.study.definition import Config
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import checked, naming, search


def listed_cells(config: Config, section: str, problem: str = "") -> Iterator[Cell]:
    """Searches whose runs stop at the optimum. An entry can only narrow the top level.

    `problem` is for a section whose entries name none.
    """
    seen = set()
    for entry in config[section]:
        name = entry.get("problem", problem)
        runs, generations, lowest, highest = (
            [source[bound] for source in (config, entry) if bound in source]
            for bound in ("runs", "max_generations", "min_population", "max_population")
        )
        for blocks, variant in product(entry["blocks"], entry["variants"]):
            with naming(section):
                if (name, blocks, variant) in seen:
                    raise Refusal(f"{variant} has {blocks} {name} blocks twice")
                seen.add((name, blocks, variant))
                cell = replace(
                    search(config, name, blocks, variant),
                    runs=min(runs),
                    max_generations=min(generations),
                    min_population=min(max(lowest), *highest),
                    max_population=min(highest),
                    searches=entry["searches"],
                    converge="none",
                )
                checked(cell)
            yield cell
