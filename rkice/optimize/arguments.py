"""Checks of the arguments of `minimize`. Each error names its argument."""

from typing import Any

import numba
import numpy as np

from rkice.arguments import count
from rkice.optimize.costs import Cost, as_real


def workers(value: Any) -> Any:
    if np.isscalar(value) and value == -1:  # the cores that this process may use
        return numba.config.NUMBA_DEFAULT_NUM_THREADS  # type: ignore[attr-defined]
    return value if callable(value) else count("workers", value, ", -1 or a map")


def number(name: str, value: Any) -> Cost:
    real = as_real(value)
    if real is None:
        raise TypeError(f"{name} must be a number, not {value!r}")
    if real != real:
        raise ValueError(f"{name} must not be NaN")
    return real
