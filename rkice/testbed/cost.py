"""The `cost` that an optimiser is given: it checks, evaluates, counts, and ends the run."""

import os
import pickle
import threading
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from rkice.errors import Refusal
from rkice.testbed.ending import ONE_PROCESS, Ending
from rkice.testbed.meter import Meter
from rkice.testbed.orders import places_of
from rkice.testbed.problems import Costs


class CountedCost:
    """Call it with a permutation, or with a row per permutation."""

    __name__ = "cost"  # some packages ask a function's name

    def __init__(self, costs: Costs, length: int, meter: Meter, ending: Ending) -> None:
        self._costs, self._labels = costs, list(range(length))
        self._meter, self._ending = meter, ending
        self._process, self._thread = os.getpid(), threading.get_ident()

    @property
    def done(self) -> bool:
        """Whether the run has ended. An optimiser that asks gets time to return by itself."""
        self._ending.was_asked = True
        return self._ending.has_come

    @property
    def evaluations(self) -> int:
        return self._meter.evaluations

    @property
    def best(self) -> float:
        return self._meter.best

    def __call__(self, permutations: ArrayLike) -> Any:
        if os.getpid() != self._process:
            self._ending.note_another_process()
            raise Refusal(ONE_PROCESS)
        with self._ending.evaluating:
            self._ending.enforce()
            try:
                return self._evaluate(permutations)
            except (Refusal, KeyboardInterrupt) as fault:  # which the optimiser must not hide
                self._ending.begin(fault)
            self._ending.stop_the_optimiser()

    def _evaluate(self, permutations: ArrayLike) -> Any:
        try:
            rows = np.asarray(permutations)
            places = places_of(rows, self._labels)
        except (TypeError, ValueError) as error:
            raise Refusal(f"{self._ending.who} passed no permutation to cost: {error}") from None
        if not places.size:
            return np.empty(0)
        costs = self._costs(places)
        if not self._ending.has_come:
            self._meter.count(costs)
            self._meter.from_threads |= threading.get_ident() != self._thread
            if self._meter.finished:
                self._ending.begin()
                self._ending.enforce()
        return float(costs[0]) if rows.ndim == 1 else costs

    def __reduce__(self) -> NoReturn:
        raise pickle.PicklingError("cannot pickle cost")

    def __deepcopy__(self, memo: object = None) -> "CountedCost":
        return self  # a copy would count for itself

    __copy__ = __deepcopy__
