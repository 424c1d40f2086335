"""The combined search of `minimize` where a constraint is a penalty, and where `f` is slow."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean

import numpy as np

from rkice import minimize
from rkice.core.compiled.arrays import Integers
from rkice.core.runs import hashed_seed
from rkice.study.beyond.comparison.generated import tour

LENGTH, INSTANCES = 50, 20
PENALTIES = (10**6, 10**11)
Cost = Callable[[Integers], int]
Table = Iterator[dict[str, object]]


def deadlines(length: int, penalty: int, rng: np.random.Generator) -> Cost:
    """Weighted completion time on one machine, and a penalty for each job that misses its deadline.

    The deadlines are drawn from a hidden order, so that one order at least meets them all.
    """
    duration, weight = rng.integers(1, 50, length), rng.integers(1, 10, length)
    hidden, deadline = rng.permutation(length), np.empty(length, np.int64)
    deadline[hidden] = duration[hidden].cumsum() + rng.integers(400, size=length)

    def cost(order: Integers) -> int:
        ends = duration[order].cumsum()
        return int(weight[order] @ ends + penalty * np.count_nonzero(ends > deadline[order]))

    return cost


def late_acceptance(cost: Cost, length: int, budget: int, seed: int) -> float:
    """Burke and Bykov's hill climber. It only compares costs, so a penalty's size cannot matter.

    A step is taken if it is no worse than the present order, or than the order a fixed number of
    steps back. That number grows with the budget, so that the search has time to converge.
    """
    rng = random.Random(seed)
    order = rng.sample(range(length), length)
    lowest = current = cost(np.array(order))
    history = [current] * max(1, budget // (20 * length))
    for step in range(budget - 1):
        neighbour, slot = _neighbour(order, rng), step % len(history)
        if (found := cost(np.array(neighbour))) <= max(current, history[slot]):
            order, current, lowest = neighbour, found, min(lowest, found)
        history[slot] = min(history[slot], current)
    return lowest


def _neighbour(order: list[int], rng: random.Random) -> list[int]:
    (first, second), moved = rng.sample(range(len(order)), 2), order.copy()
    match rng.choice(("swap", "insert", "reverse")):
        case "swap":
            moved[first], moved[second] = order[second], order[first]
        case "insert":
            moved.insert(second, moved.pop(first))
        case _:
            stretch = slice(min(first, second), max(first, second) + 1)
            moved[stretch] = order[stretch][::-1]
    return moved


def combined(cost: Cost, length: int, budget: int, seed: int) -> float:
    return minimize(cost, length, max_evaluations=budget, rng=seed).fun


def penalties() -> Table:
    """Means of the deadlines missed, and of the cost without its penalties."""
    for budget in (2000, 30_000):
        for penalty in PENALTIES:
            row: dict[str, object] = {"Evaluations": budget, "Penalty": f"{penalty:.0e}"}
            for name, search in (("combined", combined), ("late acceptance", late_acceptance)):
                ends = [
                    search(deadlines(LENGTH, penalty, _rng(number)), LENGTH, budget, number)
                    for number in range(INSTANCES)
                ]
                row[f"{name}: missed"] = f"{fmean(end // penalty for end in ends):.2f}"
                row[f"{name}: cost"] = f"{fmean(end % penalty for end in ends):.0f}"
            yield row


def workers() -> Table:
    """2000 evaluations of a tour: the time if `f` waits 10 ms, and the mean cost over instances."""
    tours = [tour(LENGTH, _rng(number)) for number in range(INSTANCES)]
    for count in (1, 8, 32):
        search = partial(minimize, length=LENGTH, max_evaluations=2000, workers=count)
        costs = [search(partial(_slow, 0, cost), rng=seed).fun for seed, cost in enumerate(tours)]
        started = time.monotonic()
        search(partial(_slow, 0.01, tours[0]), rng=0)
        seconds = time.monotonic() - started
        yield {"Workers": count, "Seconds": f"{seconds:.1f}", "Mean cost": f"{fmean(costs):.0f}"}


def _slow(seconds: float, cost: Callable[[Integers], Integers], order: Integers) -> int:
    time.sleep(seconds)
    return int(cost(order[None])[0])


def _rng(number: int) -> np.random.Generator:
    return np.random.default_rng(hashed_seed("constraints", number))
