import re
from dataclasses import asdict
from itertools import pairwise

import pytest

from rkice.study.data import datasets
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.rivals import cells, runner, study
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
    own = {"optimisers": list(entries), "lengths": [5], "blocks": []} | section
    return resolve(PAPER | {"runs": 3, **dict(top), "rivals": PAPER["rivals"] | own})


def plan(*entries, **settings):
    return list(study.plan(configured(*entries, **settings)))


def measure(folder, *entries, name="all", **settings):
    """What the workflow does, up to the joined rows."""
    planned = plan(*entries, **settings)
    parts = [folder / f"{number}.csv" for number in range(len(planned))]
    for number, (before, cell) in enumerate(pairwise([None, *planned])):
        follows = before and cells.place(before)[:2] == cells.place(cell)[:2]
        runner.run(asdict(cell), [parts[number - 1]] if follows else [], parts[number])
    path, config = folder / f"{name}.csv", configured(*entries, **settings)
    datasets.merge(parts, list(map(asdict, planned)), cells.RivalRun, config, path)
    return path
