"""The `cost` that an optimiser is given: it evaluates, counts, and ends the run."""

import math
import mmap
import os
import pickle
import sys
import threading
from multiprocessing.dummy import DummyProcess
from types import FrameType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from rkice.core.compiled.arrays import Floats
from rkice.optimize.arguments import permutation
from rkice.testbed.problems import Costs

ONE_PROCESS = (
    "cost stays in one process, since evaluations in another could not be counted: "
    "use one worker, or threads"
)
# Seconds after the end of a run: see `Meter.watch`.
TICK, POLITE, OVERDUE, STUCK = 0.25, 1.0, 10.0, 60.0


class RunEnded(BaseException):
    """No Exception, so that it passes an optimiser's `except Exception`."""


class RunEndedInPool(RunEnded, Exception):
    """For the threads of `multiprocessing`, whose pools hang on anything but an Exception."""


class Meter:
    """Call it with a permutation, or a row per permutation. Its count is final once it is done."""

    __name__ = "cost"  # some packages ask a function's name

    def __init__(self, costs: Costs, length: int, budget: int, where: str) -> None:
        self._costs, self._labels, self._budget = costs, list(range(length)), budget
        self._where, self._lock = where, threading.Lock()
        self._process, self._thread = os.getpid(), threading.get_ident()
        self._forked = mmap.mmap(-1, 1)  # the one byte that a forked process shares with this one
        self._ended, self._asked, self._late = False, False, 0.0
        self._left = threading.Event()
        self._fault: ValueError | None = None
        self.evaluations, self.best = 0, math.inf

    @property
    def done(self) -> bool:
        """Whether the run has ended. An optimiser that asks gets time to return by itself."""
        self._asked = True
        return self._ended or bool(self._forked[0])

    def __call__(self, permutations: ArrayLike) -> Any:
        if os.getpid() != self._process:
            self._forked[0] = 1
            raise ValueError(ONE_PROCESS)
        with self._lock:
            if self._ended:
                self._end()
            try:
                rows = np.asarray(permutations)
                places = _places(rows, self._labels)
            except (TypeError, ValueError) as error:
                self._refuse(ValueError(f"{self._where} passed no permutation to cost: {error}"))
            if not places.size:
                return np.empty(0)
            try:
                costs = self._costs(places)
            except ValueError as error:
                self._refuse(error)
            if not self._ended:
                self._count(costs)
            return float(costs[0]) if rows.ndim == 1 else costs

    def _count(self, costs: Floats) -> None:
        counted = costs[: self._budget - self.evaluations]
        first_best = int(counted.argmin())
        self.best = min(self.best, float(counted[first_best]))
        self.evaluations += first_best + 1 if self.best == 0 else len(counted)
        if self.best == 0 or self.evaluations == self._budget:
            self._ended = True
            self._end()

    def _end(self) -> None:
        """Raises, unless the optimiser is about to notice that the run is done."""
        if self._fault or self._left.is_set() or not self._asked or self._late >= POLITE:
            self._raise()

    def _refuse(self, fault: ValueError) -> NoReturn:
        self._ended, self._fault = True, self._fault or fault
        self._raise()

    def _raise(self) -> NoReturn:
        if self._late >= OVERDUE and not self._left.is_set():
            self._fault = self._fault or self._overdue()
            if threading.get_ident() == self._thread:
                _raise_in_the_next_handler()
        in_pool = isinstance(threading.current_thread(), DummyProcess)
        raise (RunEndedInPool if in_pool else RunEnded)("this cost function's run has ended")

    def _overdue(self) -> ValueError:
        return ValueError(
            f"{self._where} went on for {OVERDUE:g} seconds after the run had ended: "
            "let the exception of cost pass, or return once `cost.done` is true"
        )

    def watch(self) -> None:
        """For a thread beside the optimiser's, which times how long that outlasts its run.

        From POLITE on, `cost` raises even if `done` was asked. From OVERDUE on, the run is refused,
        and the exception is forced past the optimiser's handler. At STUCK the process ends, since
        nothing else can leave a deadlock or an endless loop in C.
        """
        while not self._left.wait(TICK):
            self._ended = self._ended or bool(self._forked[0])
            self._late += TICK * self._ended
            if self._late >= STUCK:
                fault = self.fault or self._overdue()
                print(f"error: {fault}. Only ending the process stops it.", file=sys.stderr)
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(1)

    def leave(self) -> bool:
        """Once the optimiser has returned or raised. Tells whether the run had ended by then."""
        with self._lock:
            had_ended, self._ended = self._ended, True
            self._left.set()
        return had_ended

    @property
    def fault(self) -> ValueError | None:
        """Why the run is refused, even if the optimiser hid the exception."""
        if self._forked[0]:
            return ValueError(f"{self._where} called cost in another process, but {ONE_PROCESS}")
        return self._fault

    def __reduce__(self) -> NoReturn:
        raise pickle.PicklingError("cannot pickle cost")

    def __deepcopy__(self, memo: object = None) -> "Meter":
        return self  # a copy would count for itself

    __copy__ = __deepcopy__


def _raise_in_the_next_handler() -> None:
    """As a debugger would, stop at the optimiser's next line, which is that of its `except:`."""

    def trace(frame: FrameType, event: str, argument: object) -> Any:
        if event == "line":
            raise RunEnded
        return trace

    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals is globals():
        frame = frame.f_back
    while frame and frame.f_globals.get("__package__") != __package__:
        frame.f_trace, frame = trace, frame.f_back
    sys.settrace(lambda *_: None)


def _places(rows: Any, labels: list[int]) -> Floats:
    """Each label's place, with a column per permutation. Places serve as random keys."""
    length = len(labels)
    if rows.ndim == 1 and rows.dtype.kind == "i":  # the quick way, for a local search
        order = rows.argsort()
        if rows[order].tolist() == labels:
            return np.asarray(order.astype(float)[:, None])
    if rows.ndim in (1, 2) and len(rows) == 0:
        return np.empty((length, 0))
    if rows.ndim not in (1, 2) or rows.shape[-1] != length:
        raise ValueError(f"the shape is {rows.shape}, and must be ({length},) or (n, {length})")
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
        raise ValueError("these are no whole numbers; for random keys, pass keys.argsort()")
    for number, row in enumerate(rows):
        permutation(f"row {number}", row, length)
    raise AssertionError("one of the rows is no permutation")
