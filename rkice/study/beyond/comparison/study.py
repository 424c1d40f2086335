"""Each algorithm on each task, for a fixed number of evaluations."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from rkice.errors import Refusal
from rkice.study.beyond.comparison.runner import Checkpoint, Contest, make_task, parse_algorithm
from rkice.study.definition import Config, Study, forms
from rkice.study.planning import CHECKOUT, naming


def plan(config: Config) -> Iterator[Contest]:
    section, shops = config["comparison"], CHECKOUT / "config/flow_shops.csv"
    with naming("comparison.algorithms"):
        algorithms = [parse_algorithm(name) for name in section["algorithms"]]
    with naming("comparison.problems"):
        tasks = [make_task(name, shops).name for name in section["problems"]]
    for names in (algorithms, tasks):
        if len(set(names)) < len(names):
            raise Refusal(f"comparison: {max(names, key=names.count)} is listed twice")
    for task, algorithm in product(tasks, algorithms):
        yield Contest(task, algorithm, section["runs"], config["seed"], section["evaluations"])


STUDY = Study(
    Path(__file__).parent,
    "Beyond the paper",
    plan,
    target="beyond",
    job_path="comparison/{task}/{algorithm}",
    row=Checkpoint,
    derived=(*forms("beyond_comparison", "csv", "md"),),
    pictures=("beyond_comparison",),
    shown={"beyond_comparison.png": "ICE against other methods"},
)
