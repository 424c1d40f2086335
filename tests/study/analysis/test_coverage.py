"""Each kind of interval of the replication's pages, on simulated runs through the real search.

The searches of a cell are simulated once, and an experiment draws its own from those. So the truth
is known exactly: it is what all of them give together.
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from rkice.study.analysis import agreement, effects, slopes, summaries
from rkice.study.analysis.effects import Evidence
from rkice.study.analysis.frames import estimate
from rkice.study.analysis.points import pool
from rkice.study.analysis.statistics import mean
from rkice.study.data.published import Published
from rkice.study.experiment.sizing import Cell, measure
from tests.paths import FIGURES
from tests.study.analysis.made_up import LENGTHS, assert_covers, cell

TRIALS = 200
CELL = Cell("overlapping", 3, "P-SW-AIC-0.1", 30, 0, 1000, "default", 100, 100_000, searches=100)
SEARCHES = dict.fromkeys(LENGTHS, 2) | {10: 16, 15: 6, 50: 4}
"""As in config.yaml."""


def source(needed, rng):
    """A run's chance to fail falls slowly with n, and a run that fails takes longer."""

    def runs(setup, numbers, _):
        for _ in numbers:
            solved = rng.random() > (needed / setup.population) ** 3
            generations = 8 + rng.poisson(4) + 5 * (not solved)
            yield SimpleNamespace(
                solved=solved,
                evaluations=setup.population * generations,
                evaluations_to_optimum=setup.population if solved else None,
                generations=generations,
                subs=2 + solved,
                seconds=1,
                stop_reason="",
            )

    return runs


def ends(needed, rng):
    """The size at which each search ends, and the mean evaluations there."""
    found = [
        (size, np.mean([run.evaluations for run in search.tried[size]]))
        for search in measure(replace(CELL, min_population=int(needed)), source(needed, rng))
        for size in [search.reported["minimal"]]
    ]
    return np.array(found)


@pytest.fixture(scope="module")
def fig1():
    """The true points of three bent curves, of which two tie, and many experiments on them."""
    rng = np.random.default_rng(0)
    curves = {"a": lambda n: n**1.5 + 100, "b": lambda n: n**1.8 + 100}
    costs = {(name, n): ends(curves[name](n), rng)[:, 1] for name in curves for n in LENGTHS}
    costs |= {("c", n): costs["b", n] for n in LENGTHS}

    def points(drawn):
        return pool(pd.DataFrame(cell("decomposable", n // 5, n, *rest, 30) for n, *rest in drawn))

    truth = points((n, name, cost) for (name, n), own in costs.items() for cost in own)
    tried = points(
        (n, f"{name}{trial}", cost)
        for trial in range(TRIALS)
        for (name, n), own in costs.items()
        for cost in rng.choice(own, SEARCHES[n])
    )
    trials = tried.assign(variant=tried.variant.str[0]).groupby(tried.variant.str[1:])
    return truth, [own for _, own in trials]


FIG1_INTERVALS = {
    "point": lambda points: estimate(points.iloc[4], "evaluations"),
    "slope": lambda points: slopes.slope(points[points.variant == "a"], "evaluations"),
    "bend": lambda points: slopes.exponential_bend(points, ["a"], "evaluations"),
    "pooled bend": lambda points: slopes.exponential_bend(points, ["a", "b"], "evaluations"),
    "ratio at one length": lambda points: slopes.ratio(points[points.length == 30][:2]),
    "pooled ratio": lambda points: slopes.contrast(points, [(["a"], ["b"])]).ratio,
    "difference of slopes": lambda points: slopes.contrast(points, [(["a"], ["b"])]).slope,
    "lead": lambda points: slopes.lowest_against_lowest(points, ["a"], ["b", "c"]),
}


@pytest.mark.parametrize("kind", FIG1_INTERVALS)
def test_an_interval_of_fig1_covers_the_truth_and_is_not_far_too_wide(fig1, kind):
    truth, trials = fig1
    true, found = FIG1_INTERVALS[kind](truth).value, [FIG1_INTERVALS[kind](one) for one in trials]
    assert_covers([one.low < true < one.high for one in found], at_least=True)
    # Half of a normal 95% interval covers 67%. It covers 95% only if the whole is twice too wide.
    halves = [one.low + one.value < 2 * true < one.high + one.value for one in found]
    assert np.mean(halves) < 0.95 - 3 * np.sqrt(0.95 * 0.05 / TRIALS)


def test_the_ratio_of_population_sizes_covers_its_mean_over_the_families():
    rng, families = np.random.default_rng(1), ["P-SW-AIC", "P-SW-BIC"]
    needed = {"P-SW-AIC-0.0": 4000, "P-SW-AIC-0.1": 200, "P-SW-BIC-0.0": 3000, "P-SW-BIC-0.1": 200}
    sizes = {name: ends(size, rng)[:, 0] for name, size in needed.items()}
    true = np.exp(np.array([1, -1, 1, -1]) @ np.log(list(sizes.values())).mean(axis=1) / 2)
    hits = []
    for _ in range(TRIALS // 2):
        cells = pd.DataFrame(
            cell("overlapping", 3, 10, name, size, 30, search)
            for name, own in sizes.items()
            for search, size in enumerate(rng.choice(own, 5))
        )
        (part,) = effects.rescaling_spares_population(Evidence(cells, cells[:0], families))
        hits.append(part.estimate.low < true < part.estimate.high)
    assert_covers(hits, at_least=True)


def test_the_share_of_solved_searches_covers_their_chance():
    rng, short = np.random.default_rng(2), replace(CELL, max_population=140, searches=12)
    true = 1 - np.prod([1 - (1 - (40 / size) ** 3) ** 30 for size in (100, 120, 140)])
    hits = []
    for _ in range(TRIALS):
        searches = [search.tried[max(search.tried)] for search in measure(short, source(40, rng))]
        counts = pd.DataFrame(summaries.count_runs(runs) for runs in searches)
        part = effects.solved_searches("", counts.assign(solved=counts.solved_runs == counts.runs))
        hits.append(part.estimate.low < true <= part.estimate.high)
    assert_covers(hits, at_least=True)


def test_runs_at_the_published_size_give_intervals_and_those_that_end_a_search_give_none():
    """The published size lies on the grid, so the search shares its runs."""
    rng, failing = np.random.default_rng(3), (70 / 140) ** 3
    true = {"success": 1 - failing, "evaluations": 140 * (12 + 5 * failing)}
    both = replace(CELL, published_population=140, searches=TRIALS)
    searches = measure(both, source(70, rng))
    rows = summaries.summarise({both: searches})
    assert rows[rows["at"] == "minimal"].filter(regex="_(low|high)$").isna().all(axis=None)
    published = Published(CELL.variant, 3, 140, 3, 1700)
    compared = pd.DataFrame(
        agreement.compare(published, 30, "default", search.tried[140]) for search in searches
    )
    for table in (rows[rows["at"] == "published"], compared):
        for name, value in true.items():
            hits = (table[f"{name}_low"] <= value) & (value <= table[f"{name}_high"])
            assert_covers(hits, at_least=True)


def test_the_interval_of_30_evaluations_bears_the_skew_of_stored_runs():
    runs = pd.read_csv(FIGURES / "data/sensitivity.csv").query("reading == 'default' & blocks == 3")
    rng = np.random.default_rng(4)
    found = [
        (mean(rng.choice(costs, 30)), costs.mean())
        for _, costs in runs.groupby("variant").evaluations
        for _ in range(20)
    ]
    assert_covers([interval.low < true < interval.high for interval, true in found])
