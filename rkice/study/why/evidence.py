"""One question's runs and traces, and the estimates that its predictions are about."""

import math

import pandas as pd

from rkice.core.problems import Problem
from rkice.core.runs import Run
from rkice.study.analysis.frames import STATED_RUNS
from rkice.study.analysis.statistics import Estimate, mean, proportion
from rkice.study.why.traces import TRACED_RUNS, TRACINGS, trace

RELIABLE = math.pow(0.5, 1 / STATED_RUNS)
"""The success rate at which all 30 runs of a size succeed half of the time."""
LARGE, ALL = slice(-2, None), slice(None)


class Evidence:
    def __init__(self, question: str, runs: dict[str, list[list[Run]]]) -> None:
        """`runs` has, for each arm, a list of runs for each population size."""
        self.question, self.runs, tracing = question, runs, TRACINGS[question]
        self.first = next(iter(runs.values()))[LARGE][0][0]
        self.length = self.first.setup.problem.length
        rows = [
            (question, arm, run.population, run.run, *row)
            for arm in tracing.arms
            for run in runs[arm][LARGE][0][:TRACED_RUNS]
            for row in trace(run, tracing)
        ]
        names = ["question", "arm", "population", "run", "generation"]
        self.traces = pd.DataFrame(rows, columns=names + [one.__name__ for one in tracing.measures])
        self.curves = pd.DataFrame(
            self._point(arm, at_size) for arm, sizes in runs.items() for at_size in sizes
        )

    def _point(self, arm: str, runs: list[Run]) -> dict[str, object]:
        population, solved = runs[0].population, sum(run.solved for run in runs)
        point = {
            "question": self.question,
            "arm": arm,
            "population": population,
            "runs": len(runs),
            "solved_runs": solved,
            **proportion(solved, len(runs)).columns("success"),
            "evaluations": sum(run.evaluations for run in runs) / len(runs),
        }
        if self.question == "supply":
            point["formula"] = supply(runs[0].setup.problem, population)
        return point

    def _pooled(self, arm: str, sizes: slice) -> list[Run]:
        return [run for at_size in self.runs[arm][sizes] for run in at_size]

    def success(self, arm: str, sizes: slice = LARGE) -> Estimate:
        runs = self._pooled(arm, sizes)
        return proportion(sum(run.solved for run in runs), len(runs))

    def gain(self, arm: str, other: str, sizes: slice = LARGE) -> Estimate:
        """In the success rate. The interval joins the two exact ones, by Newcombe's rule."""
        a, b = self.success(arm, sizes), self.success(other, sizes)
        gain = a.value - b.value
        below = math.hypot(a.value - a.low, b.high - b.value)
        return Estimate(gain, gain - below, gain + math.hypot(a.high - a.value, b.value - b.low))

    def cost(self, arm: str, other: str) -> Estimate:
        """The ratio of evaluations, as a geometric mean over runs of the same size and number."""
        pairs = zip(self._pooled(arm, LARGE), self._pooled(other, LARGE), strict=True)
        return mean([math.log(a.evaluations / b.evaluations) for a, b in pairs]).exp()

    def least_cost(self, arm: str) -> Estimate:
        """Evaluations per success. The best size is picked by outcome, so it has no interval."""
        curve = self.curves[(self.curves.arm == arm) & (self.curves.success > 0)]
        return Estimate((curve.evaluations / curve.success).min())

    def traced(self, arm: str, measure: str, first: int, last: int) -> "pd.Series[float]":
        """For each traced run, the mean over these generations."""
        rows = self.traces[(self.traces.arm == arm) & self.traces.generation.between(first, last)]
        return rows.groupby("run")[measure].mean()

    def reliable_size(self, arm: str) -> Estimate:
        """Where success reaches RELIABLE: from the largest size, along the formula's curve."""
        run = self.runs[arm][-1][0]
        problem, (rate, low, high) = run.setup.problem, self.success(arm, slice(-1, None))
        if not 0 < rate < 1:
            return Estimate()
        scale = run.population * size_for(problem, RELIABLE)
        return Estimate(*(scale / size_for(problem, one) for one in (rate, high, low)))


def supply(problem: Problem, n: float) -> float:
    """The chance that n random solutions hold the optimum of each block at least once."""
    return math.pow(1 - math.pow(1 - 1 / math.factorial(problem.block_size), n), problem.blocks)


def size_for(problem: Problem, chance: float) -> float:
    """The inverse of `supply`."""
    missing = 1 - math.pow(chance, 1 / problem.blocks)
    return math.log(missing, 1 - 1 / math.factorial(problem.block_size))
