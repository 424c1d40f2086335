"""Two local searches. Each keeps one permutation, so neither uses `population`.

Neither converges: a run goes on until the testbed ends it, at the optimum or at the budget.
"""

from collections.abc import Iterator

import numpy as np

from rkice.core.compiled.arrays import Integers
from rkice.testbed import Cost

_DRAWS = 1024  # at a time, since a call of the generator takes longer than a move


def one_plus_one(cost: Cost, length: int, population: int, rng: np.random.Generator) -> None:
    """A textbook (1+1) EA: reverse a random stretch, and keep the result if it is no worse."""
    order = rng.permutation(length)
    lowest = cost(order)
    for one, other in _pairs_of_places(length, rng):
        stretch = slice(one, other + 1) if one < other else slice(other, one + 1)
        trial = order.copy()
        trial[stretch] = order[stretch][::-1]
        if (trial_cost := cost(trial)) <= lowest:
            order, lowest = trial, trial_cost


def mirror_climber(cost: Cost, length: int, population: int, rng: np.random.Generator) -> None:
    """Climb by moving one item at a time, try the result backwards, and start again.

    A move is kept if it is no worse, and a climb ends after l²/2 tries in a row without a gain.

    This search was designed from the paper's eq. 2, whose deceptive attractor is the optimum
    reversed. A climb takes nearly every block to that attractor, and the mirror image then solves
    them all at once. So it needs no knowledge of the blocks, but its success shows a weakness of
    that benchmark, and says nothing of other problems.
    """
    moves, patience = _pairs_of_places(length, rng), length**2 // 2
    while True:
        order = rng.permutation(length)
        lowest, tries = cost(order), 0
        while tries < patience:
            trial = _moved(order, *next(moves))
            trial_cost = cost(trial)
            tries = 0 if trial_cost < lowest else tries + 1
            if trial_cost <= lowest:
                order, lowest = trial, trial_cost
        cost(order[::-1].copy())


def _moved(order: Integers, source: int, target: int) -> Integers:
    moved = order.copy()
    if source < target:
        moved[source:target] = order[source + 1 : target + 1]
    else:
        moved[target + 1 : source + 1] = order[target:source]
    moved[target] = order[source]
    return moved


def _pairs_of_places(length: int, rng: np.random.Generator) -> Iterator[tuple[int, int]]:
    """Two different places, uniformly and without end. A single item has no such pair."""
    while length > 1:
        first = rng.integers(length, size=_DRAWS)
        second = (first + rng.integers(1, length, size=_DRAWS)) % length
        yield from zip(first.tolist(), second.tolist(), strict=True)
