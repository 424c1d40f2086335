"""For each question, some arms: settings of ICE that get the same runs at each population size."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import factorial
from pathlib import Path

from rkice.core.problems import block_size_of
from rkice.core.runs import hashed_seed
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import checked, naming, search
from rkice.study.why.arms import ARMS


def cells(config: Config, question: str) -> Iterator[tuple[str, Cell]]:
    """With the name of their arm, and by rising size."""
    section = config["why"].get(question, {})
    problem = FIG2_PROBLEM if question == "tables" else FIG1_PROBLEM
    # The runs of the config's own seed suggested the causes, so they cannot test them.
    seed = hashed_seed(config["seed"], "why")
    for (arm, changes), size in product(ARMS[question].items(), section.get("populations", [])):
        with naming(f"why.{question}"):
            cell = search(config | section, problem, section["blocks"], arm.partition(",")[0])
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
