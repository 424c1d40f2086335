"""Score all neighbours of a table factor from one pass over the selection.

An ordering of F + x is an ordering of F plus the gap between F's keys that x falls in. So count,
for each ordering of F and each member, the solutions in which x is above that member: differences
of these counts are the frequencies of F + x. Dropping a member u only merges orderings of F, so
sums of the same counts serve F - u + x. Each lane does this for another x.
"""

from typing import NamedTuple

import numpy as np

from rkice.core.arrays import Counts, Integers, Ranks
from rkice.core.jit import kernel
from rkice.core.lanes import LANES, any_greater, count_greater, load, padded, splat, store, widen
from rkice.core.neighbours import Neighbours, without
from rkice.core.orderings import group
from rkice.core.scores import FORBIDDEN
from rkice.core.tables import TableModel, score_counts

_LANE_CAPACITY = 2**16 - 1


class _Orderings(NamedTuple):
    """The orderings of a factor that the selection shows."""

    starts: Counts
    solutions: Counts
    """Those with ordering o are solutions[starts[o]:starts[o + 1]]."""
    ranks: Ranks
    """ranks[m, o] is member m's rank in one solution with ordering o."""
    ascending: Ranks
    """ascending[o] lists the members from the smallest key to the largest."""


@kernel
def score_neighbours(model: TableModel, members: Integers, out: Neighbours) -> None:
    length, size = len(model.ranks), len(members)
    orderings = _find_orderings(model, members)
    outside = np.zeros(padded(length), np.uint32)
    outside[:length] = 1
    for key in members:
        outside[key] = 0
    for first in range(0, length, LANES):
        above = _count_above(model.ranks_by_solution, members, orderings, first)
        lanes = outside[first : first + LANES]
        for place in range(size):
            scores = out.replaced[members[place], first : first + LANES]
            out.removed[members[place]] = _extend(model, orderings, above, place, lanes, scores)
        scores = out.added[members[0], first : first + LANES]
        if size < length and model.costs.of_size[size + 1] != FORBIDDEN:
            _extend(model, orderings, above, size, lanes, scores)
        else:
            scores[:] = FORBIDDEN


@kernel
def _find_orderings(model: TableModel, members: Integers) -> _Orderings:
    starts, solutions = group(model.classifier, model.ranks, model.selected, members)
    count, size = len(starts) - 1, len(members)
    ranks = np.zeros((size, padded(count)), np.uint16)
    ascending = np.empty((count, size), np.uint16)
    for member in range(size):
        for ordering in range(count):
            ranks[member, ordering] = model.ranks[members[member], solutions[starts[ordering]]]
    for ordering in range(count):
        for member in range(size):
            smaller = 0
            for other in range(size):
                smaller += ranks[other, ordering] < ranks[member, ordering]
            ascending[ordering, smaller] = member
    return _Orderings(starts, solutions, ranks, ascending)


@kernel
def _count_above(by_solution: Ranks, members: Integers, orderings: _Orderings, first: int) -> Counts:
    """above[o, m, lane]: the solutions with ordering o whose key first + lane is above member m."""
    starts, solutions = orderings.starts, orderings.solutions
    above = np.empty((len(starts) - 1, len(members), LANES), np.uint32)
    for ordering in range(len(above)):
        end = starts[ordering + 1]
        for member in range(len(members)):
            key = np.uint32(members[member])
            total = splat(np.uint32(0))
            for start in range(starts[ordering], end, _LANE_CAPACITY):
                count = splat(np.uint16(0))
                for i in range(start, min(start + _LANE_CAPACITY, end)):
                    solution = solutions[np.uint64(i)]
                    others = load(by_solution, (solution, first))
                    count = count_greater(count, others, splat(by_solution[solution, key]))
                total = total + widen(count)
            store(above, (ordering, member, 0), total)
    return above


@kernel
def _extend(
    model: TableModel,
    orderings: _Orderings,
    above: Counts,
    dropped: int,
    outside: Counts,
    scores: Integers,
) -> int:
    """Score the factor less member `dropped`, and write its scores with each lane's key added."""
    count, size = above.shape[:2]
    kept = without(np.arange(size), dropped)
    starts, merged = group(model.classifier, orderings.ranks, count, kept)
    c_log_c = model.costs.c_log_c
    zero, one, wanted = splat(np.uint32(0)), splat(np.uint32(1)), load(outside, (0,))
    sums, spilled = np.zeros(LANES, np.int64), np.empty(LANES, np.uint32)
    own_sum, seen = 0, zero
    for label in range(len(starts) - 1):
        start, end = starts[label], starts[label + 1]
        solutions = 0
        for i in range(start, end):
            solutions += orderings.starts[merged[i] + 1] - orderings.starts[merged[i]]
        if solutions == 1:  # one ordering whatever is added, and 1 ln 1 = 0
            seen = seen + one
            continue
        own_sum += c_log_c[solutions]
        above_previous = splat(np.uint32(solutions))
        for gap in range(size + 1):
            above_next = zero
            if gap < size:
                member = orderings.ascending[merged[start], gap]
                if member == dropped:
                    continue
                for i in range(start, end):
                    above_next = above_next + load(above, (merged[i], member, 0))
            in_gap = (above_previous - above_next) * wanted
            above_previous = above_next
            seen = count_greater(seen, in_gap, zero)
            if any_greater(in_gap, one):
                store(spilled, (0,), in_gap)
                for lane in range(len(scores)):
                    sums[lane] += c_log_c[spilled[lane]]
    store(spilled, (0,), seen)
    for lane in range(len(scores)):
        scores[lane] = score_counts(model.costs, len(kept) + 1, sums[lane], spilled[lane])
    return score_counts(model.costs, len(kept), own_sum, len(starts) - 1)
