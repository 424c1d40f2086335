"""Sort solutions into classes by how they order a set of keys: the counting behind eq. 5.

An ordering is numbered by its Lehmer code, which has a digit per key: how many of the keys before
it are smaller. Whenever the codes would outgrow the histogram, those that occur are renumbered
0, 1, 2, ... before more digits are added. That counts exactly for any number of keys.
"""

from typing import NamedTuple

import numpy as np

from rkice.core.arrays import Counts, Integers, Ranks
from rkice.core.jit import kernel
from rkice.core.lanes import LANES, count_greater, load, padded, splat, store, widen

_CACHE_SIZED_HISTOGRAM = 2**16


class Classifier(NamedTuple):
    """Working memory. `classify` leaves its answer in `labels` and `sizes`."""

    labels: Counts
    sizes: Counts
    codes_seen: Counts
    histogram: Counts
    max_classes: int


@kernel
def make_classifier(solutions: int, longest: int, max_classes: int) -> Classifier:
    return Classifier(
        np.empty(padded(solutions), np.uint32),
        np.empty(solutions, np.uint32),
        np.empty(solutions + 1, np.uint32),
        np.zeros(max(_CACHE_SIZED_HISTOGRAM, max_classes * longest), np.uint32),
        max_classes,
    )


@kernel
def classify(
    work: Classifier, ranks: Ranks, solutions: int, members: Integers, want_labels: bool
) -> int:
    """The number of orderings of `members`, or just some number above `work.max_classes`."""
    work.labels[: padded(solutions)] = 0
    work.sizes[0] = solutions
    classes, done = 1, 1
    while done < len(members):
        stop, span = done + 1, classes * (done + 1)
        while stop < len(members) and span * (stop + 1) <= _CACHE_SIZED_HISTOGRAM:
            stop += 1
            span *= stop
        _append_digits(work.labels, ranks, solutions, members, done, stop)
        classes = _tally(work, solutions)
        too_many = classes > work.max_classes  # for good: more keys never merge orderings
        if not too_many and (want_labels or stop < len(members)):
            _renumber(work, solutions, classes)
        for label in range(classes):
            work.histogram[work.codes_seen[label]] = 0
        if too_many:
            break
        done = stop
    return classes


@kernel
def _append_digits(
    codes: Counts, ranks: Ranks, solutions: int, members: Integers, start: int, stop: int
) -> None:
    for first in range(0, solutions, LANES):
        code = load(codes, (first,))
        for i in range(start, stop):
            key = load(ranks, (members[i], first))
            digit = splat(np.uint16(0))
            for j in range(i):
                digit = count_greater(digit, key, load(ranks, (members[np.uint32(j)], first)))
            code = code * splat(np.uint32(i + 1)) + widen(digit)
        store(codes, (first,), code)


@kernel
def _tally(work: Classifier, solutions: int) -> int:
    labels, histogram, codes_seen = work.labels, work.histogram, work.codes_seen
    classes = 0
    for solution in range(solutions):
        code = labels[solution]
        count = histogram[code]
        histogram[code] = count + 1
        codes_seen[np.uint32(classes)] = code  # kept only if new, which spares a branch
        classes += count == 0
    for label in range(classes):
        work.sizes[label] = histogram[codes_seen[label]]
    return classes


@kernel
def _renumber(work: Classifier, solutions: int, classes: int) -> None:
    labels, new_label = work.labels, work.histogram
    for label in range(classes):
        new_label[work.codes_seen[label]] = label
    for solution in range(solutions):
        labels[solution] = new_label[labels[solution]]


@kernel
def group(work: Classifier, ranks: Ranks, solutions: int, members: Integers) -> tuple[Counts, Counts]:
    """(starts, listed): the solutions of class c are listed[starts[c]:starts[c + 1]]."""
    classes = classify(work, ranks, solutions, members, True)
    starts = np.empty(classes + 1, np.uint32)
    end = 0
    for label in range(classes):
        end += work.sizes[label]
        starts[label] = end
    starts[classes] = end
    listed = np.empty(solutions, np.uint32)
    labels = work.labels
    for solution in range(solutions):
        starts[labels[solution]] -= 1
        listed[starts[labels[solution]]] = solution
    return starts, listed
