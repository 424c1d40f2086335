"""Simple GAs on random keys, with the three crossovers that section 1 of the paper discusses.

They run in the paper's own frame, with no mutation and no rescaling.
"""

from collections.abc import Callable

import numpy as np

from rkice.core.compiled.arrays import Flags, Floats
from rkice.core.constants import PAPER
from rkice.rivals.frame import evolve
from rkice.testbed import Cost


def uniform(
    cost: Cost, length: int, population: int, rng: np.random.Generator, tau: float = PAPER.tau
) -> None:
    """Each key comes from either parent."""

    def from_mother(count: int) -> Flags:
        return rng.integers(2, size=(count, length), dtype=np.bool_)

    _cross(cost, length, population, rng, from_mother, tau)


def one_point(
    cost: Cost, length: int, population: int, rng: np.random.Generator, tau: float = PAPER.tau
) -> None:
    """The keys before a random cut come from one parent, and the rest from the other."""

    def from_mother(count: int) -> Flags:
        return np.arange(length) < rng.integers(1, length, size=(count, 1))

    _cross(cost, length, population, rng, from_mother, tau)


def whole_blocks(
    cost: Cost,
    length: int,
    population: int,
    rng: np.random.Generator,
    tau: float = PAPER.tau,
    block_size: int = 5,
) -> None:
    """Each run of `block_size` consecutive keys comes from either parent.

    Those are the true blocks of the decomposable problem if its labels are `tight`, and if
    `block_size` is the problem's own. The default is the paper's.
    """
    block_of = np.arange(length) // block_size

    def from_mother(count: int) -> Flags:
        return rng.integers(2, size=(count, block_of[-1] + 1), dtype=np.bool_)[:, block_of]

    _cross(cost, length, population, rng, from_mother, tau)


def _cross(
    cost: Cost,
    length: int,
    population: int,
    rng: np.random.Generator,
    from_mother: Callable[[int], Flags],
    tau: float,
) -> None:
    def breed(selection: Floats, count: int) -> Floats:
        mothers, fathers = selection.take(rng.integers(len(selection), size=(2, count)), axis=0)
        return np.asarray(np.where(from_mother(count), mothers, fathers))

    evolve(cost, length, population, rng, breed, tau)
