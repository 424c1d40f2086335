"""The one way to count: up to the first optimum, and never past the budget."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from rkice.core.compiled.arrays import Floats


@dataclass(frozen=True)
class Outcome:
    """Of one run."""

    solved: bool
    """Whether it found the optimum. Never true if that is unknown."""
    evaluations: int
    """Up to and including the first optimum, and never past the budget."""
    best: float
    """The lowest cost among those evaluations."""
    out_of_budget: bool
    """False for a failed run whose optimiser returned."""


class Improvement(NamedTuple):
    evaluations: int
    cost: float


@dataclass
class Meter:
    budget: int
    optimum: float | None
    """None if it is unknown."""
    evaluations: int = 0
    best: float = math.inf
    improvements: list[Improvement] = field(default_factory=list)
    from_threads: bool = False
    """Whether other threads evaluated too, in which case the order was a matter of chance."""

    @property
    def solved(self) -> bool:
        return self.best == self.optimum

    @property
    def finished(self) -> bool:
        return self.solved or self.evaluations == self.budget

    def count(self, costs: Floats) -> None:
        """A batch of one or more costs, as if they had come one by one. Call until `finished`."""
        counted = costs[: self.budget - self.evaluations]
        lowest = int(counted.argmin())
        if counted[lowest] < self.best:
            for number, cost in enumerate(counted[: lowest + 1].tolist(), self.evaluations + 1):
                if cost < self.best:
                    self.best = float(cost)
                    self.improvements.append(Improvement(number, self.best))
        self.evaluations += lowest + 1 if self.solved else len(counted)

    def best_within(self, evaluations: int) -> float:
        """The lowest cost of the first `evaluations`. A run that ended before keeps its best."""
        made = bisect_right(self.improvements, (evaluations, math.inf))
        return self.improvements[made - 1].cost if made else math.inf

    def outcome(self) -> Outcome:
        return Outcome(self.solved, self.evaluations, self.best, self.finished and not self.solved)
