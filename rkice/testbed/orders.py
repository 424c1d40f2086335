"""Check the permutations that an optimiser passes, and turn them into what a problem takes."""

from typing import Any

import numpy as np

from rkice.arguments import permutation
from rkice.core.compiled.arrays import Floats
from rkice.errors import Refusal


def places_of(rows: Any, labels: list[int]) -> Floats:
    """Each label's place, with a column per permutation. Places serve as random keys."""
    length = len(labels)
    if rows.ndim == 1 and rows.dtype.kind == "i":  # the quick way, for a local search
        order = rows.argsort()
        if rows[order].tolist() == labels:
            return np.asarray(order.astype(float)[:, None])
    if rows.ndim in (1, 2) and len(rows) == 0:
        return np.empty((length, 0))
    if rows.ndim not in (1, 2) or rows.shape[-1] != length:
        raise Refusal(f"the shape is {rows.shape}, and must be ({length},) or (n, {length})")
    rows = rows.reshape(-1, length)
    if rows.dtype.kind in "iuf" and rows.min() >= 0 and rows.max() < length:
        whole, count = rows.astype(np.int64, copy=False), len(rows)
        # Flat and in small integers, which takes a third of the time.
        places, targets = np.full(rows.size, -1, np.int16), whole * count
        targets += np.arange(count)[:, None]
        places[targets.ravel()] = np.tile(np.arange(length, dtype=np.int16), count)
        if places.min() == 0 and (whole is rows or np.array_equal(whole, rows)):
            return places.reshape(length, count).astype(float)
    if rows.dtype.kind == "f" and (rows != rows.round()).any():
        raise Refusal("these are no whole numbers; for random keys, pass keys.argsort()")
    for number, row in enumerate(rows):
        permutation(f"row {number}", row, length)
    raise AssertionError("one of the rows is no permutation")
