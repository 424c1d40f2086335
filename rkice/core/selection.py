"""Truncation selection with elitism: the monotonic IDEA of section 3."""

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.compiled.jit import entry_point
from rkice.core.constants import PAPER, as_written


def selection_size(population: int, tau: float = PAPER.tau) -> int:
    return int(as_written(tau) * population)


def best_of(costs: Floats, count: int, last_win_ties: bool = False) -> Integers:
    """The ascending indices of the `count` lowest costs. Of equals the first, so oldest, stay."""
    if last_win_ties:
        return len(costs) - 1 - best_of(costs[::-1].copy(), count)[::-1]
    threshold = costs[:count].max()  # in a long run the worst survivor's cost seldom changes
    if np.count_nonzero(costs < threshold) >= count:
        threshold = np.partition(costs, count - 1)[count - 1]
    return _take_up_to(costs, threshold, count)


@entry_point
def _take_up_to(costs: Floats, threshold: float, count: int) -> Integers:
    equals_wanted = count
    for i in range(len(costs)):
        equals_wanted -= int(costs[i] < threshold)
    taken, size = np.empty(count + 1, np.int64), 0
    for i in range(len(costs)):
        equal = costs[i] == threshold
        taken[np.uint64(size)] = i  # kept only if it counts, which spares a branch
        size += int((costs[i] < threshold) | (equal & (equals_wanted > 0)))
        equals_wanted -= int(equal)
    return taken[:size]


@entry_point
def keep(parents: Floats, offspring: Floats, survivors: Integers) -> None:
    """Overwrite `parents` with the `survivors`, who are numbered parents first, and ascend."""
    count, staying, in_place = parents.shape[1], 0, 0
    for i in range(count):
        staying += int(survivors[i] < count)
        in_place += int(survivors[i] == i)
    moving, newcomers = survivors[in_place:staying], survivors[staying:]
    for row in range(len(parents)):
        old, closing_up = parents[row], parents[row, in_place:]
        vacant, new = parents[row, staying:], offspring[row]
        for i in range(len(moving)):
            closing_up[i] = old[np.uint64(moving[i])]
        for i in range(len(newcomers)):
            vacant[i] = new[np.uint64(newcomers[i] - count)]
