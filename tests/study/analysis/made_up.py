"""Made-up tables of cells, with known answers."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rkice.core.constants import PAPER
from rkice.core.problems import block_size_of
from rkice.core.runs import Run
from rkice.study.data.published import PAPER_FAMILIES, PAPER_RATES

VARIANTS = [f"{family}-{rate}" for family in (*PAPER_FAMILIES, "P-SWT-AIC") for rate in PAPER_RATES]
LENGTHS = (10, 15, 20, 25, 30, 35, 40, 50)


def cell(problem, blocks, length, variant, cost, solved_runs, search=0):
    return {
        "problem": problem,
        "blocks": blocks,
        "length": length,
        "variant": variant,
        "reading": "default",
        "base_seed": 0,
        "search": search,
        "at": "minimal",
        "subs": blocks,
        "runs": 30,
        "solved_runs": solved_runs,
        "further_runs": 0,
        "further_solved": 0,
        "runs_at_generation_limit": 0,
        "solved": int(solved_runs == 30),
        **dict.fromkeys(("population", "evaluations", "evaluations_to_optimum", "seconds"), cost),
        "population_10_runs": cost,
        "solved_10_runs": int(solved_runs == 30),
        "probe": 0,
        "machine": "made up",
        **vars(PAPER),
        "block_size": block_size_of(problem),
        "max_generations": 1000,
        "min_population": 100,
        "max_population": 100000,
        "in_fig1": int(problem != "overlapping"),
        "in_fig2": int(problem == "overlapping"),
    }


def power_laws(cost, variants=VARIANTS, noise=0.03, searches=3, lengths=LENGTHS):
    """Where there are several searches, their noise has a spread but cancels in the mean."""
    spread = noise * np.linspace(-1, 1, searches) * (searches > 1)
    return pd.DataFrame(
        cell("decomposable", n // 5, n, name, cost(name, n) * np.exp(error), 30)
        for name in variants
        for n in lengths
        for error in spread
    )


def successes(solved_runs, population=lambda variant: 1000):
    """Four searches in each of a few cells."""
    sizes = [("overlapping", 3, 10), ("overlapping", 6, 19)]
    sizes += [("decomposable", blocks, 5 * blocks) for blocks in (4, 5)]
    return pd.DataFrame(
        cell(*size, name, population(name), solved_runs, search)
        for size in sizes
        for name in VARIANTS
        for search in range(4)
    )


def runs(generations, failing=()):
    """At n = 1000."""
    template = Run("overlapping", 3, "P-SW-AIC-0.1", 1000, 0, 0, 1, 3, 0, 1, 1, "", 1, 0, 0, "")
    return [
        replace(
            template,
            generations=count,
            evaluations=1000 + 700 * count,
            solved=int(n not in failing),
            subs=3 - (n in failing),
        )
        for n, count in enumerate(generations)
    ]


def assert_covers(hits, level=0.95, at_least=False):
    """Within three standard errors of the simulation."""
    error = 3 * np.sqrt(level * (1 - level) / len(hits))
    assert level - error < np.mean(hits) < (np.inf if at_least else level + error)
