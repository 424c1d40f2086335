"""Checks of arguments that the library, the steps and the testbed share."""

import operator
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray


def count(name: str, value: Any, hint: str = "") -> int:
    """Accepts 1e5 for 100000."""
    if isinstance(value, float | np.floating) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not hasattr(value, "__index__") or np.ndim(value) > 0:
        raise TypeError(f"{name} must be a whole number{hint}, not {reprlib.repr(value)}")
    if value < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return operator.index(value)


def permutation(name: str, value: Any, length: int) -> NDArray[np.int64]:
    """A copy. Whole floats are accepted, as a file's numbers often are."""
    expected = f"{name} must hold each of 0 to {length - 1} once"
    try:
        order = np.asarray(value)
    except (TypeError, ValueError):
        order = np.asarray(None)
    if order.ndim != 1 or order.dtype.kind not in "iuf" or np.ma.is_masked(value):
        raise ValueError(f"{expected}, not {reprlib.repr(value)}")
    if len(order) != length:
        raise ValueError(f"{expected}, but it has {len(order)} items")
    if len(missing := np.setdiff1d(np.arange(length), order)):
        raise ValueError(f"{expected}, but it lacks {missing[0]}")
    return order.astype(np.int64)
