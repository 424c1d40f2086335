"""The testbed's cells whose optimum is unknown. Each is judged by its best cost in the budget."""

from pathlib import Path

from rkice.study.definition import Config, Study, forms
from rkice.study.rivals.best_costs import runner
from rkice.study.rivals.cells import RivalCell
from rkice.study.rivals.planning import all_cells


def plan(config: Config) -> list[RivalCell]:
    return [cell for cell in all_cells(config) if cell.optimum is None]


STUDY = Study(
    Path(__file__).parent,
    "Rivals",
    plan,
    target="rivals",
    job_path="best_costs/{optimiser}/{problem}/{blocks}",
    row=runner.BestCost,
    rerun=runner.rerun_sample,
    replay=runner.replay,
    check=runner.require_repeatable,
    derived=(*forms("best_costs", "csv", "md", "tex"),),
    pictures=("best_costs",),
    shown={"best_costs.png": "The best costs within a budget"},
)
