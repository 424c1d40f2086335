"""A fast messy GA on random keys, after OmeGA. It is not Knjazew's program.

Section 3 of the paper says that OmeGA is in essence a fast messy GA on random keys. Knjazew's
report was not available, so the phases, eras and epochs follow the account of the fast messy GA
in the README of github.com/xenomeno/GA-Messy. That README reports that its own program failed to
reproduce the published results of the fast messy GA, so the real OmeGA may do better than this one.

That program makes 7 `selections` in each step of filtering (its GENERATIONS_SELECTION), and ours
needs fewer evaluations with that setting. The default is 2, with which the runs stored by rkice
0.4.0 replay. All of the following are guesses:

- Eras run over the block sizes 1 to `largest_block`, which should be at least the size of the
  problem's blocks. So this GA is told that size.
- Every era has the same population size, and its lists start with l - k of the l positions.
- Filtering keeps the share `kept` of a list's genes at a time. Each selection is a round of binary
  tournaments, in which two lists compete if they share as many positions as random ones would.
- A list of λ genes is cut with the chance (λ - 1) / 2l, pieces are always spliced, a list holds
  at most 2l genes, and nothing mutates. That phase lasts `generations` · ⌈log₂ l⌉ generations.
- It stops after `patience` epochs in a row without a better template.

A solution is a list of genes, each a position and its key. Here it is a row of `positions` and the
same row of `keys`. A short list is filled up with the position l, which stands for no gene.
"""

import math

import numpy as np
from numpy.typing import NDArray

from rkice.core.compiled.arrays import Floats, Integers
from rkice.testbed import Cost

Bits = NDArray[np.uint64]


def optimise(
    cost: Cost,
    length: int,
    population: int,
    rng: np.random.Generator,
    kept: float = 0.75,
    selections: int = 2,
    generations: int = 1,
    patience: int = 2,
    largest_block: int = 5,
) -> None:
    everyone = np.arange(population)
    best = rng.random(length)
    best_cost = cost(best.argsort())

    def evaluate(positions: Integers, keys: Floats, template: Floats) -> Floats:
        nonlocal best, best_cost
        whole = express(positions, keys, template)
        costs: Floats = cost(whole.argsort())
        if costs.min() < best_cost:
            best, best_cost = whole[costs.argmin()], costs.min()
        return costs

    def era(block_size: int, template: Floats) -> None:
        size = max(length - block_size, block_size)
        positions = rng.random((population, length)).argsort()[:, :size]
        keys = rng.random(positions.shape)
        costs = evaluate(positions, keys, template)
        while size > block_size:  # filtering
            survivors, held = everyone, _as_bits(positions, length)
            for _ in range(selections):
                opponents = _alike(held[:, survivors], size, length, rng)
                survivors = survivors[_winners(costs[survivors], opponents)]
            size = max(int(kept * size), block_size)
            left = survivors[:, None], rng.random(positions.shape).argsort()[:, :size]
            positions, keys = positions[left], keys[left]
            costs = evaluate(positions, keys, template)
        for _ in range(generations * math.ceil(math.log2(length))):  # juxtaposition
            winners = _winners(costs, rng.permutation(everyone))
            positions, keys = cut_and_splice(positions[winners], keys[winners], length, rng)
            costs = evaluate(positions, keys, template)

    stalled = 0
    while stalled < patience:  # an epoch
        record = best_cost
        for block_size in range(1, min(largest_block, length) + 1):
            era(block_size, best)
        stalled = 0 if best_cost < record else stalled + 1


def express(positions: Integers, keys: Floats, template: Floats) -> Floats:
    """The first gene for a position counts, and the template supplies those without one."""
    whole, rows = np.tile(np.append(template, 0), (len(keys), 1)), np.arange(len(keys))
    for gene in reversed(range(keys.shape[1])):
        whole[rows, positions[:, gene]] = keys[:, gene]
    return whole[:, :-1]


def cut_and_splice(
    positions: Integers, keys: Floats, length: int, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """Each list's head, and then the tail of a random mate. An uncut list is both."""
    count, width = positions.shape
    sizes, mates = (positions < length).sum(axis=1), rng.permutation(count)
    cuts = rng.integers(1, 2 * length + 1, size=count)
    heads, tails = np.minimum(cuts, sizes), np.where(cuts < sizes, cuts, 0)[mates]
    ends = heads + sizes[mates] - tails
    gene = np.arange(min(ends.max(), 2 * length))
    own, theirs = np.arange(count) * width, mates * width + tails - heads
    source = gene + np.where(gene < heads[:, None], own[:, None], theirs[:, None])
    spliced = np.where(gene < ends[:, None], positions.take(source, mode="clip"), length)
    return spliced, keys.take(source, mode="clip")


def _winners(costs: Floats, opponents: Integers) -> Integers:
    return np.where(costs[opponents] < costs, opponents, np.arange(len(costs)))


def _as_bits(positions: Integers, length: int) -> Bits:
    """A column of 64-bit words per list, with a bit set for each position that it holds."""
    holds = np.zeros((len(positions), 64 * math.ceil(length / 64)), bool)
    np.put_along_axis(holds, positions, True, axis=1)
    return np.packbits(holds, axis=1).view(np.uint64).T


def _alike(held: Bits, size: int, length: int, rng: np.random.Generator) -> Integers:
    """For each list, the first of l random ones to share enough positions, or else itself."""
    count = held.shape[1]
    opponents, waiting = np.arange(count), np.arange(count)
    for _ in range(length):
        drawn = rng.integers(count, size=len(waiting))
        shared = sum(np.bitwise_count(word[waiting] & word[drawn]).astype(int) for word in held)
        found = np.asarray(shared >= size**2 / length)
        opponents[waiting[found]], waiting = drawn[found], waiting[~found]
        if not len(waiting):
            break
    return opponents
