"""A user's code loads as Python would load it, and an edit of what it used is noticed."""

import gc
import importlib
import shutil
import sys

import pandas as pd
import pytest

from rkice.errors import Refusal
from rkice.study.rivals import entries, runner
from tests.study.rivals.conftest import DRAW, MINE, fingerprint, measure, plan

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
    (cell,) = plan(FIXED | {"function": f"{function}:optimise"})
    before = fingerprint(cell)
    write(folder, {"notes.txt": "", "results/made.py": "", "env/pyvenv.cfg": "", "env/a.py": ""})
    assert fingerprint(cell) == before
    write(folder, {"a/u.py": DRAW + "# an edit"})
    assert fingerprint(cell) != before


def test_code_outside_the_working_directory_is_watched_wherever_the_project_lies(
    folder, monkeypatch
):
    write(
        folder, {"one/run/a.txt": "", "one/code/opt.py": "from u import *", "one/code/u.py": DRAW}
    )
    shutil.copytree(folder / "one", folder / "copy")

    def seen_from(project):
        monkeypatch.chdir(folder / project / "run")
        return fingerprint(*plan(FIXED | {"function": "../code/opt.py:optimise"}))

    assert seen_from("copy") == seen_from("one")
    write(folder, {"copy/code/u.py": DRAW + "# an edit"})
    assert seen_from("copy") != seen_from("one")


def test_a_link_is_followed_to_its_file_and_that_files_neighbours(folder, monkeypatch):
    write(folder, {"a/opt.py": DRAW, "b/opt.py": DRAW, "b/u.py": "", "run/a.txt": ""})
    monkeypatch.chdir(folder / "run")
    (folder / "run/loop").symlink_to(folder / "run")
    found = []
    for target in "ab":
        (folder / "run/draw.py").unlink(missing_ok=True)
        (folder / "run/draw.py").symlink_to(folder / target / "opt.py")
        found.append(fingerprint(*plan(FIXED)))
    assert found[0] != found[1]


def test_data_files_and_the_code_of_rkice_are_watched(folder, monkeypatch):
    write(folder, {"rate.json": "1", ".rkice/optimize/api.py": ""})
    monkeypatch.setattr(entries, "PACKAGE", folder / ".rkice")
    (cell,), found = plan(FIXED | {"files": ["rate.json"]}), set()
    for edit in ({}, {"rate.json": "2"}, {".rkice/optimize/api.py": "1"}, {".rkice/my_ga.py": ""}):
        write(folder, edit)
        found.add(str(fingerprint(cell)))
    assert len(found) == 4


def test_an_edit_while_a_cell_runs_is_refused(folder):
    write(folder, {"draw.py": DRAW + "    open('helper.py', 'a').write('# an edit')"})
    with pytest.raises(Refusal, match="mine: its code was edited while the workflow ran"):
        measure(folder, FIXED)
    assert not (folder / "0.csv").exists()


def test_an_optimiser_never_gets_the_helper_of_its_problem(folder):
    problem = "import common\ndef make(length, rng): return lambda order: 1"
    write(folder, {"a/opt.py": f"import common\n{DRAW}", "b/shop.py": problem})
    write(folder, {"a/common.py": "", "b/common.py": ""})
    problems = [{"name": "shop", "function": "b/shop.py:make", "lengths": [4]}]
    with pytest.raises(Refusal, match=r"a/common\.py and .*b/common\.py"):
        measure(folder, FIXED | {"function": "a/opt.py:optimise"}, lengths=[], problems=problems)


def test_each_run_gets_the_options_as_they_were_written(folder):
    popping = DRAW.replace("times=1", "sizes").replace("times * population", "sizes.pop()")
    write(folder, {"draw.py": popping})
    path = measure(folder, FIXED | {"options": {"sizes": [1, 2]}}, lengths=[20])
    assert pd.read_csv(path).evaluations.tolist() == [2, 2, 2]
    runner.require_repeatable(path)


def test_runs_that_do_not_repeat_from_their_seeds_are_refused_by_name(folder):
    unseeded = (
        "import numpy as np\ndef optimise(cost, length, *_):\n    rng = np.random.default_rng()\n"
    )
    write(
        folder,
        {"draw.py": unseeded + "    cost(rng.random((rng.integers(1, 10**4), length)).argsort())"},
    )
    path = measure(folder, FIXED, lengths=[20, 25])
    with pytest.raises(Refusal, match="mine on decomposable does not repeat"):
        runner.require_repeatable(path)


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
    both = [FIXED | {"name": name, "function": f"{name}/c.py:optimise"} for name in "ab"]
    reruns = runner.rerun_sample(measure(folder, *both, lengths=[20]))
    assert [(row.evaluations, again.evaluations) for _, row, again in reruns] == [(3, 3), (6, 6)]


def test_garbage_is_collected_during_the_runs(folder):
    write(folder, {"draw.py": f"import gc\nassert gc.get_threshold()[0] < 5000\n{DRAW}"})
    gc.set_threshold(1_000_000)  # as at the start of a job
    assert len(measure(folder, FIXED).read_text().splitlines()) == 4


def test_the_log_shows_the_count_of_a_run_that_has_stalled(folder, monkeypatch, capsys):
    monkeypatch.setattr(entries, "_LOG_SECONDS", 0.01)
    monkeypatch.setattr("rkice.testbed.watch.TICK_SECONDS", 0.01)
    write(folder, {"draw.py": f"{DRAW}    __import__('time').sleep(0.1)"})
    measure(folder, FIXED, lengths=[20])
    assert ": under way, 3 evaluations" in capsys.readouterr().err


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
