"""Population searches on the hierarchical problem."""

from functools import partial
from pathlib import Path

from rkice.study.beyond.listed import listed_cells
from rkice.study.definition import Study, forms

STUDY = Study(
    Path(__file__).parent,
    "Beyond the paper",
    partial(listed_cells, section="hierarchy", problem="hierarchical"),
    target="beyond",
    derived=(*forms("beyond/hierarchy", "csv", "md"), "beyond/hierarchy_verdicts.csv"),
    pictures=("beyond/hierarchy",),
    shown={"beyond/hierarchy.png": "Default tables on a hierarchical problem"},
)
