"""The cost of every permutation seen so far: a hash table of 63-bit keys with linear probing.

Up to length 15 a key is exact. Beyond, two permutations may share one, rarely, and the second is
then never tried.
"""

from typing import Any, NamedTuple

import numpy as np

from rkice.core.compiled.arrays import Flags, Floats, Integers
from rkice.core.compiled.jit import lean_kernel
from rkice.optimize.annealing.moves import Order

_LONGEST_EXACT = 15


class Visits(NamedTuple):
    multipliers: Integers
    keys: Integers
    """0 marks a free slot. The size is a power of 2."""
    costs: Floats


def new_visits(length: int, size: int, rng: np.random.Generator) -> Visits:
    if length <= _LONGEST_EXACT:
        multipliers = length ** np.arange(length, dtype=np.int64)
    else:  # so small that no key overflows
        multipliers = rng.integers(2**63 // length**2, size=length)
    return Visits(multipliers, np.zeros(size, np.int64), np.zeros(size))


@lean_kernel
def key_of(visits: Visits, order: Order) -> int:
    key = 1
    for place in range(len(order)):
        key += order[place] * visits.multipliers[place]
    return key


def keys_of(visits: Visits, orders: Integers) -> Integers:
    return orders @ visits.multipliers + 1


@lean_kernel
def claim(visits: Visits, key: int) -> tuple[int, bool]:
    """The key's slot, and whether it is new. A new one costs infinity until that is set."""
    mask = len(visits.keys) - 1
    slot: Any = key % 2147483629 * 1327217885 % 2147483647 & mask
    while visits.keys[slot] != key:
        if visits.keys[slot] == 0:
            visits.keys[slot], visits.costs[slot] = key, np.inf
            return slot, True
        slot = (slot + 1) & mask
    return slot, False


def claim_all(visits: Visits, keys: Integers, slots: Integers, are_new: Flags) -> None:
    for row in range(len(keys)):
        slots[row], are_new[row] = claim(visits, keys[row])
