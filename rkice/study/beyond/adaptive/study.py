"""Population searches with each fixed rescaling probability, and with the adaptive one."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rkice.study.data.published import FIG1_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import checked, naming, search, tasks


def plan(config: Config) -> Iterator[Cell]:
    section = config["adaptive"]
    with naming("adaptive", "."):
        listed = tasks(section, config["length_limits"], FIG1_PROBLEM)
        cells = [checked(search(config, *task)) for task in listed]
    limit = min(config["max_generations"], (config | section)["max_generations"])
    for seed in range(config["seed"], config["seed"] + section["searches"]):
        yield from (replace(cell, seed=seed, max_generations=limit) for cell in cells)


STUDY = Study(
    Path(__file__).parent,
    "Beyond the paper",
    plan,
    target="beyond",
    derived=(*forms("beyond_adaptive", "csv", "md"),),
    pictures=("beyond_adaptive",),
    shown={"beyond_adaptive.png": "Adaptive against fixed rescaling"},
)
