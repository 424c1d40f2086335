"""Optimisers as people write them: with pools, callbacks, signals and global generators."""

import contextlib
import ctypes
import multiprocessing
import pickle
import queue
import random
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.pool import ThreadPool
from types import SimpleNamespace

import numpy as np
import pytest

from rkice.testbed import ending, watch
from tests.testbed.test_counting import draws, random_search, run

FORK = multiprocessing.get_context("fork")
KEPT = {}


def in_a_thread_pool(cost, length, population, rng):
    with ThreadPool(1) as pool:
        while True:
            pool.map(cost, draws(rng, population, length))


def submitted_all_at_once(cost, length, population, rng):
    with ThreadPoolExecutor(1) as pool:
        for order in draws(rng, 2000, length):
            pool.submit(cost, order)


def in_an_executor_and_catching_exception(cost, length, population, rng):
    with ThreadPoolExecutor(1) as pool:
        while True:
            with contextlib.suppress(Exception):
                list(pool.map(cost, draws(rng, population, length)))


def with_a_worker_of_its_own(cost, length, population, rng):
    orders, costs = queue.Queue(), queue.Queue()

    def work():
        while (order := orders.get()) is not None:
            costs.put(cost(order))

    threading.Thread(target=work, daemon=True).start()
    while not cost.done:
        orders.put(draws(rng, 1, length)[0])
        assert costs.get() >= 0
    orders.put(None)


def from_a_loop_in_c(cost, length, population, rng):
    """The C library's sort calls back several thousand times."""

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
    def compare(one, other):
        return int(cost(draws(rng, 1, length)[0]))

    ctypes.CDLL(None).qsort((ctypes.c_int * 800)(), 800, ctypes.sizeof(ctypes.c_int), compare)


def with_a_signal_handler(cost, length, population, rng):
    signal.signal(signal.SIGINT, lambda *_: None)
    random_search(cost, length, population, rng)


@pytest.mark.filterwarnings("error")  # pytest warns of an exception that a thread or C lets out
@pytest.mark.parametrize("blocks", [1, 4], ids=["to the optimum", "to the budget"])
@pytest.mark.parametrize(
    "optimiser",
    [
        *(in_a_thread_pool, submitted_all_at_once, in_an_executor_and_catching_exception),
        *(with_a_worker_of_its_own, from_a_loop_in_c, with_a_signal_handler),
    ],
)
def test_it_returns_with_the_count_of_a_simple_loop(optimiser, blocks):
    limits, on_interrupt = {"blocks": blocks, "max_evaluations": 600}, signal.getsignal(2)
    found = run(optimiser, **limits)
    assert found == run(random_search, **limits)
    assert found.solved == (blocks == 1)
    assert signal.getsignal(2) is on_interrupt


def test_one_that_asks_whether_it_is_done_gets_no_exception_unless_it_lingers(monkeypatch):
    last = []

    def polite(cost, length, population, rng):
        while not cost.done:
            latest = cost(rng.permutation(length))
        last.append(latest)

    def lingering(cost, length, population, rng):
        while not cost.done:
            random_search(cost, length, population, rng)

    assert run(polite).solved
    assert last == [0]
    monkeypatch.setattr(watch, "TICK_SECONDS", 0.01)
    monkeypatch.setattr(ending, "POLITE_SECONDS", 0.01)
    assert run(lingering) == run(random_search)


def bare_except(cost, length, population, rng):
    while True:
        try:  # noqa: SIM105
            cost(rng.permutation(length))
        except:  # noqa: E722
            pass


def suppressing_in_a_helper(cost, length, population, rng):
    def safely(order):
        with contextlib.suppress(BaseException):
            return cost(order)

    while True:
        safely(rng.permutation(length))


def joining_a_queue(cost, length, population, rng):
    orders = queue.Queue()

    def work():
        while True:
            cost(orders.get())
            orders.task_done()

    threading.Thread(target=work, daemon=True).start()
    while True:
        orders.put(rng.permutation(length))
        orders.join()


@pytest.mark.parametrize("optimiser", [bare_except, suppressing_in_a_helper, joining_a_queue])
def test_one_that_outlasts_its_run_for_ever_is_left_with_an_error(optimiser, monkeypatch):
    monkeypatch.setattr(watch, "TICK_SECONDS", 0.01)
    monkeypatch.setattr(ending, "OVERDUE_SECONDS", 0.02)
    trace = sys.gettrace()
    with pytest.raises(ValueError, match=f"'{optimiser.__name__}'.*after the run had ended"):
        run(optimiser)
    assert (sys.gettrace(), sys.exception()) == (trace, None)


def test_one_that_evaluates_nothing_for_a_while_is_named(monkeypatch):
    monkeypatch.setattr(watch, "TICK_SECONDS", 0.01)
    monkeypatch.setattr(watch, "IDLE_SECONDS", 0.02)
    printed = queue.Queue()
    monkeypatch.setattr(sys, "stderr", SimpleNamespace(write=printed.put, flush=lambda: None))

    def stuck(cost, length, population, rng):
        cost(draws(rng, 3, length))
        while "after 3 evaluations" not in (line := printed.get(timeout=60)):
            pass
        assert line.startswith("Warning: optimiser 'stuck'")

    assert run(stuck, blocks=4).evaluations == 3


def by_the_global(order):
    with contextlib.suppress(Exception):
        return KEPT["cost"](order)


def forked(cost, length, population, rng):
    KEPT["cost"] = cost
    with ProcessPoolExecutor(1, FORK) as pool:
        list(pool.map(by_the_global, draws(rng, 3, length)))
    random_search(cost, length, population, rng)


def wrapped_for_a_pool(cost, length, population, rng):
    with FORK.Pool(1) as pool:
        pool.map(lambda keys: cost(keys.argsort()), rng.random((3, length)))


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("optimiser", [forked, wrapped_for_a_pool, lambda c, *_: pickle.dumps(c)])
def test_another_process_is_refused(optimiser):
    with pytest.raises(ValueError, match="cost stays in one process"):
        run(optimiser)


@pytest.mark.parametrize("module", [random, np.random])
def test_a_global_generator_follows_the_seed_and_is_put_back(module):
    def mine(cost, length, population, rng):
        while True:
            cost(np.argsort([module.random() for _ in range(length)]))

    module.seed(1)
    expected = module.random()
    module.seed(1)
    first, other = run(mine), run(mine, rng=1)
    assert module.random() == expected
    assert run(mine) == first != other


def lets_ctrl_c_pass(cost, length, population, rng):
    signal.raise_signal(signal.SIGINT)


def catches_ctrl_c(cost, length, population, rng):
    cost(rng.permutation(length))
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def handles_ctrl_c_and_goes_on(cost, length, population, rng):
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.raise_signal(signal.SIGINT)
    while True:
        cost(range(length))


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize(
    "optimiser", [lets_ctrl_c_pass, catches_ctrl_c, handles_ctrl_c_and_goes_on]
)
def test_ctrl_c_reaches_the_caller(optimiser):
    with pytest.raises(KeyboardInterrupt):
        run(optimiser, blocks=4)
    assert signal.set_wakeup_fd(-1) == -1


def test_a_run_can_be_made_in_a_thread():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(run, random_search).result() == run(random_search)
