import io
import logging

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.study.pipeline.progress import Display, Estimate


def cell(number, seconds, threads=1, local=True):
    """Every job takes a second to start."""
    fields = {"jobid": number, "priority": seconds - 1, "threads": threads, "local": local}
    return {"rule_name": "cell"} | fields


def estimate_of(*costs):
    return Estimate({"cell": len(costs)}, [cost - 1 for cost in costs], now=0)


@given(costs=st.lists(st.integers(1, 500), min_size=2, max_size=20), slowness=st.floats(0.2, 5))
def test_the_time_left_follows_the_costs_at_any_pace(costs, slowness):
    estimate = estimate_of(*costs)
    assert estimate.seconds_left(0) is None
    now = 0
    for job, cost in enumerate(costs):
        estimate.start(cell(job, cost), now)
        now += cost * slowness
        estimate.finish(job, now)
        assert estimate.seconds_left(now) == pytest.approx(sum(costs[job + 1 :]) * slowness)


def test_a_long_job_counts_while_it_runs_but_never_as_done():
    estimate = estimate_of(300, 100)
    estimate.start(cell(0, 300, threads=2), now=0)
    assert estimate.share(50) == 0.25
    assert 0.25 < estimate.share(10**6) < 0.75


def test_a_job_in_a_clusters_queue_counts_only_once_finished():
    estimate = estimate_of(300, 100)
    estimate.start(cell(0, 300, local=False), now=0)
    assert estimate.share(1000) == 0
    estimate.finish(0, now=1000)
    assert estimate.share(1000) == 0.75


def test_cells_that_are_not_due_leave_no_work_at_the_end():
    estimate = Estimate({"cell": 1}, [299, 99], now=0)
    estimate.start(cell(0, 100), now=0)
    estimate.finish(0, now=100)
    assert estimate.share(100) == 1


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_gets_one_bar_and_its_errors():
    logger, console = logging.Logger("workflow", logging.INFO), logging.StreamHandler(Terminal())
    console.addFilter(lambda record: getattr(record, "event", None) != "shellcmd")
    display = Display(logger)
    logger.info("Job stats", extra={"event": "run_info", "stats": {"cell": 2, "total": 2}})
    logger.addHandler(console)
    display.start([29, 9])
    logger.info("rule cell:", extra={"event": "job_info"} | cell(1, 30))
    logger.info("Finished", extra={"event": "job_finished", "job_id": 1})
    logger.error("Error in rule cell", extra={"event": "job_error"})
    display.stop()
    error, bar, _ = (line.rpartition("\r")[2] for line in console.stream.getvalue().split("\n"))
    assert error == "Error in rule cell"
    assert bar.startswith(" 75%|")
    assert "1 of 2 jobs" in bar
