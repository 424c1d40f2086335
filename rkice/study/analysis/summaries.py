"""From runs to a row per cell and population search."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.runs import AT_LIMIT, AT_OPTIMUM, Run
from rkice.population_sizes import grid, scan
from rkice.study.analysis.frames import SUSPECTED_RUNS, write_csv
from rkice.study.analysis.statistics import Estimate, mean, proportion
from rkice.study.data import datasets
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.experiment.measurements import load_measurements
from rkice.study.experiment.sizing import Cell, Measurement

_SETTINGS = (
    *("tau", "xi", "max_factor_size", "block_size"),
    *("max_generations", "min_population", "max_population"),
)


def write(runs: Path, cells: Path, sizes: Path) -> dict[Cell, list[Measurement]]:
    """Write the statistics at each reported population size, and a record of each size tried."""
    measurements, manifest = load_measurements(runs), datasets.load_manifest(runs)
    table = _with_figures(summarise(measurements), manifest.config or {})
    write_csv(cells, table.assign(machine=list(_machines(measurements, manifest))))
    tried = [
        _identify(cell, search) | {"population": size} | count_runs(found)
        for cell, searches in measurements.items()
        for search, measurement in enumerate(searches)
        for size, found in sorted(measurement.tried.items())
    ]
    write_csv(sizes, pd.DataFrame(tried))
    return measurements


def summarise(measurements: dict[Cell, list[Measurement]]) -> pd.DataFrame:
    return pd.DataFrame(
        row
        for cell, searches in measurements.items()
        for search, measurement in enumerate(searches)
        for row in _rows(cell, search, measurement)
    )


def _machines(
    measurements: dict[Cell, list[Measurement]], manifest: datasets.Manifest
) -> Iterator[str]:
    """For each row of `summarise`. A reused cell counts as another machine's, whatever its kind."""
    for place, searches in enumerate(measurements.values()):
        origin = manifest.origin(place)
        machine = origin["machine"]
        if origin["reused_from"]:
            machine += f" in {origin['reused_from']}"
        yield from (machine for search in searches for _ in search.reported)


def _with_figures(cells: pd.DataFrame, config: dict[str, Any]) -> pd.DataFrame:
    """Marks the rows of each figure. If both show one problem, a row can be in either or both."""
    scaling = cells.problem == config.get("scaling_problem", FIG1_PROBLEM)
    listed = (cells.problem == FIG2_PROBLEM) & cells.blocks.isin(config.get("blocks", cells.blocks))
    in_fig1 = scaling & (~listed | cells.length.isin(config.get("lengths", [])))
    searched = cells.probe == 0
    return cells.assign(
        in_fig1=(in_fig1 & searched).astype(int), in_fig2=(listed & searched).astype(int)
    )


def _rows(cell: Cell, search: int, measurement: Measurement) -> Iterator[dict[str, Any]]:
    for at, size in sorted(measurement.reported.items()):
        runs = measurement.tried[size]
        row = _identify(cell, search) | {"at": at, "population": size} | count_runs(runs)
        success = proportion(sum(run.solved for run in runs), len(runs))
        # A search ends where its runs happen to succeed, so those runs give no interval.
        is_selected = at == "minimal" and cell.min_population != cell.max_population
        estimates = {"success": success}
        # A repeat that dropped its last size at the first failure has no means.
        stopped = cell.converge != "none" and any(run.stop_reason == AT_OPTIMUM for run in runs)
        whole = runs if len(runs) == cell.runs and not stopped else []
        for name in ("subs", "evaluations", "generations", "seconds", "evaluations_to_optimum"):
            values = [getattr(run, name) for run in whole]
            estimates[name] = mean([value for value in values if value is not None])
        # Nearly all runs have the same subs, so Student's interval would miss too often.
        estimates["subs"] = Estimate(estimates["subs"].value)
        row["solved"] = int(success.value == 1)
        for name, found in estimates.items():
            row |= (Estimate(found.value) if is_selected else found).columns(name)
        further = measurement.further if at == "minimal" else []
        row |= {"further_runs": len(further), "further_solved": sum(r.solved for r in further)}
        row |= {name: getattr(cell, name) for name in _SETTINGS}
        row["probe"] = int(cell.converge == "none")
        yield row | _with_fewer_runs(cell, measurement) if at == "minimal" else row


def _with_fewer_runs(cell: Cell, measurement: Measurement) -> dict[str, int]:
    """Where the same search would have ended, had it asked only its first 10 runs to succeed."""
    assert cell.min_population is not None
    sizes = grid(cell.min_population, measurement.reported["minimal"])
    size, runs = scan(sizes, lambda size: measurement.tried[size][:SUSPECTED_RUNS]).popitem()
    return {"population_10_runs": size, "solved_10_runs": int(all(run.solved for run in runs))}


def _identify(cell: Cell, search: int) -> dict[str, Any]:
    return {
        "problem": cell.problem,
        "blocks": cell.blocks,
        "length": cell.length,
        "variant": cell.variant,
        "reading": cell.reading,
        "base_seed": cell.seed,
        "search": search,
    }


def count_runs(runs: list[Run]) -> dict[str, int]:
    return {
        "runs": len(runs),
        "solved_runs": sum(run.solved for run in runs),
        "runs_at_generation_limit": sum(run.stop_reason == AT_LIMIT for run in runs),
    }
