"""Read stored runs back into the measurements of their cells, and refuse any that do not add up."""

from collections.abc import Iterator
from pathlib import Path

from rkice.core.runs import AT_OPTIMUM, CONVERGED, Run, Setup
from rkice.core.selection import selection_size
from rkice.errors import Refusal
from rkice.study.data import datasets
from rkice.study.experiment.sizing import Cell, Measurement, measure


def load_measurements(path: Path) -> dict[Cell, list[Measurement]]:
    """Repeats each cell's population searches on the stored rows, so a missing run is noticed."""
    rows, manifest = datasets.load(path, Run)
    lines: dict[tuple[Setup, int], int] = {}
    for line, run in rows.items():
        try:
            setup = run.setup
            _check(run, setup)
            if lines.setdefault((setup, run.run), line) != line:
                raise Refusal(f"it repeats line {lines[setup, run.run]}")
        except ValueError as error:
            raise Refusal(f"{path}, line {line}: {error}") from None

    unused = set(rows)

    def look_up(setup: Setup, numbers: range, stop_at_optimum: bool) -> Iterator[Run]:
        for number in numbers:
            if (setup, number) not in lines:
                raise Refusal(
                    f"{path} lacks run {number} of {setup.variant} at population "
                    f"{setup.population} on {setup.problem.name}, {setup.problem.blocks} blocks"
                )
            line = lines[setup, number]
            if rows[line].stop_reason == AT_OPTIMUM and not stop_at_optimum:
                raise Refusal(f"{path}, line {line}: this run should have gone on to converge")
            unused.discard(line)
            yield rows[line]

    cells = [Cell(**settings) for settings in manifest.jobs]
    measurements = {cell: measure(cell, look_up) for cell in cells}
    if unused:
        raise Refusal(f"{path}, line {min(unused)}: no population search made this run")
    return measurements


def _check(run: Run, setup: Setup) -> None:
    offspring = run.population - selection_size(run.population, run.tau)
    implied: dict[str, object] = {
        "seed": setup.seed(run.run),
        "evaluations": run.population + run.generations * offspring,
        "solved": int(run.evaluations_to_optimum is not None),
        "subs": run.blocks if run.solved else min(max(run.subs, 0), run.blocks - 1),
    }
    if run.stop_reason == AT_OPTIMUM:
        implied["evaluations_to_optimum"] = run.evaluations
    elif run.generations < run.max_generations:
        implied["stop_reason"] = CONVERGED
    for column, value in implied.items():
        if getattr(run, column) != value:
            raise Refusal(
                f"column {column} is {getattr(run, column)}, but the other columns imply {value}"
            )
    if run.seconds <= 0:
        raise Refusal(f"column seconds is {run.seconds}: save the file with all its decimals")
