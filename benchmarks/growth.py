"""Time and memory at 10 times the population and 10 times the length."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from rkice.core.problems import Problem
from rkice.core.runs import Setup, execute, warm_up
from rkice.core.variant import Variant

VARIANTS = ("N-S-BIC-0.1", "P-SW-AIC-0.1", "PDT-SW-BIC-0.1")
SIZES = ((25, 3000), (25, 30_000), (250, 3000), (250, 30_000))
GENERATIONS = 6


def measure() -> Iterator[dict[str, object]]:
    for variant in map(Variant.parse, VARIANTS):
        warm_up(variant.model)  # the compiler's memory is not the run's
        row: dict[str, object] = {"Variant": str(variant)}
        for length, population in SIZES:
            setup = Setup(Problem("decomposable", length // 5), variant, population, 0, GENERATIONS)
            # A spawned process would inherit this one's record of peak memory.
            with ProcessPoolExecutor(1, get_context("forkserver")) as fresh_process:
                row[f"l = {length}, n = {population}"] = fresh_process.submit(_run, setup).result()
        yield row


def _run(setup: Setup) -> str:
    run = execute(setup, 0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{1000 * run.seconds / run.generations:.1f} ms, {megabytes:.0f} MB"
