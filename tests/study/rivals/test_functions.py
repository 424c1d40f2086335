"""A user's code loads as Python would load it, and an edit of what it used is noticed."""

import gc
import importlib
import json
import sys

import pytest

from rkice.study.data import datasets
from rkice.study.rivals import runner, sources
from tests.study.rivals.conftest import DRAW, MINE, measure, plan

pytestmark = pytest.mark.usefixtures("folder")
FIXED = MINE | {"population": 3}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("function", "files"),
    [
        ("a/b/c.py", {"a/__init__.py": "", "a/b/__init__.py": "", "a/b/c.py": "from ..u import *"}),
        ("a/c.py", {"a/c.py": "from .u import optimise"}),
        ("a/c.py", {"a/__init__.py": "", "a/c.py": "from u import optimise"}),
        ("a.c", {"a/c.py": "from .u import optimise"}),
        ("a/json.py", {"a/json.py": "from u import optimise"}),
        ("a/my v1.0.py", {"a/my v1.0.py": "import u\nif True:\n    optimise = u.optimise"}),
        ("c.py", {"c.py": "import sys\nsys.path.append('a')\nfrom u import optimise"}),
        ("c.py", {"c.py": "def optimise(*a):\n    __import__('a.u').u.optimise(*a)"}),
        ("a/c.py", {"a/c.py": "import os\nos.chdir('a')\nfrom u import optimise"}),
    ],
)
def test_it_loads_and_an_edit_of_what_it_imported_is_noticed(folder, function, files):
    write(folder, files | {"a/u.py": DRAW})
    measure(folder, FIXED | {"function": f"{function}:optimise"})
    assert folder.cwd() == folder
    assert sources.changes(folder, "0") == {}
    write(folder, {"a/u.py": DRAW + "# an edit", "a/unused.py": ""})
    edits = sources.changes(folder, "0")
    assert list(edits) == ["a/u.py"]
    write(folder, {"inputs/changes/0.json": json.dumps(edits)})
    measure(folder, FIXED | {"function": f"{function}:optimise"})
    assert sources.changes(folder, "0") == edits  # so the cell is not due once more


def test_an_edit_is_noticed_although_it_was_made_and_undone_before(folder):
    def planning(edit):
        write(folder, {"draw.py": DRAW + edit})
        noted = sources.changes(folder, "0")
        write(folder, {"inputs/changes/0.json": json.dumps(noted)})
        return noted

    measure(folder, FIXED)
    planning("# an edit")
    undone = planning("")
    measure(folder, FIXED)
    assert planning("") == undone
    again = planning("# an edit")
    assert again != undone
    write(folder, {"draw.py": DRAW + "# another, while the job waits for a core"})
    measure(folder, FIXED)
    assert planning("# an edit") != again


def test_data_files_and_the_versions_of_packages_are_recorded(folder, monkeypatch):
    write(folder, {"rate.json": "1", "draw.py": f"import iniconfig\n{DRAW}"})
    monkeypatch.delitem(sys.modules, "iniconfig", raising=False)
    monkeypatch.setattr(sources, "packages_distributions", lambda: {"iniconfig": ["iniconfig"]})
    (maker,) = datasets.load_manifest(measure(folder, FIXED | {"files": ["rate.json"]})).made_by
    assert maker["libraries"]["iniconfig"] == sources.version("iniconfig")
    write(folder, {"rate.json": "2"})
    monkeypatch.setattr(sources, "version", lambda package: "99")
    assert list(sources.changes(folder, "0")) == ["rate.json", "iniconfig"]


def test_numbas_cache_serves_an_import_too(folder, monkeypatch):
    helper = "import numba\n@numba.njit(cache=True)\ndef one(): return 1\none()\n"
    write(folder, {"draw.py": helper + DRAW})
    measure(folder, FIXED)
    assert not {"draw", "optimiser_draw"} & sys.modules.keys()
    monkeypatch.syspath_prepend(folder)
    assert importlib.import_module("draw").one.stats.cache_hits
    del sys.modules["draw"]


def test_two_entries_with_modules_of_one_name_are_each_rerun_with_their_own(folder):
    for name, times in (("a", 1), ("b", 2)):
        write(
            folder,
            {f"{name}/c.py": "from u import *", f"{name}/u.py": DRAW.replace("=1", f"={times}")},
        )
    entries = [FIXED | {"name": name, "function": f"{name}/c.py:optimise"} for name in "ab"]
    reruns = runner.rerun_sample(measure(folder, *entries, lengths=[20]))
    assert [(row.evaluations, again.evaluations) for _, row, again in reruns] == [(3, 3), (6, 6)]


def test_garbage_is_collected_during_the_runs(folder):
    write(folder, {"draw.py": f"import gc\nassert gc.get_threshold()[0] < 5000\n{DRAW}"})
    gc.set_threshold(1_000_000)  # as at the start of a job
    assert len(measure(folder, FIXED).read_text().splitlines()) == 4


def test_the_log_shows_the_count_of_a_run_that_has_stalled(folder, monkeypatch, capsys):
    monkeypatch.setattr(runner, "_LOG_SECONDS", 0.01)
    write(folder, {"draw.py": f"{DRAW}    __import__('time').sleep(0.1)"})
    measure(folder, FIXED, lengths=[20])
    assert ": under way, 3 evaluations" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("function", "text", "cause"),
    [
        ("other.py:optimise", "", "no file"),
        ("no_such_package.ga:optimise", "", "no module 'no_such_package'.*pip install"),
        ("draw.py", "", "write the function like"),
        ("draw.py:optimise", "def other():\n    optimise = 1", "no function 'optimise'"),
        ("draw.py:optimise", "print(optimise)", "no function 'optimise'"),
        ("draw.py:optimise", "def optimise(:", "cannot read .*line 1"),
    ],
)
def test_a_missing_function_is_refused_by_the_plan(folder, function, text, cause):
    write(folder, {"draw.py": text})
    with pytest.raises(ValueError, match=f"mine: .*{cause}"):
        plan(MINE | {"function": function})


def test_planning_runs_none_of_the_code(folder):
    write(folder, {"draw.py": f"raise SystemExit\n{DRAW}"})
    assert plan(MINE) != plan(MINE | {"function": "draw:optimise"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def optimise(cost, *_): cost([0] * 5)", "no permutation"),
        ("def optimise(): pass", "TypeError"),
        ("def optimise(cost, *_): yield cost", "never called"),
        ("import no_such_package\noptimise = 1", r"no_such_package.*\./run pip install"),
        ("optimise = 1", "must be a function"),
    ],
)
def test_a_wrong_optimiser_fails_its_job_with_its_name(folder, text, cause):
    write(folder, {"draw.py": text})
    with pytest.raises(ValueError, match=f"^mine .*{cause}"):
        measure(folder, MINE)
