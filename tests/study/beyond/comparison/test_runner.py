from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.records import differences, read_records
from rkice.study.beyond.comparison.contests import Checkpoint, Contest, make_task
from rkice.study.beyond.comparison.flow_shop import FlowShop, total_flow_time
from rkice.study.beyond.comparison.runner import compete, is_replayable, replay
from rkice.study.data import datasets
from tests.paths import FIGURES, FLOW_SHOPS


def test_the_generator_meets_every_checksum():
    shops = list(read_records(FLOW_SHOPS, FlowShop).values())
    assert [shop.times().sum() for shop in shops] == [shop.checksum for shop in shops]
    with pytest.raises(ValueError, match="the times of ta001 sum to"):
        replace(shops[0], seed=1).times()


@given(seed=st.integers(0, 2**32 - 1), jobs=st.integers(1, 8), machines=st.integers(1, 5))
def test_flow_time_matches_a_plain_simulation(seed, jobs, machines):
    rng = np.random.default_rng(seed)
    times, order = rng.integers(1, 100, (machines, jobs)), rng.permutation(jobs)
    free, total = [0] * machines, 0
    for job in order:
        ready = 0
        for machine in range(machines):
            ready = free[machine] = max(ready, free[machine]) + times[machine, job]
        total += ready
    assert total_flow_time(times, order[None]).tolist() == [total]


@pytest.mark.parametrize(
    "algorithm", ["default", "annealer", "P-SWT-AIC-adaptive", "brkga-70", "ox-70", "random"]
)
def test_every_algorithm_gets_exactly_the_budget(algorithm):
    task, seen = make_task("ta001", FLOW_SHOPS), []

    def counted(orders):
        assert (np.sort(orders) == np.arange(20)).all()
        seen.extend(task.cost(orders))
        return task.cost(orders)

    rows = compete(Contest("ta001", algorithm, 1, 0, 1234), replace(task, cost=counted), 0)
    assert [(row.evaluations, row.cost) for row in rows] == [
        (1000, min(seen[:1000])),
        (1234, min(seen)),
    ]
    assert len(seen) == 1234


def test_a_run_ends_at_the_optimum_of_a_deceptive_task():
    task = make_task("decomposable-1", FLOW_SHOPS)
    assert task.cost(np.array([[0, 1, 2, 3, 4], [4, 3, 2, 1, 0]])).tolist() == [0, 1]
    *_, last = compete(Contest(task.name, "random", 1, 0, 10**6), task, 0)
    assert last.cost == 0
    assert last.evaluations_to_optimum < 2000


def test_an_early_stored_row_of_each_algorithm_replays():
    rows, manifest = datasets.load(FIGURES / "data/comparison.csv", Checkpoint)
    jobs = {(job["task"], job["algorithm"]): job for job in manifest.jobs}
    early = {row.algorithm: row for row in rows.values() if row.evaluations == 2000}
    assert early.keys() == {algorithm for _, algorithm in jobs}
    for row in early.values():
        assert differences(row, replay(FIGURES / "data/comparison.csv", row)) == []


def test_only_the_default_search_of_an_earlier_release_is_not_replayed():
    rows, manifest = datasets.load(FIGURES / "data/comparison.csv", Checkpoint)
    earlier = replace(manifest, made_by=[{"core_version": "0.1.0"}])
    left_out = {row.algorithm for row in rows.values() if not is_replayable(row, earlier)}
    assert left_out == {"default"}
    assert all(is_replayable(row, manifest) for row in rows.values())
