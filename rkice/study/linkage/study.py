"""One variant at fixed population sizes, with each of the three kinds of linkage."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from rkice.core.problems import Problem
from rkice.study.data.published import FIG1_PROBLEM
from rkice.study.definition import Config, Study
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import checked, naming, search

LINKAGES = {"true-blocks": "the true blocks", "default": "learned", "no-linkage": "none"}


def plan(config: Config) -> Iterator[Cell]:
    section = config["linkage"]
    for length, reading, n in product(section["lengths"], LINKAGES, section["populations"]):
        with naming("linkage"):
            blocks = Problem.of_length(FIG1_PROBLEM, length).blocks
            cell = search(config | section, FIG1_PROBLEM, blocks, section["variant"])
            cell = replace(cell, min_population=n, max_population=n, converge="none")
            yield checked(replace(cell, reading=reading))


STUDY = Study(
    Path(__file__).parent,
    "Why it works",
    plan,
    derived=("linkage.csv",),
    pictures=("linkage",),
    shown={"linkage.png": "Success with no linkage, learned linkage and the true blocks"},
    job_path="linkage/{reading}/{blocks}/{variant}/{max_population}",
)
