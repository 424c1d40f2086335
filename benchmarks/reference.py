"""Whole runs with the kernels' search, and with the tests' slow one in its place."""

from collections.abc import Iterator
from importlib import import_module
from unittest.mock import patch

from rkice.core.problems import Problem
from rkice.core.runs import Setup, execute
from rkice.core.variant import Variant
from rkice.records import differences

CASES = (
    ("decomposable", 5, "P-SW-AIC-0.0", 1500),
    ("decomposable", 5, "PDT-SWT-BIC-0.1", 1500),
    ("decomposable", 5, "N-S-BIC-0.0", 5000),
    ("overlapping", 3, "P-SWT-BIC-0.5", 1200),
)
REPEATS = 10


def measure() -> Iterator[dict[str, object]]:
    slow_search = import_module("tests.reference").learn_like_the_kernels
    for name, blocks, variant, population in CASES:
        setup = Setup(Problem(name, blocks), Variant.parse(variant), population, 0)
        fast = [execute(setup, 0) for _ in range(REPEATS)]
        with patch("rkice.core.ice.learn", slow_search):
            slow = execute(setup, 0)
        seconds = sum(run.seconds for run in fast) / REPEATS
        yield {
            "Problem": f"{name}, l = {setup.problem.length}",
            "Variant": variant,
            "n": population,
            "Kernels (s)": f"{seconds:.3f}",
            "Reference (s)": f"{slow.seconds:.1f}",
            "Factor": f"{slow.seconds / seconds:.0f}",
            "Same row": "no" if differences(fast[0], slow) else "yes",
        }
