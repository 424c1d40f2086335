"""For each question, some arms: settings of ICE that get the same runs at each population size."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import factorial
from pathlib import Path
from typing import Any

from rkice.core.problems import block_size_of
from rkice.core.runs import hashed_seed
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import checked, naming, search

ARMS: dict[str, dict[str, dict[str, Any]]] = {
    "tables": {
        "PDT-SWT-BIC-0.1": {},
        "PDT-SWT-BIC-0.1, ξ = 0.03": {"xi": 0.03},
        "P-SWT-BIC-0.1": {},
        "P-SWT-BIC-0.0": {},
    },
    "aic": {
        "P-SW-AIC-0.0": {},
        "P-SW-AIC-0.0, at most 5 keys": {"max_factor_size": 5},
        "P-SW-AIC-0.0, true blocks": {"reading": "true-blocks"},
        "P-SW-BIC-0.0": {},
        "P-SWT-AIC-0.0": {},
        "P-SWT-BIC-0.0": {},
    },
    "rescaling": {
        "P-SW-AIC-0.5": {},
        "P-SW-AIC-0.5, true blocks": {"reading": "true-blocks"},
        "P-SW-AIC-0.0, true blocks": {"reading": "true-blocks"},
        "P-SW-AIC-0.1": {},
        "P-SW-BIC-0.1": {},
    },
    "supply": {
        "P-SW-AIC-0.0, blocks of 5": {},
        "P-SW-AIC-0.0, length 50": {"blocks": 10},
        "P-SW-AIC-0.0, blocks of 4": {"block_size": 4},
        "P-SW-AIC-0.0, blocks of 6": {"block_size": 6},
        "P-SW-AIC-0.0, true blocks of 4": {"block_size": 4, "reading": "true-blocks"},
    },
}
"""By a name that starts with the variant, what the arm changes in its cells."""


def cells(config: Config, question: str) -> Iterator[tuple[str, Cell]]:
    """With the name of their arm, and by rising size."""
    own = config["why"].get(question, {})
    problem = FIG2_PROBLEM if question == "tables" else FIG1_PROBLEM
    # The runs of the config's own seed suggested the causes, so they cannot test them.
    seed = hashed_seed(config["seed"], "why")
    for (arm, changes), size in product(ARMS[question].items(), own.get("populations", [])):
        with naming(f"why.{question}"):
            cell = search(config | own, problem, own["blocks"], arm.partition(",")[0])
            cell = replace(cell, seed=seed, converge="none", **changes)
            # With another size of block, n keeps its ratio to the number of a block's orderings.
            n = size * factorial(cell.block_size or 0) // factorial(block_size_of(problem))
            yield arm, checked(replace(cell, min_population=n, max_population=n))


def plan(config: Config) -> list[Cell]:
    return [cell for question in ARMS for _, cell in cells(config, question)]


STUDY = Study(
    Path(__file__).parent,
    "Why it fails",
    plan,
    derived=(*forms("why", "md", "csv"), "why_traces.csv"),
    pictures=("why",),
    shown={"why.png": "Four failures, and tests of their causes"},
    job_path="why/{problem}/{blocks}x{block_size}/{variant}/{reading}-{xi}-{max_factor_size}"
    "/{max_population}",
)
