"""The combined search: annealing and ICE take turns, and ICE keeps its turn while it gains."""

import math
from collections.abc import Generator, Iterator
from itertools import islice, permutations

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.keys import decode
from rkice.core.selection import selection_size
from rkice.core.variant import Variant
from rkice.optimize import ice_runs
from rkice.optimize.annealing.annealer import KERNELS, Annealer
from rkice.optimize.costs import Cost
from rkice.optimize.ice_runs import DEFAULT_VARIANT, RESTART_GROWTH, Step
from rkice.optimize.objective import Objective, OtherSearchError

EXHAUSTED = "evaluated every permutation"

_LOCAL = Step(population=1)
_STRETCH, _LEAST_STRETCHES = 250, 20
"""Local search counts an iteration after this many evaluations, or sooner in a short search."""
_ROWS_A_CALL = 1000
_FIRST_TURN, _LAST_TURN = 0.1, 0.05
"""Shares of the allowance that always go to annealing."""
_POPULATION_AN_ITEM = 45
_ICE_MEMORY_BYTES = 4 * 10**8
_GENERATIONS_A_ROOT_ITEM = 2.2
"""A run that goes well takes about this many generations, times the root of the length."""
_PATIENCE = 1.5
"""A run is given up if, at its pace, it would need more than this many times as long."""
_UNLIKELY_SHARE = 0.25
"""Of what is left: a run that is unlikely to win is made only if it is this cheap."""
_GAINS_AN_ITEM = 2
"""A descent among deceptive parts makes fewer gains than this. With more, ICE seldom wins."""


def search(
    objective: Objective, length: int, start: Integers | None, rng: np.random.Generator
) -> Iterator[Step]:
    if objective.unused_records and not objective.allowance.has_budget:
        raise OtherSearchError  # a search that went by the clock cannot be retraced
    portfolio = _Portfolio(objective, length, rng)
    with objective.shifting(portfolio.annealer.shift):
        yield from portfolio.search(start)


class _Portfolio:
    def __init__(self, objective: Objective, length: int, rng: np.random.Generator) -> None:
        self._objective, self._length, self._rng = objective, length, rng
        self._allowance, self._everything = objective.allowance, math.factorial(length)
        self._generations = _GENERATIONS_A_ROOT_ITEM * math.sqrt(length)
        self.annealer = Annealer(objective, length, rng)

    def search(self, start: Integers | None) -> Iterator[Step]:
        objective, allowance = self._objective, self._allowance
        with allowance.paused():
            KERNELS.prepare(min(allowance.left, self._everything))
        self._recall()
        counted, is_first = allowance.evaluations, True
        for step in self._steps(start):
            if self.annealer.seen == self._everything == allowance.evaluations:
                objective.stop_for(EXHAUSTED)
            stretch = min(_STRETCH, allowance.horizon() // _LEAST_STRETCHES)
            # A change of search is reported at once, so that the best is credited to its maker.
            if step or objective.stop_reason or allowance.evaluations - counted >= stretch:
                yield Step(1, is_start=True) if is_first else step or _LOCAL
                counted, is_first = allowance.evaluations, False
        objective.stop_for(EXHAUSTED)
        yield _LOCAL

    def _recall(self) -> None:
        """The checkpoint's records, if they have been adopted and will not be retraced."""
        file, is_adopted = self._objective.checkpoint, not self._objective.unused_records
        records = file.records() if file and is_adopted else iter(())
        while chunk := list(islice(records, _ROWS_A_CALL)):
            orders, costs = zip(*chunk, strict=True)
            self.annealer.remember(np.array(orders), self._objective.as_floats(list(costs)))

    def _steps(self, start: Integers | None) -> Iterator[Step | None]:
        if start is not None or self.annealer.seen == 0:
            first = self._rng.permutation(self._length) if start is None else start
            self.annealer.evaluate(first[None])
        yield None
        turns = self._turns()
        # Once half of all is known, a search would mostly meet what it has seen.
        while 2 * self.annealer.seen < self._everything:
            yield next(turns)
        orders = permutations(self._objective.best.tolist())  # first those that start as the best
        while chunk := list(islice(orders, _STRETCH)):
            self.annealer.evaluate(np.array(chunk))
            yield None

    def _turns(self) -> Iterator[Step | None]:
        annealer, sizes = self.annealer, self.annealer.scales
        population, share = _POPULATION_AN_ITEM * self._length, 1 - _FIRST_TURN - _LAST_TURN
        yield from annealer.descend()
        if self._affords(population, share):
            # ICE's pace alone cannot tell: while it sheds penalties, it seems about to catch up.
            if sizes.has_penalties or sizes.gains > _GAINS_AN_ITEM * self._length:
                share *= _UNLIKELY_SHARE
            yield from annealer.anneal(_FIRST_TURN)  # even without ICE: it gives an early result
            yield from self._ice_turns(population, share)
        yield from annealer.anneal(1)

    def _ice_turns(self, population: int, share: float) -> Iterator[Step | None]:
        """Runs at doubling sizes, for as long as one costs at most `share` of the allowance."""
        objective, allowance = self._objective, self._allowance
        annealed = objective.best_cost
        while self._affords(population, share):
            yield _LOCAL
            has_matched = yield from self._ice(population, annealed)
            share = (1 - _LAST_TURN - allowance.spent()) * (1 if has_matched else _UNLIKELY_SHARE)
            if self._affords(RESTART_GROWTH * population, share):
                population *= RESTART_GROWTH
            elif not has_matched:
                return
            if not has_matched:  # annealing first gets half of what is left
                before = objective.best_cost
                yield from self.annealer.anneal((1 + allowance.spent()) / 2)
                annealed = objective.best_cost if objective.best_cost < before else annealed

    def _affords(self, population: int, share: float) -> bool:
        evaluations = (population - selection_size(population)) * self._generations
        return (
            evaluations <= share * self._allowance.horizon()
            and 2 * population * self._generations < self._everything
            and ice_runs.fits(self._length, population, _ICE_MEMORY_BYTES)
        )

    def _ice(self, population: int, annealed: Cost) -> Generator[Step, None, bool]:
        """One run, given up if its pace is too slow. True if it gets as low as annealing did."""
        objective, variant = self._objective, Variant.parse(DEFAULT_VARIANT)
        means, lag = [], math.inf
        run = ice_runs.run(objective, self._cost, self._length, variant, population, self._rng)
        for now in run:
            yield Step(population, now)
            lag = float(now.costs.min()) - float(objective.as_floats([annealed])[0])
            feasible = now.costs[np.isfinite(now.costs)]
            means.append(float((feasible / len(feasible)).sum()) if len(feasible) else math.inf)
            if self._allowance.spent() >= 1 - _LAST_TURN:
                break
            if now.number >= 2 and not lag <= 0:
                pace = (means[-3] - means[-1]) / 2
                if not lag < pace * (_PATIENCE * self._generations - now.number):
                    break
        return lag <= 0

    def _cost(self, keys: Floats, variables: Integers) -> Floats:
        """In parts, which bounds the memory of decoding and of a vectorized f."""
        costs = np.full(keys.shape[1], np.inf)
        with self._objective.shifting(lambda amount: np.add(costs, amount, out=costs)):
            for first in range(0, len(costs), _ROWS_A_CALL):
                if self._objective.stop_reason is None:
                    part = slice(first, first + _ROWS_A_CALL)
                    costs[part] = self.annealer.evaluate(decode(keys[:, part], variables))
        return costs
