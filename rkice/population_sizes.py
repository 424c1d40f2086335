"""The scan over population sizes, which the replication and the testbed share."""

from collections.abc import Callable, Iterable
from itertools import count, takewhile
from typing import Any, TypeVar

# Round numbers, 14 to a decade and at most 20% apart.
_GRID_DIGITS = (10, 12, 14, 16, 19, 22, 26, 31, 37, 44, 52, 62, 72, 85)

AnyRun = TypeVar("AnyRun", bound=Any)
"""Of ICE or of the testbed: it says whether it is `solved`."""


def grid(lowest: int, highest: int) -> list[int]:
    sizes = (digits * 10**power for power in count() for digits in _GRID_DIGITS)
    return [*(n for n in takewhile(lambda n: n < highest, sizes) if n >= lowest), highest]


def run_numbers(search: int, runs: int) -> range:
    """Independent searches of one cell take consecutive stretches of its run numbers."""
    return range(search * runs, (search + 1) * runs)


def scan(sizes: Iterable[int], runs_at: Callable[[int], list[AnyRun]]) -> dict[int, list[AnyRun]]:
    """The runs at each size, up to the first at which all are solved.

    Success is too noisy in n for bisection to find the smallest size.
    """
    tried = {}
    for size in sizes:
        tried[size] = runs_at(size)
        if all(run.solved for run in tried[size]):
            break
    return tried


def through_first_failure(runs: Iterable[AnyRun]) -> list[AnyRun]:
    taken = []
    for run in runs:
        taken.append(run)
        if not run.solved:
            break
    return taken
