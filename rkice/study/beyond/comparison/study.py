"""Each algorithm on each task, for a fixed number of evaluations."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from rkice.errors import Refusal
from rkice.study.beyond.comparison.contests import Checkpoint, Contest, make_task, parse_algorithm
from rkice.study.definition import Config, Study, forms
from rkice.study.planning import naming


def plan(config: Config) -> Iterator[Contest]:
    section = config["comparison"]
    with naming("comparison.algorithms"):
        algorithms = [parse_algorithm(name) for name in section["algorithms"]]
    with naming("comparison.problems"):
        tasks = [make_task(name).name for name in section["problems"]]
    for names in (algorithms, tasks):
        if len(set(names)) < len(names):
            raise Refusal(f"comparison: {max(names, key=names.count)} is listed twice")
    for task, algorithm in product(tasks, algorithms):
        yield Contest(task, algorithm, section["runs"], config["seed"], section["evaluations"])


# The runner loads `minimize` and pymoo, which planning must not.
def _rerun(path: Path, seconds: float) -> Iterator[tuple[int, Checkpoint, Checkpoint]]:
    from rkice.study.beyond.comparison import runner

    return runner.rerun_sample(path, seconds)


def _replay(path: Path, row: Checkpoint) -> Checkpoint:
    from rkice.study.beyond.comparison import runner

    return runner.replay(path, row)


STUDY = Study(
    Path(__file__).parent,
    "Beyond the paper",
    plan,
    target="beyond",
    job_path="comparison/{task}/{algorithm}",
    row=Checkpoint,
    rerun=_rerun,
    replay=_replay,
    derived=(*forms("beyond_comparison", "csv", "md"),),
    pictures=("beyond_comparison",),
    shown={"beyond_comparison.png": "ICE against other methods"},
)
