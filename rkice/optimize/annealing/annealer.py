"""Drive the chain: a descent, rounds of cooling, and the memory that all searches share."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from rkice.core.compiled.arrays import Flags, Floats, Integers
from rkice.optimize.annealing import chain, scales, visits
from rkice.optimize.annealing.dual import Kernels
from rkice.optimize.annealing.odds import Odds, new_odds
from rkice.optimize.annealing.surrogates import ALL_KINDS, new_surrogates
from rkice.optimize.objective import Objective

_DESCENT_AN_ITEM = 18
_STRETCH_AN_ITEM, _STALLED = 6, 0.025
"""The descent then goes on, a stretch at a time, until no more than this share of moves gain."""
_BATCHES, _LARGEST_BATCH = 800, 25
"""A batch has one row for each 800 evaluations of the budget, up to 25.

Smaller batches search better and cost more time, so only a short search gets them."""
_ROUND, _ROUND_FOR_FULL_HEAT = 20, 4
"""Evaluations, in units of length²."""
_FIRST_UPHILL, _LAST_UPHILL = 0.7, 0.05
"""The heat follows this aim for the uphill steps in `length` draws."""
_TIE = 0.5
"""A step along a plateau counts for this much of one."""
_CONTROL_GAIN, _COOLING = 0.05, 1.5
_FIRST_LEAST_HEAT, _LAST_LEAST_HEAT = 1.2, 0.03
"""In gains of the descent. Where tiny changes abound, they alone would meet the aim."""
_HOT_SHARE, _HOT = 0.6, 10
_STEPS_BETWEEN_REVISIONS = 25
_QUENCH, _POLISH = 0.12, 0.02
_FIRST_SLOTS, _MOST_SLOTS, _MOST_LOAD = 2**10, 2**26, 0.65


def _warm_up(call: Callable[..., None]) -> None:
    rng, length = np.random.default_rng(0), 4
    table, models = visits.new_visits(length, 8, rng), new_surrogates(length, rng)
    parts = chain.new_chain(length, 1, rng), chain.Learnt(new_odds(length), models, models), table
    call(visits.claim_all, table, *np.zeros((2, 0), np.int64), np.zeros(0, bool))
    call(chain.propose, *parts, 1)
    call(chain.update, *parts, np.zeros(1))


KERNELS = Kernels(_warm_up, chain.propose, chain.update, visits.claim_all)


class Annealer:
    """Its generators yield after each batch. They must not be resumed once all has been seen."""

    def __init__(self, objective: Objective, length: int, rng: np.random.Generator) -> None:
        self._objective, self._length, self._rng = objective, length, rng
        self._allowance = objective.allowance
        self._workers = objective.workers.least_rows if objective.workers else 1
        self._chain = chain.new_chain(length, max(_LARGEST_BATCH, self._workers), rng)
        self._state, self.scales = self._chain.state[0], self._chain.scales[0]
        self._learn_afresh(new_odds(length))
        self._unrevised = 0
        self._visits = visits.new_visits(length, _FIRST_SLOTS, rng)
        self.seen = 0
        """The permutations in memory."""

    def evaluate(self, orders: Integers) -> Floats:
        """The cost of each row. Only the rows that were never seen reach the objective."""
        slots, are_new = self._claim(visits.keys_of(self._visits, orders))
        if are_new.any():
            self._visits.costs[slots[are_new]] = self._objective(orders[are_new])
        return self._visits.costs[slots]

    def remember(self, orders: Integers, costs: Floats) -> None:
        slots, _ = self._claim(visits.keys_of(self._visits, orders))
        self._visits.costs[slots] = costs

    def descend(self) -> Iterator[None]:
        """From the best so far, without heat."""
        allowance, sizes, made = self._allowance, self.scales, 0
        self._go_to_best()
        while (done := max(made / (_DESCENT_AN_ITEM * self._length), allowance.spent())) < 1:
            self._state.descent = done
            made += self._step(0.0, is_early=True)
            yield
        self._state.descent, stretch, gains = 1, _STRETCH_AN_ITEM * self._length, -math.inf
        # Penalties show only once the order is nearly feasible, and heat would keep it from that.
        while scales.may_hide_penalties(sizes) and sizes.gains - gains > _STALLED * stretch:
            gains, end = sizes.gains, allowance.evaluations + stretch
            while allowance.evaluations < end:
                self._step(0.0, is_early=True)
                yield

    def anneal(self, until: float) -> Iterator[None]:
        """Up to that share of the allowance: rounds of cooling, then a descent from the best."""
        allowance, area = self._allowance, self._length**2
        last_heat = until - _POLISH * (until - allowance.spent())
        self._go_to_best()
        while (now := allowance.spent()) < last_heat:
            evaluations = (last_heat - now) * allowance.horizon()
            rounds = max(1, int(evaluations / (_ROUND * area)))
            affordable = min(1.0, evaluations / (_ROUND_FOR_FULL_HEAT * area))
            end = last_heat if rounds == 1 else now + (last_heat - now) / rounds
            yield from self._cool(now, end, affordable)
            if rounds > 1:
                self._start_afresh()
                yield
        self._go_to_best()
        while allowance.spent() < until or until == 1:  # the objective says when all is spent
            self._step(0.0, is_early=False)
            yield

    def _cool(self, start: float, end: float, affordable: float) -> Iterator[None]:
        state, sizes, objective, done = self._state, self.scales, self._objective, 0.0
        may_hide = scales.may_hide_penalties(sizes)
        least = affordable * _FIRST_LEAST_HEAT * scales.descent_gain(sizes)
        # The descent's gains may have been penalties, and a start that no move improves has none.
        is_trusted = least > 0 and not sizes.has_penalties
        heat = least if is_trusted else affordable * _LAST_LEAST_HEAT * sizes.typical_change
        while True:
            state.draws = state.uphill = state.ties = 0
            self._step(heat * min(1.0, (1 - done) / _QUENCH), is_early=may_hide and done < 0.5)
            yield
            before, done = done, (self._allowance.spent() - start) / (end - start)
            if done >= 1:
                return
            if done < 1 - _QUENCH:
                aim = affordable * _FIRST_UPHILL * (_LAST_UPHILL / _FIRST_UPHILL) ** done
                lacking = aim * state.draws / self._length - state.uphill - _TIE * state.ties
                heat *= math.exp(min(_CONTROL_GAIN * lacking, 1) - _COOLING * (done - before))
                if not sizes.has_penalties:
                    heat = max(heat, least * (_LAST_LEAST_HEAT / _FIRST_LEAST_HEAT) ** done)
                # On a plateau no step is uphill, however hot it is.
                heat = min(heat or sizes.typical_change, 100 * sizes.typical_change)
            # While the best order still pays penalties, stay hot enough to ignore the rest of the
            # cost, which would otherwise keep the search from the moves that remove them.
            if done < _HOT_SHARE and scales.is_penalised(sizes, objective.best_cost, self._length):
                heat = _HOT * sizes.typical_change

    def _learn_afresh(self, odds: Odds) -> None:
        costs = penalties = new_surrogates(self._length, self._rng)
        if self.scales.has_penalties:  # until then they are never used
            penalties = new_surrogates(self._length, self._rng)
        self._learnt = chain.Learnt(odds, costs, penalties)

    def _start_afresh(self) -> None:
        """At random, unless that is infeasible: finding a feasible order may be the hard part."""
        # Surrogates that were fitted in one valley would lead the search back into it.
        self._learn_afresh(self._learnt.odds)
        self._go_to_best()
        order = self._rng.permutation(self._length)
        if (cost := self.evaluate(order[None])[0]) < math.inf:
            self._chain.current[:], self._state.cost = order, cost

    def _go_to_best(self) -> None:
        objective, state = self._objective, self._state
        self._chain.current[:] = objective.best
        state.cost, state.retries = objective.as_floats([objective.best_cost])[0], 0

    def _step(self, heat: float, is_early: bool) -> int:
        rows = self._rows()
        self._make_room(rows)
        self._state.heat = heat
        parts = self._chain, self._learnt, self._visits
        KERNELS.call(chain.propose, *parts, rows)
        self.seen += rows
        costs = self._objective(self._chain.batch[:rows].astype(np.int64))
        KERNELS.call(chain.update, *parts, costs)
        self._unrevised += rows
        if self._unrevised >= _STEPS_BETWEEN_REVISIONS:
            self._unrevised, error = 0, self._learnt.costs.errors[:, ALL_KINDS].min()
            if scales.revise(self.scales, is_early, error):
                self._learn_afresh(new_odds(self._length))
        return rows

    def _rows(self) -> int:
        allowance = self._allowance
        rows = min(allowance.horizon() // _BATCHES, _LARGEST_BATCH)
        if self._objective.vectorized and allowance.goes_by_clock:
            rows = _LARGEST_BATCH  # the pace of single rows says little of such an f
        rows = max(rows // self._workers, 1) * self._workers
        unseen = math.factorial(min(self._length, 20)) - self.seen
        return max(1, min(rows, allowance.left, unseen // 4))

    def _claim(self, keys: Integers) -> tuple[Integers, Flags]:
        self._make_room(len(keys))
        slots, are_new = np.empty(len(keys), np.int64), np.empty(len(keys), bool)
        KERNELS.call(visits.claim_all, self._visits, keys, slots, are_new)
        self.seen += int(np.count_nonzero(are_new))
        return slots, are_new

    def _make_room(self, rows: int) -> None:
        """A table of the largest size that fills up is emptied."""
        old, size = self._visits, len(self._visits.keys)
        if self.seen + rows <= _MOST_LOAD * size:
            return
        while self.seen + rows > _MOST_LOAD * size:
            size *= 2
        self.seen = 0
        if size > _MOST_SLOTS:
            old.keys[:] = 0
            return
        self._visits = old._replace(keys=np.zeros(size, np.int64), costs=np.zeros(size))
        slots, _ = self._claim(old.keys[taken := old.keys != 0])
        self._visits.costs[slots] = old.costs[taken]

    def shift(self, amount: float) -> None:
        """Follow the objective's origin."""
        np.add(self._visits.costs, amount, out=self._visits.costs)
        self._state.cost += amount
        self._chain.trials["parent_cost"] += amount
