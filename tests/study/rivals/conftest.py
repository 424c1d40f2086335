import re
from dataclasses import asdict
from itertools import pairwise

import pytest

from rkice.study.data import datasets
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.rivals import cells, runner
from rkice.study.rivals import entries as entries_module
from rkice.study.rivals.best_costs import runner as best_costs_runner
from rkice.study.rivals.best_costs.runner import BestCost
from rkice.study.rivals.planning import all_cells
from rkice.study.rivals.sources import Sources
from tests.paths import ROOT

GUIDE_TEXT = (ROOT / "docs/testbed.md").read_text()
GUIDE = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", GUIDE_TEXT, re.S))
PAPER = read_yaml(ROOT / "config/config.yaml")
MINE = {"name": "mine", "function": "draw.py:optimise"}
DRAW = """
def optimise(cost, length, population, rng, times=1):
    cost(rng.random((times * population, length)).argsort())
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in (GUIDE | {"draw.py": DRAW}).items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def configured(*entries, top=(), **section):
    section = {"optimisers": list(entries), "lengths": [5], "blocks": []} | section
    return resolve(PAPER | {"runs": 3, **dict(top), "rivals": PAPER["rivals"] | section})


def plan(*entries, **settings):
    return list(all_cells(configured(*entries, **settings)))


def fingerprint(cell):
    return entries_module.fingerprint(cell, Sources())


def measure(folder, *entries, name="all", **settings):
    """What the workflow does, up to the joined rows. The optima must be all known, or none."""
    planned, parts = plan(*entries, **settings), []
    kind = BestCost if planned[0].optimum is None else cells.RivalRun
    for number, (before, cell) in enumerate(pairwise([None, *planned])):
        path = folder / f"{number}.csv"
        if kind is BestCost:
            best_costs_runner.run(asdict(cell), fingerprint(cell), path)
        else:
            follows = before and cells.place(before)[:2] == cells.place(cell)[:2]
            runner.run(asdict(cell), fingerprint(cell), [parts[-1].path] if follows else [], path)
        rows, manifest = datasets.load(path, kind)
        parts.append(datasets.Part(path, list(rows.values()), manifest))
    path, config = folder / f"{name}.csv", configured(*entries, **settings)
    datasets.merge(parts, list(map(asdict, planned)), kind, config, path)
    return path
