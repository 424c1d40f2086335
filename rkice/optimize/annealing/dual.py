"""Kernels that also run uncompiled, with the same results, so a short search need not wait."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from rkice.core.compiled.jit import entry_point, lean_kernel
from rkice.optimize.progress import announcing_compilation, on_compilation

Record = Any
"""An element of a structured array: a kernel's named scalars."""

MODULUS, _MULTIPLIER = 2**31 - 1, 48271
_MOST_PLAIN_EVALUATIONS = 1000
_MOST_PLAIN_SECONDS = 8
"""A process that has spent about a compilation's time on uncompiled kernels compiles after all."""


def records(count: int, fields: dict[str, Any]) -> Any:
    """Zeros, whose fields are attributes both in Python and in a kernel."""
    return np.zeros(count, np.dtype((np.record, list(fields.items()))))


@lean_kernel
def uniform(seed: Any) -> float:
    """In (0, 1), by Lehmer's generator: handing numpy's to a kernel costs more than a batch."""
    seed[0] = seed[0] * _MULTIPLIER % MODULUS
    return float(seed[0] * (1 / MODULUS))


class _NotCachedError(Exception):
    pass


def _refuse() -> None:
    raise _NotCachedError


class Kernels:
    """The functions of one module that Python calls, compiled together or not at all."""

    def __init__(self, warm_up: Callable[[Any], object], *functions: Any) -> None:
        self._warm_up = warm_up
        self._compiled = {function: entry_point(function) for function in functions}
        self._is_compiled = False
        self._plain_seconds = 0.0

    def prepare(self, evaluations: float) -> None:
        """Load the machine code. If there is none, compile it unless the search is short."""
        if self._is_compiled:
            return
        short = evaluations <= _MOST_PLAIN_EVALUATIONS and self._plain_seconds < _MOST_PLAIN_SECONDS
        watching = on_compilation(_refuse) if short else announcing_compilation("the local search")
        # Each thread warms up until one has finished, so none waits for the compiler on its clock.
        with suppress(_NotCachedError), watching:
            self._warm_up(lambda function, *arguments: self._compiled[function](*arguments))
            self._is_compiled = True

    def call(self, function: Any, *arguments: Any) -> Any:
        if self._is_compiled:
            return self._compiled[function](*arguments)
        started = time.monotonic()
        with np.errstate(all="ignore"):
            returned = function(*arguments)
        self._plain_seconds += time.monotonic() - started
        return returned
