"""The replication's cells again, under the reading `default` and with fewer searches."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rkice.study.definition import Config, Study
from rkice.study.experiment.sizing import Cell
from rkice.study.replication import study as replication


def plan(config: Config) -> Iterator[Cell]:
    most = config["default_reading"]["searches"]
    for cell in replication.plan(config | {"past_the_limits": []}):
        yield replace(
            cell,
            reading="default",
            searches=1 if cell.brief_repeats else min(cell.searches, most),
            brief_repeats=False,
            published_population=None,
            prediction_runs=0,
        )


STUDY = Study(
    Path(__file__).parent,
    "The literal reading",
    plan,
    derived=("default_reading/cells.csv", "default_reading/population_sizes.csv"),
)
