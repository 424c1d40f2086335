"""The intervals cover a known truth, on simulated runs that pass through the real search."""

import math

import numpy as np
import pandas as pd
import pytest

from rkice.population_sizes import grid
from rkice.study.rivals import cells, estimates
from rkice.study.rivals.verdicts import verdicts
from rkice.testbed import Outcome

LENGTHS, RUNS, SIZES = (10, 20, 40), 30, grid(100, 10_000)


def chance(population):
    """Of success. It nears 1 slowly, so that a search often ends at a lucky size."""
    return 1 - 1 / (1 + (population / 100) ** 3)


def expected(population, length):
    """Evaluations per success. A failed run costs half as much again as one that succeeds."""
    return (
        population
        * length
        * (chance(population) + 1.5 * (1 - chance(population)))
        / chance(population)
    )


def expected_over_searches(length):
    passes = np.array([chance(size) ** RUNS for size in SIZES])
    ends_at = passes * np.cumprod([1, *(1 - passes[:-1])])
    wins = ends_at * [chance(size) for size in SIZES]
    return wins @ [expected(size, length) for size in SIZES] / wins.sum()


def simulated(rng, name, length, searches=0, population=None, spread=16):
    def attempt(fresh, size, seed):
        solved = rng.random() < chance(size)
        spent = size * length * (1 if solved else 1.5) * rng.gamma(spread) / spread
        return Outcome(solved, math.ceil(spent), int(not solved), False)

    cell = cells.RivalCell(
        *(name, name, "decomposable", length // 5, False, 0, searches, "", {}, RUNS, 10**9),
        *(SIZES[0], SIZES[-1], population, RUNS if searches < 2 else 10),
    )
    return cell, cells.measure(cell, attempt)


def covered(table, name, truth):
    return ((table[f"{name}_low"] < truth) & (truth < table[f"{name}_high"])).mean()


def coverages(count, **setting):
    """Of `count` optimisers. Each is compared with the next, so that the ratios are independent."""
    rng = np.random.default_rng(0)
    table = estimates.points(
        simulated(rng, str(one), length, **setting) for one in range(count) for length in LENGTHS
    )
    if setting.get("searches", 0) > 1:
        truth = table.length.map(expected_over_searches)
    else:
        truth = expected(table.population, table.length)
    table["problem"] = (table.variant.astype(int) // 2).astype(str)
    table = estimates.compared(table, {str(pair): str(2 * pair) for pair in range(count)})
    true_slopes = np.polyfit(np.log(LENGTHS), np.log(truth.to_numpy()).reshape(count, -1).T, 1)[0]
    second = table.variant != table.baseline
    return {
        "evaluations": covered(table, "evaluations", truth),
        "success_rate": covered(table, "success_rate", chance(table.population)),
        "slope": covered(table, "slope", true_slopes.repeat(len(LENGTHS))),
        "ratio": covered(table[second], "ratio", (truth / truth.shift(len(LENGTHS)))[second]),
    }


@pytest.mark.parametrize(
    "setting",
    [{"searches": 1}, {"searches": 3}, {"population": 80, "spread": 1}],
    ids=["one search", "three searches", "a local search that often fails"],
)
def test_each_kind_of_interval_covers_the_truth(setting):
    """Of 60 intervals at 95%, fewer than 52 cover once in 350 times."""
    assert min(coverages(60, **setting).values()) >= 52 / 60


def test_the_runs_that_ended_a_search_enter_no_estimate():
    cell, found = simulated(np.random.default_rng(0), "one", 10, searches=1)
    fresh = [Outcome(True, 100, 0, False)] * 3 + [Outcome(False, 600, 1, False)]
    (point,) = estimates.points([(cell, found._replace(fresh=[fresh]))]).itertuples()
    assert (point.solved, point.evaluations, point.success_rate) == (1, 300, 0.75)


def made_up(curves):
    lengths = np.array([5, 10, 15, 20])
    noise = {"_variance": 0.0001, "_freedom": 10}
    columns = {m + end: v for m in ("population", "evaluations") for end, v in noise.items()}
    return pd.concat(
        pd.DataFrame(
            {"length": lengths, "population": f(lengths), "evaluations": f(lengths)}
        ).assign(
            variant=name,
            problem="decomposable",
            solved=1,
            block_size=5,
            fixed_population=0,
            **columns,
        )
        for name, f in curves.items()
    )


def test_the_verdicts_follow_a_known_truth():
    def words(uniform, whole, times):
        curves = {"GA, uniform": uniform, "GA, whole blocks": whole}
        curves |= dict.fromkeys(["GA, one-point, tight", "ICE N-S-BIC-0.0"], np.square)
        slower = ["GA, one-point", "normal IDEA", "after OmeGA"]
        curves |= dict.fromkeys(slower, lambda length: times * length**2)
        return [verdict.word for *_, verdict in verdicts(made_up(curves))]

    assert words(lambda n: 1.2**n, np.sqrt, 2) == ["Reproduced"] * 4 + ["Partly"]
    assert words(lambda n: n**3.0, np.square, 0.1) == ["Not reproduced"] * 4 + ["Not tested"]
    assert words(lambda n: 1.2**n, np.sqrt, 1)[0] == "Inconclusive"
    assert {v.word for *_, v in verdicts(made_up({"mine": np.sqrt}))} == {"Not tested"}
