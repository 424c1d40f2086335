"""Knjazew's two deceptive problems (section 2), and a hierarchical one on the same subfunction.

A problem is one entry of PROBLEMS. docs/extending.md adds another.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from rkice.core import hierarchy
from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import MAX_LENGTH, check_length
from rkice.core.subfunctions import LARGEST_BLOCK, Subfunction, deceptive, total_cost


@dataclass(frozen=True)
class Definition:
    position: Callable[[int, int, int, int], int]
    """(block, place, blocks, block size) -> which key has that place in that block."""
    block_size: int
    """κ, unless a run asks for another of `block_sizes`."""
    block_sizes: range = range(3, LARGEST_BLOCK + 1)
    subfunction: Subfunction = deceptive
    combine: Callable[[Floats], Floats] | None = None
    """From a row of costs per block to the whole cost, if that is not their sum."""
    cost_per_block: Callable[[int, int], int] = lambda blocks, size: size
    """The cost that takes 1 off the fitness. It may refuse a number of blocks."""


PROBLEMS = {
    "decomposable": Definition(
        lambda block, place, blocks, size: block + place * blocks,  # eq. 3
        block_size=5,
    ),
    "overlapping": Definition(
        lambda block, place, blocks, size: block * (size - 1) + place,  # eq. 4
        block_size=4,
    ),
    "hierarchical": Definition(
        lambda block, place, blocks, size: block + place * blocks,
        block_size=hierarchy.BLOCK_SIZE,
        block_sizes=range(hierarchy.BLOCK_SIZE, hierarchy.BLOCK_SIZE + 1),
        combine=hierarchy.cost,
        cost_per_block=lambda blocks, size: hierarchy.cost_per_block(blocks),
    ),
}


def block_size_of(name: str, asked: int | None = None) -> int:
    """The size that was asked for, or else the problem's own."""
    if name not in PROBLEMS:
        raise ValueError(f"unknown problem {name!r}: use {' or '.join(PROBLEMS)}")
    allowed = PROBLEMS[name].block_sizes
    if asked is not None and asked not in allowed:
        ends = " to ".join(map(str, sorted({allowed[0], allowed[-1]})))
        raise ValueError(f"block_size {asked} is out of range for the {name} problem: use {ends}")
    return asked or PROBLEMS[name].block_size


@dataclass(frozen=True, init=False)
class Problem:
    """A definition at one size, as a cost to minimise, which is 0 at the optimum."""

    name: str
    blocks: int
    block_size: int

    def __init__(self, name: str, blocks: int, block_size: int | None = None) -> None:
        vars(self).update(name=name, blocks=blocks, block_size=block_size_of(name, block_size))
        if not 1 <= blocks <= MAX_LENGTH:
            raise ValueError(f"blocks {blocks} is out of range: use 1 to {MAX_LENGTH}")
        PROBLEMS[name].cost_per_block(blocks, self.block_size)  # may refuse that many blocks
        # The kernels check no index.
        if not _layout(name, blocks, self.block_size).is_sound:
            raise ValueError(f"with {blocks} blocks, {name} has a negative or repeated position")

    @classmethod
    def of_length(cls, name: str, length: int, block_size: int | None = None) -> "Problem":
        size, lengths = block_size_of(name, block_size), [0]
        check_length(length)
        while lengths[-1] < length and len(lengths) <= MAX_LENGTH:
            lengths.append(_layout(name, len(lengths), size).length)
        if lengths[-1] != length:
            raise ValueError(
                f"the {name} problem with blocks of {size} has no length {length}: "
                f"the nearest are {' and '.join(map(str, filter(None, lengths[-2:])))}"
            )
        return cls(name, len(lengths) - 1, size)

    @property
    def clusters(self) -> Integers:
        """The paper's ι: a row per block, with the positions of its keys."""
        return _layout(self.name, self.blocks, self.block_size).clusters

    @property
    def length(self) -> int:
        return _layout(self.name, self.blocks, self.block_size).length

    @property
    def cost_per_block(self) -> int:
        return PROBLEMS[self.name].cost_per_block(self.blocks, self.block_size)

    def cost(self, keys: Floats, variables: Integers) -> Floats:
        """The cost of each column of `keys`, whose row i belongs to variables[i]."""
        definition = PROBLEMS[self.name]
        if definition.combine is None:
            return total_cost(definition.subfunction, self.clusters, keys, variables)
        return definition.combine(self._cost_by_block(keys, variables))

    def solved_blocks(self, solution: Floats, variables: Integers) -> int:
        return int(np.count_nonzero(self._cost_by_block(solution[:, None], variables) == 0))

    def fitness(self, cost: float) -> float:
        """The paper's f, which is `blocks` at the optimum."""
        return (self.blocks * self.cost_per_block - cost) / self.cost_per_block

    def _cost_by_block(self, keys: Floats, variables: Integers) -> Floats:
        subfunction = PROBLEMS[self.name].subfunction
        return np.array(
            [total_cost(subfunction, one[None], keys, variables) for one in self.clusters]
        )


class _Layout(NamedTuple):
    clusters: Integers
    length: int
    is_sound: bool


@cache
def _layout(name: str, blocks: int, size: int) -> _Layout:
    position = PROBLEMS[name].position
    rows = [[position(j, place, blocks, size) for place in range(size)] for j in range(blocks)]
    is_sound = all(len(set(row)) == size and min(row) >= 0 for row in rows)
    return _Layout(np.array(rows, np.int64), 1 + max(map(max, rows)), is_sound)
