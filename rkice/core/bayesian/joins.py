"""The operation J: join a whole set of keys at once, with an edge between every two of them.

One edge at a time sees a deceptive block only through its pairs and triples, which say little. So
sets are ranked by their cohesion: the least that any one member gains by depending on the others.
It is high for a whole block, and low both for a part of one and for a block plus a stranger.

A set fits if it connects something new, and has either one key or all keys of each connected
component that it meets. So the largest joined sets overlap in single keys and form a forest, whose
edges can be directed such that each set is sampled from its own table.
"""

import math
from typing import NamedTuple

import numpy as np

from rkice.core.bayesian.tables import MAX_FACTOR_SIZE, Selection, score_sets
from rkice.core.compiled.arrays import Flags, Integers
from rkice.core.factorization.scores import FORBIDDEN
from rkice.core.limits import MAX_LENGTH
from rkice.core.selection import best_of

# Chosen so that all triples are extended up to length 38, which takes in 12 overlapping blocks.
BEAM_ENTRIES = 2**21
_BINOMIALS = np.array(
    [[math.comb(key, size + 1) for key in range(MAX_LENGTH)] for size in range(MAX_FACTOR_SIZE)]
)


class _Scored(NamedTuple):
    """Sets of one size, a row each."""

    numbers: Integers
    """Ascending."""
    own: Integers
    extended: Integers


def join(selection: Selection) -> Flags:
    """From no edges, join the most cohesive set that fits, for as long as there is one."""
    length = len(selection.ranks)
    linked = np.zeros((length, length), np.bool_)
    component = np.arange(length)
    waiting = _candidates(selection)
    while len(waiting):
        members = waiting[0, waiting[0] >= 0]
        linked[np.ix_(members, members)] = True
        joined = np.append(np.isin(component, component[members]), False)  # and for the padding
        component[joined[:-1]] = component[members[0]]
        shared = joined[waiting].sum(axis=1)
        fits = shared < 2
        if (size := joined.sum()) < MAX_FACTOR_SIZE:
            fits |= (shared == size) & (waiting[:, size] >= 0)
        waiting = waiting[fits]
    return _direct(linked)


def beam_width(length: int, size: int) -> int:
    """How many sets of a size are kept. Extending them costs about the same at every size."""
    return BEAM_ENTRIES // (length * math.factorial(size))


def _candidates(selection: Selection) -> Integers:
    """The cohesive sets that a beam search finds: a row each, padded with -1, the best first."""
    length = len(selection.ranks)
    sets = np.arange(length)[:, None]
    smaller = _score(selection, np.empty((1, 0), np.int64))
    found, cohesions = [np.empty((0, MAX_FACTOR_SIZE), np.int64)], [np.empty(0, np.int64)]
    for size in range(2, min(length, MAX_FACTOR_SIZE) + 1):
        if selection.of_size[size] >= selection.of_size[size - 1]:
            break  # not even a set with a single ordering would pay for its parameters
        scored = _score(selection, sets)
        cohesion = _best_parts(selection, sets, scored, smaller) - scored.extended
        np.put_along_axis(cohesion, sets, -FORBIDDEN, axis=1)
        sets, kept = _most_cohesive(sets, cohesion, beam_width(length, size))
        smaller = scored
        padding = ((0, 0), (0, MAX_FACTOR_SIZE - size))
        found.append(np.pad(sets[kept > 0], padding, constant_values=-1))
        cohesions.append(kept[kept > 0])
    return np.concatenate(found)[np.argsort(-np.concatenate(cohesions), kind="stable")]


def _number(sets: Integers) -> Integers:
    """A number of its own for each ascending set: its place among all sets of its size."""
    return np.asarray(_BINOMIALS[np.arange(sets.shape[-1]), sets].sum(axis=-1))


def _score(selection: Selection, sets: Integers) -> _Scored:
    return _Scored(_number(sets), *score_sets(selection, np.ascontiguousarray(sets)))


def _best_parts(
    selection: Selection, sets: Integers, scored: _Scored, smaller: _Scored
) -> Integers:
    """At [row, x], the best score that the set with x has after losing any one member."""
    parts = np.concatenate([np.delete(sets, place, axis=1) for place in range(sets.shape[1])])
    numbers, first, inverse = np.unique(_number(parts), return_index=True, return_inverse=True)
    rows = np.minimum(np.searchsorted(smaller.numbers, numbers), len(smaller.numbers) - 1)
    extended, new = smaller.extended[rows], smaller.numbers[rows] != numbers
    extended[new] = _score(selection, parts[first[new]]).extended
    best = scored.own[:, None]
    for without_one in inverse.reshape(-1, len(sets)):
        best = np.minimum(best, extended[without_one])
    return best


def _most_cohesive(sets: Integers, cohesion: Integers, width: int) -> tuple[Integers, Integers]:
    """The best `width` of the extended sets, in the order of their numbers, and their cohesion."""
    # A set turns up at most once for each of its members.
    enough = min(width * (sets.shape[1] + 1), cohesion.size)
    least = max(np.partition(cohesion, -enough, axis=None)[-enough], 1 - FORBIDDEN)
    rows, keys = np.nonzero(cohesion >= least)
    larger = np.sort(np.column_stack((sets[rows], keys)), axis=1)
    distinct = np.unique(_number(larger), return_index=True)[1]
    values = cohesion[rows[distinct], keys[distinct]]
    kept = best_of(-values.astype(np.float64), min(width, len(values)))
    return larger[distinct[kept]], values[kept]


def _direct(linked: Flags) -> Flags:
    """Place next the key with the most placed neighbours, which become its parents.

    This is maximum cardinality search. It leaves each family within one joined set.
    """
    edges = np.zeros_like(linked)
    placed, neighbours = np.zeros(len(linked), np.bool_), np.zeros(len(linked), np.int64)
    for _ in linked:
        key = np.where(placed, -1, neighbours).argmax()
        edges[key] = linked[key] & placed
        placed[key] = True
        neighbours += linked[key]
    return edges
