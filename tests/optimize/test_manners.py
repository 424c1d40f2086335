"""How `minimize` takes what `f` and the callback give it, and what it does to the process."""

import io
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest

from rkice import minimize
from rkice.optimize import progress
from rkice.optimize.annealing.dual import Kernels
from tests.optimize.costs import BOTH_SEARCHES, Recorded, displacement, fields, rugged
from tests.paths import ROOT

both_searches = pytest.mark.parametrize("options", BOTH_SEARCHES)


class Tensor:
    def __init__(self, value):
        self.value = value

    def __float__(self):
        return float(self.value)

    def item(self):
        return self.value


@pytest.mark.parametrize(
    "wrap",
    [Tensor, np.array, np.atleast_1d, np.float32, np.ma.array, Decimal, Fraction, lambda c: (c,)],
)
def test_a_wrapped_cost_is_its_number(wrap):
    plain = minimize(rugged, 8, max_evaluations=50, rng=0)
    for cost, vectorized in (
        (lambda x: wrap(rugged(x)), False),
        (lambda rows: [wrap(rugged(x)) for x in rows], True),
    ):
        result = minimize(cost, 8, max_evaluations=50, rng=0, vectorized=vectorized)
        assert fields(result) == fields(plain)


def test_a_vectorized_f_may_return_an_iterator():
    options = {"length": 8, "max_evaluations": 2000, "rng": 0}
    with ThreadPoolExecutor(2) as pool:
        result = minimize(partial(pool.map, rugged), vectorized=True, **options)
    assert fields(result) == fields(minimize(rugged, **options))


@both_searches
@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("base", [2**62, 10**400, -(10**400)], ids=["2**62", "huge", "-huge"])
def test_huge_integers_are_ranked_and_returned_exactly(options, vectorized, base):
    def cost(x):
        return (
            [base + int(d) for d in displacement(x)] if vectorized else base + int(displacement(x))
        )

    options = options | {"max_evaluations": 1500, "rng": 0, "vectorized": vectorized}
    result, small = minimize(cost, 12, **options), minimize(displacement, 12, **options)
    assert (result.x.tolist(), result.fun - base) == (small.x.tolist(), small.fun)


@both_searches
def test_a_huge_penalty_does_not_hide_the_small_costs(options):
    def cost(x):
        return 10**400 * bool(x[0]) + int(displacement(x))

    assert minimize(cost, 10, max_evaluations=6000, target=0, rng=1, **options).fun == 0


def test_the_target_is_compared_exactly():
    for target, message in ((2**53 + 3, "used all evaluations"), (10**400, "reached the target")):
        assert minimize(lambda _: 2**53 + 4, 9, target=target, max_evaluations=5).message == message


@both_searches
@pytest.mark.parametrize(
    ("error", "message"), [(StopIteration, "stopped by f"), (KeyboardInterrupt, "interrupted")]
)
def test_f_can_end_the_search(options, error, message):
    result = minimize(f := Recorded(rugged, 51, error), 12, **options)
    assert (result.nfev, f.calls, result.fun, result.message) == (50, 51, f.lowest(), message)


@both_searches
def test_an_error_in_f_carries_the_best_so_far(options):
    error = OSError("the disk is full")
    with pytest.raises(OSError, match="disk") as caught:
        minimize(f := Recorded(rugged, 301, error), 12, **options)
    best = list(min(f.seen, key=lambda order: rugged(np.array(order))))
    assert caught.value is error
    assert error.__notes__ == [
        f"rkice.minimize: the best of 300 evaluations was x = {best} with cost {f.lowest()}"
    ]


@pytest.mark.parametrize(
    ("answer", "stops"),
    [
        *((true, True) for true in (np.True_, np.array(True), np.array([True]), Tensor(True))),
        (pd.Series([True]), True),
        *((other, False) for other in (1, np.int64(1), np.array(1), Tensor(1), "yes", None)),
        *((other, False) for other in (np.array(False), np.ones(2, bool), np.ma.masked)),
    ],
)
def test_only_a_boolean_true_stops_the_search(answer, stops):
    result = minimize(rugged, 8, max_evaluations=40, callback=lambda _: answer)
    assert (result.message == "stopped by the callback") == stops


def test_progress_in_a_log_is_a_few_plain_lines(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_LEAST_SECONDS_BETWEEN_LINES", 0)
    result = minimize(displacement, 10, max_evaluations=600, progress=True)
    written = capsys.readouterr().err
    assert (written.count("\n"), written.count("\r")) == (10, 0)
    assert written.endswith(f"rkice: 600/600 evaluations, best {result.fun}\n")


def test_progress_in_a_terminal_is_a_bar(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    minimize(displacement, 10, max_evaluations=600, progress=True)
    assert "600/600" in terminal.getvalue().split("\r")[-1]


def test_a_first_short_call_compiles_nothing_and_leaves_the_process_as_it_was(tmp_path):
    """A long call then says that it compiles, and the terminal ends the process there."""
    script = """
import multiprocessing, os, sys, threading, rkice
sys.stderr.isatty = lambda: True
assert rkice.minimize(lambda x: x[0], 5, progress=True).nfev == 120
multiprocessing.set_start_method("spawn")
assert threading.active_count() == 1
print("|", file=sys.stderr, flush=True)
sys.stderr.flush = lambda: (sys.stderr.buffer.flush(), os._exit(0))
rkice.minimize(lambda x: x[0], 20)
"""
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=cold, capture_output=True, check=True
    )
    short, long = ended.stderr.decode().rsplit("|\n")
    assert "compiling" not in short
    assert long.startswith("rkice: compiling the local search;")
    assert list(tmp_path.rglob("*.nbc")) == []


def test_no_thread_starts_its_clock_while_another_compiles():
    """Numba's lock is played by a barrier, which breaks if a thread leaves early."""
    compiler = threading.Barrier(3, timeout=30)
    kernels = Kernels(lambda call: compiler.wait())
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(kernels.prepare, [10**6] * 3))
    assert not compiler.broken


def test_the_bayesian_model_can_be_chosen():
    result = minimize(displacement, 8, variant="B-ADR-AIC-0.0", max_evaluations=2000, rng=0)
    assert result.fun == 0
    assert sorted(family[0] for family in result.factorization) == list(range(8))
