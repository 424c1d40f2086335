"""Fig. 1 at further lengths. It holds the shorter cells too, so no two data sets are joined."""

from pathlib import Path

from rkice.study.definition import Config, Study
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import naming
from rkice.study.replication import study as replication


def plan(config: Config) -> list[Cell]:
    long = config["long"]
    cells = replication.cells_of(config, config | {"blocks": []}, config["length_limits"])
    section = config | {"lengths": replication.long_lengths(config), "blocks": []}
    with naming("long", "."):
        limits = config["length_limits"] + long["length_limits"]
        cells += replication.cells_of(config, section, limits)
        taken = {_place(cell) for cell in cells + replication.claim_probes(config)}
        for probe in replication.probes(config, long["past_the_limits"]):
            if _place(probe) not in taken:
                taken.add(_place(probe))
                cells.append(probe)
    return cells


def _place(cell: Cell) -> str:
    return STUDY.job_path.format(**vars(cell))


_TABLES = tuple(f"long/{name}" for name in ("README.md", *replication.TABLES))

STUDY = Study(
    Path(__file__).parent,
    "Longer problems",
    plan,
    job_path=replication.STUDY.job_path,
    derived=_TABLES,
    pictures=("long/fig1", "long/fig1_slopes"),
    shown={
        "long/fig1.png": "Fig. 1 with the longer problems",
        "long/fig1_slopes.png": "The slopes with the longer problems",
    },
    tables=_TABLES,
)
