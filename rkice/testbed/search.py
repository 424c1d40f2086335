"""The search for the smallest population size at which all runs succeed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from statistics import fmean

from rkice.core.runs import hashed_seed
from rkice.population_sizes import scan, through_first_failure
from rkice.testbed.meter import Outcome

_PROBE_STEP = 5  # sizes of the grid, which is a factor of about 2.3


@dataclass(frozen=True)
class Search:
    """The smallest population size at which every run succeeded."""

    solved: bool
    population: int | None
    """None if there is no such size."""
    evaluations: float | None
    """The mean of those runs. They ended the search by succeeding, so take a success rate or an
    interval from fresh runs at that size."""
    out_of_budget: bool
    """Unsolved, and it was the budget that ended the last run at the largest size."""


def search_sizes(
    attempt: Callable[[int, int], Outcome], sizes: list[int], runs: int, seed: int
) -> Search:
    """`attempt` makes, or looks up, the run with a population size and a seed."""

    @cache
    def outcome(size: int, number: int) -> Outcome:
        return attempt(size, hashed_seed(seed, size, number))

    def hopeful() -> Iterator[int]:
        """Skip a stretch of sizes if the first run spends the whole budget at both its ends."""
        for first in range(0, len(sizes) - 1, _PROBE_STEP):
            stretch = sizes[first : first + _PROBE_STEP + 1]
            if not all(outcome(end, 0).out_of_budget for end in (stretch[0], stretch[-1])):
                yield from stretch[:-1]
        yield sizes[-1]

    def on_trial(size: int) -> list[Outcome]:
        return through_first_failure(outcome(size, number) for number in range(runs))

    size, found = scan(hopeful(), on_trial).popitem()
    if not found[-1].solved:
        return Search(False, None, None, found[-1].out_of_budget)
    return Search(True, size, fmean(one.evaluations for one in found), False)
