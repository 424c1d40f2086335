"""Rough costs of cells, which order the jobs and size their requests. No result depends on them."""

import math

from rkice.core.limits import bytes_needed
from rkice.core.variant import Variant
from rkice.study.experiment.cells import WAITING_BYTES
from rkice.study.experiment.sizing import Cell

_LONG_CELL_SECONDS = 10
_MAX_THREADS = 8
_JOB_BYTES = 10**9
_INTERPRETER_BYTES = 250 * 10**6
_SECONDS_PER_KEY = {"N": 1.3e-7, "P": 1e-7, "PDT": 2e-7, "B": 5e-7}
"""For a whole run at length 25 without rescaling, per key of the population.

These and the slowdown below are a rough fit to the seconds of the committed runs."""


def expected_seconds(cell: Cell) -> int:
    variant, length = Variant.parse(cell.variant), cell.length
    rescaling = variant.rescaling or 0
    population = cell.published_population or min(_largest(cell), 100 * length)
    keys = population * length * cell.runs * cell.searches * (2 if cell.min_population else 1)
    keys += _largest(cell) * length * cell.further_runs
    keys += population * length * max(cell.prediction_runs - cell.runs, 0)
    slowdown = (1 + 3 * rescaling) * math.pow(max(length / 25, 1), 0.5 + 5 * rescaling)
    return math.ceil(keys * _SECONDS_PER_KEY[variant.model] * slowdown)


def is_long(cell: Cell) -> bool:
    return expected_seconds(cell) >= _LONG_CELL_SECONDS


def threads(cell: Cell, cores: int) -> int:
    """A long cell takes at most half the cores: its spare threads idle in the search."""
    if not is_long(cell):
        return 1
    fitting = (_JOB_BYTES - _INTERPRETER_BYTES) // _bytes_per_run(cell)
    return max(1, min(_MAX_THREADS, cores // 2, fitting))


def megabytes(cell: Cell, threads: int) -> int:
    waiting = WAITING_BYTES * (cell.converge == "reported")
    return math.ceil((_INTERPRETER_BYTES + waiting + threads * _bytes_per_run(cell)) / 10**6)


def minutes(cell: Cell) -> int:
    """A time limit for a cluster, with ample room for a wrong guess."""
    return min(30 + 3 * expected_seconds(cell), 48 * 60)


def _largest(cell: Cell) -> int:
    return max(cell.max_population or 0, cell.published_population or 0)


def _bytes_per_run(cell: Cell) -> int:
    return bytes_needed(cell.length, _largest(cell))
