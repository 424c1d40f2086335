"""Population searches with Bayesian factorizations, and with marginal products."""

from functools import partial
from pathlib import Path

from rkice.study.beyond.listed import listed_cells
from rkice.study.definition import Study, forms

STUDY = Study(
    Path(__file__).parent,
    "Beyond the paper",
    partial(listed_cells, section="overlap"),
    target="beyond",
    derived=(*forms("beyond/overlap", "csv", "md"),),
    pictures=("beyond/overlap",),
    shown={"beyond/overlap.png": "Bayesian factorizations against marginal products"},
)
