"""The frequency-table score of a set of keys, with each further key added in turn.

An ordering of F + x is an ordering of F plus the gap between F's keys that x falls in. So count,
for each ordering of F, the solutions in which x is above each member: the differences of these
counts are the frequencies of F + x. Each lane does this for another x.
"""

import math
from typing import NamedTuple

import numpy as np

from rkice.core.compiled.arrays import Counts, Floats, Integers, Ranks
from rkice.core.compiled.jit import entry_point, lean_kernel
from rkice.core.compiled.lanes import LANES, count_greater, load, padded, splat, store, widen
from rkice.core.constants import PAPER
from rkice.core.factorization.scores import FORBIDDEN
from rkice.core.factorization.tables import LANE_CAPACITY, table_costs
from rkice.core.keys import rank

MAX_FACTOR_SIZE = PAPER.max_factor_size  # compiled into the kernels of this model
MAX_PARENTS = MAX_FACTOR_SIZE - 1


class Selection(NamedTuple):
    """The selected permutations, the terms of their score, and working memory."""

    ranks: Ranks
    """ranks[key, solution], padded to whole lanes."""
    by_solution: Ranks
    """The same, transposed and padded again."""
    c_log_c: Integers
    of_size: Integers
    codes: Ranks
    turns: Counts
    """How many earlier solutions have the same code."""
    starts: Counts
    listed: Counts
    """The solutions with ordering o are listed[starts[o]:starts[o + 1]]."""
    above: Counts


def describe(keys: Floats, metric: str) -> tuple[Selection, Integers]:
    """The selection, and the row of `keys` that each of its keys stands for.

    Keys are numbered as the first solution orders them. Equally good moves are settled by number,
    so the graph then owes nothing to the labels.
    """
    length, selected = keys.shape
    ranks = _rank(keys)
    rows = ranks[:, 0].argsort()
    ranks = ranks[rows]
    by_solution = np.zeros((selected, padded(length)), np.uint16)
    by_solution[:, :length] = ranks[:, :selected].T
    costs = table_costs(length, selected, metric, False, False)
    selection = Selection(
        ranks,
        by_solution,
        costs.c_log_c,
        np.append(costs.of_size, FORBIDDEN),
        np.empty(ranks.shape[1], np.uint16),
        np.empty(selected, np.uint32),
        np.empty(math.factorial(MAX_PARENTS) + 1, np.uint32),
        np.empty(selected, np.uint32),
        np.empty((MAX_PARENTS + 2, LANES), np.uint32),
    )
    return selection, rows


@entry_point
def _rank(keys: Floats) -> Ranks:
    return rank(keys)[0]


@lean_kernel
def tally(selection: Selection, members: Integers) -> int:
    """Fill in `starts` for the orderings of `members`, and return how many there are.

    An ordering's code has a digit per member: how many of the members before it are lower.
    """
    ranks, codes, turns, starts = (
        selection.ranks,
        selection.codes,
        selection.turns,
        selection.starts,
    )
    for first in range(0, len(turns), LANES):
        code = splat(np.uint16(0))
        for i in range(1, len(members)):
            code = code * splat(np.uint16(i + 1))
            key = load(ranks, (members[np.uint64(i)], first))
            for j in range(i):
                code = count_greater(code, key, load(ranks, (members[j], first)))
        store(codes, (first,), code)
    orderings = 1
    for i in range(len(members)):
        orderings *= i + 1
    for ordering in range(orderings + 1):
        starts[ordering] = 0
    sizes = starts[1:]
    for solution in range(len(turns)):
        turns[solution] = turn = sizes[codes[solution]]
        sizes[codes[solution]] = turn + 1
    for ordering in range(orderings):
        sizes[ordering] += starts[ordering]
    return orderings


@lean_kernel
def list_solutions(selection: Selection) -> None:
    """Fill in `listed` for the last tally."""
    codes, turns, starts = selection.codes, selection.turns, selection.starts
    for solution in range(len(turns)):
        selection.listed[np.uint32(starts[codes[solution]] + turns[solution])] = solution


@lean_kernel
def score_set(selection: Selection, members: Integers, extended: Integers) -> int:
    """The score of at most MAX_PARENTS `members`.

    extended[x] becomes that of `members` and x, for each x outside them. It may be empty.
    """
    c_log_c, above, size = selection.c_log_c, selection.above, len(members)
    orderings = tally(selection, members)
    if len(extended):
        list_solutions(selection)
    own = c_log_c[-1] + selection.of_size[size]
    for key in range(len(extended)):
        extended[key] = c_log_c[-1] + selection.of_size[size + 1]
    for ordering in range(orderings):
        solutions = selection.listed[selection.starts[ordering] : selection.starts[ordering + 1]]
        if len(solutions) < 2:  # 1 ln 1 = 0
            continue
        own -= c_log_c[len(solutions)]
        for first in range(0, len(extended), LANES):
            _count_above(selection, members, solutions, first)
            totals = extended[first : first + LANES]
            for gap in range(size + 1):
                for lane in range(len(totals)):
                    totals[lane] -= c_log_c[np.uint32(above[gap, lane] - above[gap + 1, lane])]
    return int(own)


@lean_kernel
def _count_above(selection: Selection, members: Integers, solutions: Counts, first: int) -> None:
    """above[gap, lane]: the solutions of one ordering with key first + lane in or over that gap."""
    ranks, by_solution = selection.ranks, selection.by_solution
    store(selection.above, (0, 0), splat(np.uint32(len(solutions))))
    store(selection.above, (len(members) + 1, 0), splat(np.uint32(0)))
    for member in members:
        gap = 0
        for other in members:
            gap += ranks[other, solutions[0]] <= ranks[member, solutions[0]]
        total = splat(np.uint32(0))
        for begin in range(0, len(solutions), LANE_CAPACITY):
            count = splat(np.uint16(0))
            for solution in solutions[begin : begin + LANE_CAPACITY]:
                own = splat(ranks[np.uint64(member), solution])
                count = count_greater(count, load(by_solution, (solution, first)), own)
            total = total + widen(count)
        store(selection.above, (gap, 0), total)


def score_sets(selection: Selection, sets: Integers) -> tuple[Integers, Integers]:
    """`score_set` for each row of `sets`: (their own scores, their extended ones)."""
    own = np.empty(len(sets), np.int64)
    extended = np.empty((len(sets), len(selection.ranks)), np.int64)
    _score_sets(selection, sets, own, extended)
    return own, extended


@entry_point
def _score_sets(selection: Selection, sets: Integers, own: Integers, extended: Integers) -> None:
    for row in range(len(sets)):
        own[row] = score_set(selection, sets[row], extended[row])
