"""The combined search: its gaps beside other methods, its successes, and its own costs."""

import math
import random
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

from rkice import minimize
from rkice.core.compiled.arrays import Integers
from rkice.core.runs import hashed_seed, warm_up
from rkice.optimize.annealing.annealer import KERNELS
from rkice.study.beyond.comparison.annealer import anneal
from rkice.study.beyond.comparison.contests import make_task
from rkice.study.beyond.comparison.generated import GENERATORS, Cost

LENGTH = 50
SHOPS = ("ta032", "ta033", "ta034")
RUNS = {400: 6, 5000: 2, 100_000: 1}
"""By budget, on each of three instances."""
FLOW_SHOPS = Path(__file__).parents[1] / "config/flow_shops.csv"
Table = Iterator[dict[str, object]]


def gaps() -> Table:
    """Mean % above the best known cost, or else above the lowest that any run here reached."""
    for kind, instances in _instances():
        costs = {
            (budget, name): [
                [_lowest(search, cost, budget, seed) for seed in range(runs)]
                for cost, _ in instances
            ]
            for budget, runs in RUNS.items()
            for name, search in SEARCHES.items()
            if name != "FAT-RLS" or budget == min(RUNS)
        }
        bests = [
            known or min(min(found[number]) for found in costs.values())
            for number, (_, known) in enumerate(instances)
        ]
        yield {"Problem": kind} | {
            f"{budget}: {name}": f"{100 * (np.mean(np.transpose(found) / bests) - 1):.2f}"
            for (budget, name), found in costs.items()
        }


def _instances() -> Iterator[tuple[str, list[tuple[Cost, int | None]]]]:
    for kind in GENERATORS:
        yield kind, [(_generated(kind, LENGTH, number), None) for number in range(len(SHOPS))]
    shops = (make_task(name, FLOW_SHOPS) for name in SHOPS)
    yield "flow shop", [(shop.cost, shop.best_known) for shop in shops]


def _generated(kind: str, length: int, number: int = 0) -> Cost:
    return GENERATORS[kind](length, np.random.default_rng(hashed_seed("benchmark", kind, number)))


def _combined(cost: Cost, length: int, budget: int, seed: int) -> None:
    minimize(cost, length, max_evaluations=budget, vectorized=True, rng=seed)


def _fat_rls(cost: Cost, length: int, budget: int, seed: int) -> None:
    """Santucci and Baioletti (CEC 2022): insertions over a shrinking distance, by turns."""
    rng = random.Random(seed)
    order = rng.sample(range(length), length)
    current, moved_at = cost(np.array([order]))[0], [-length] * length
    for step in range(1, budget):
        distance = max(1, round(length / 2 / (1 + (step / (budget - step)) ** 1.2)))
        rested = sorted(order, key=moved_at.__getitem__)[: max(length - step, length // 10)]
        place = order.index(item := rng.choice(rested))
        targets = [to for to in (place - distance, place + distance) if 0 <= to < length]
        neighbour, moved_at[item] = order.copy(), step
        neighbour.insert(rng.choice(targets), neighbour.pop(place))
        if (found := cost(np.array([neighbour]))[0]) < current:
            order, current = neighbour, found


SEARCHES = {"combined search": _combined, "annealer": anneal, "FAT-RLS": _fat_rls}


def _lowest(search: Callable[..., None], cost: Cost, budget: int, seed: int) -> float:
    lowest = math.inf

    def watched(orders: Integers) -> Integers:
        nonlocal lowest
        costs = cost(orders)
        lowest = min(lowest, *costs.tolist())
        return costs

    search(watched, LENGTH, budget, seed)
    return lowest


def deceptive() -> Table:
    """Eight blocks of 5, whose items get other labels in each run."""
    task, runs = make_task("decomposable-8", FLOW_SHOPS), 20
    for name, variant in (("combined search", None), ("ICE alone", "P-SWT-AIC-adaptive")):
        solve = partial(
            minimize, variant=variant, max_evaluations=200_000, target=0, vectorized=True
        )
        results = [
            solve(_relabelled(task.cost, task.length, seed), task.length, rng=seed)
            for seed in range(runs)
        ]
        needed = [result.nfev for result in results if result.fun == 0]
        yield {
            "Search": name,
            "Solved within 200000": f"{len(needed)}/{runs}",
            "Median evaluations": f"{median(needed):.0f}" if needed else "",
        }


def _relabelled(cost: Cost, length: int, seed: int) -> Cost:
    labels = np.random.default_rng(hashed_seed("labels", seed)).permutation(length)
    return lambda orders: cost(labels[orders])


def time_limit() -> Table:
    """A search by the clock, beside one that gets the evaluations it made as a budget."""
    _compile()
    for kind in GENERATORS:
        cost, ratios, counts = _generated(kind, 2 * LENGTH), [], []
        for seed in range(3):
            search = partial(minimize, cost, 2 * LENGTH, vectorized=True, rng=seed)
            timed = search(time_limit=1)
            ratios.append(timed.fun / search(max_evaluations=timed.nfev).fun)
            counts.append(timed.nfev)
        yield {
            "Problem": f"{kind}, {2 * LENGTH} items",
            "Evaluations in 1 s": f"{mean(counts):.0f}",
            "Cost, over that with a budget": f"{mean(ratios):.3f}",
        }


def overhead() -> Table:
    """CPU time outside `f`, which gets one permutation a call, and the process's peak memory."""
    _compile()  # the compiler's memory is not the search's
    cases = [("tour", LENGTH, budget) for budget in (400, 5000, 20_000)]
    cases += [(kind, LENGTH, 100_000) for kind in GENERATORS]
    for kind, length, budget in (*cases, ("tour", 500, 1_000_000)):
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh_process:
            measured = fresh_process.submit(_own_costs, kind, length, budget).result()
        yield {"Problem": kind, "Length": length, "Evaluations": budget} | measured


def _own_costs(kind: str, length: int, budget: int) -> dict[str, str]:
    """The search is made twice. The second time, `f` only reads out the costs of the first."""
    _compile()
    cost, costs = _generated(kind, length), list[Any]()

    def noted(orders: Integers) -> Integers:
        costs.extend((found := cost(orders)).tolist())
        return found

    minimize(noted, length, max_evaluations=budget, vectorized=True, rng=0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    started = time.process_time()
    minimize(partial(next, iter(costs)), length, max_evaluations=budget, rng=0)
    return {
        "µs an evaluation": f"{1e6 * (time.process_time() - started) / budget:.1f}",
        "Peak MB": f"{peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f}",
    }


def _compile() -> None:
    warm_up("P")
    KERNELS.prepare(math.inf)
