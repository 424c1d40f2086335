"""Sort solutions into classes by how they order a set of keys: the counting behind eq. 5.

An ordering is numbered by its Lehmer code, which has a digit per key: how many of the keys before
it are smaller. Digits are packed into 16-bit words, and words into a 64-bit code. When that is
full, the codes that occur are renumbered 0, 1, 2, ... That counts exactly for any number of keys.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rkice.core.compiled.arrays import Counts, Integers, Ranks
from rkice.core.compiled.jit import kernel, lean_kernel
from rkice.core.compiled.lanes import LANES, count_greater, load, padded, splat, store, widen_to_64

_WORD = 2**16
_LEAST_SLOT_BITS = 13  # a slot for each of the 7! orderings of the paper's largest frequency table
_FIBONACCI_HASH = np.uint64(0x9E3779B97F4A7C15)


class Classifier(NamedTuple):
    """Working memory. `classify` leaves its answer in the first three arrays."""

    labels: Counts
    """The class of each solution. Classes are numbered as they first occur."""
    sizes: Counts
    examples: Counts
    """The first solution of each class."""
    codes: NDArray[np.uint64]
    slots: Counts
    """A hash table from a code to one more than its label; all zero between calls."""
    slot_bits: int
    used_slots: Counts


@kernel
def make_classifier(solutions: int, max_classes: int) -> Classifier:
    bits = _LEAST_SLOT_BITS
    while 1 << bits < 4 * max_classes:
        bits += 1
    counts = np.empty((4, padded(solutions)), np.uint32)
    codes, slots = np.empty(padded(solutions), np.uint64), np.zeros(1 << bits, np.uint32)
    return Classifier(counts[0], counts[1], counts[2], codes, slots, bits, counts[3])


@lean_kernel
def classify(
    work: Classifier, ranks: Ranks, weights: Counts, members: Integers, max_classes: int
) -> int:
    """The number of orderings of `members`, or just some number above `max_classes`.

    Column i of `ranks` stands for weights[i] solutions.
    """
    done = 0
    while True:
        done, span = _encode(work, ranks, len(weights), members, done)
        classes = _label(work, weights, span > len(work.slots), max_classes)
        # Too many classes stay too many: more keys never merge orderings.
        if done == len(members) or classes > max_classes:
            return classes


@lean_kernel
def count_orderings(
    work: Classifier, ranks: Ranks, weights: Counts, members: Integers, max_classes: int
) -> int:
    """Like `classify`, but only the sizes are left, which is quicker if few orderings exist."""
    span = 1
    for size in range(len(members)):
        span = min(span * (size + 1), _WORD)
    if span > min(len(weights), len(work.slots) - 1, _WORD - 1):
        return classify(work, ranks, weights, members, max_classes)
    _encode(work, ranks, len(weights), members, 0)
    for solution in range(len(weights)):
        work.slots[work.codes[solution]] += weights[solution]
    classes = 0
    for code in range(span):
        work.sizes[np.uint64(classes)] = work.slots[code]
        classes += int(work.slots[code] > 0)
        work.slots[code] = 0
    return classes


@lean_kernel
def _encode(
    work: Classifier, ranks: Ranks, solutions: int, members: Integers, done: int
) -> tuple[int, int]:
    """Code the labels of the first `done` members, and the digits of as many more as fit.

    Return how many are then done, and the number of possible codes, capped where it is large.
    """
    relabelled = done > 0
    for word in range(2 if relabelled else 0, 4):
        stop, span = done, 1
        while stop < len(members) and span * (stop + 1) <= _WORD:
            stop += 1
            span *= stop
        for first in range(0, solutions, LANES):
            digits = splat(np.uint16(0))
            for i in range(max(done, 1), stop):
                key = load(ranks, (members[np.uint64(i)], first))
                digits = digits * splat(np.uint16(i + 1))
                for j in range(i):
                    digits = count_greater(digits, key, load(ranks, (members[j], first)))
            code = widen_to_64(digits)
            if word == 2 and relabelled:
                code = code + widen_to_64(load(work.labels, (first,))) * splat(np.uint64(_WORD))
            elif word:
                code = code + load(work.codes, (first,)) * splat(np.uint64(_WORD))
            store(work.codes, (first,), code)
        done = stop
        if done == len(members):
            break
    return done, span if word == 0 else 2**62


@lean_kernel
def _label(work: Classifier, weights: Counts, hashed: bool, max_classes: int) -> int:
    """Unless `hashed`, each code has a slot of its own."""
    codes, slots, sizes, examples = work.codes, work.slots, work.sizes, work.examples
    shift, last, one = np.uint64(64 - work.slot_bits), np.uint64(len(slots) - 1), np.uint64(1)
    classes = 0
    for solution in range(len(weights)):
        code = codes[solution]
        slot = code * _FIBONACCI_HASH >> shift if hashed else code
        while hashed and slots[slot] and codes[examples[slots[slot] - one]] != code:
            slot = slot + one & last
        if slots[slot]:
            label = slots[slot] - one
            sizes[label] += weights[solution]
        else:
            label = np.uint64(classes)
            examples[label], work.used_slots[label] = solution, slot
            sizes[label] = weights[solution]
            classes += 1
            slots[slot] = classes
            if classes > max_classes:
                break
        work.labels[solution] = label
    for used in range(classes):
        slots[work.used_slots[used]] = 0
    return classes
