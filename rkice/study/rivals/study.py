"""The testbed's cells whose optimum is known. Each is judged by its evaluations per success."""

from pathlib import Path

from rkice.study.definition import Config, Study, forms
from rkice.study.rivals import runner
from rkice.study.rivals.cells import RivalCell, RivalRun
from rkice.study.rivals.planning import all_cells


def plan(config: Config) -> list[RivalCell]:
    return [cell for cell in all_cells(config) if cell.optimum is not None]


STUDY = Study(
    Path(__file__).parent,
    "Rivals",
    plan,
    job_path="rivals/{optimiser}/{problem}/{blocks}",
    row=RivalRun,
    rerun=runner.rerun_sample,
    replay=runner.replay,
    check=runner.require_repeatable,
    derived=(*forms("rivals", "csv", "md", "tex"),),
    pictures=("rivals",),
    shown={"rivals.png": "ICE beside its rivals"},
)
