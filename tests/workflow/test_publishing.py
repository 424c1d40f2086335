"""The figures folder gets no wrong results, and loses no right ones.

A copy of the checkout has a toy experiment in its own config, which therefore writes figures/.
The study `default_reading` stands for all, since it draws nothing.
"""

import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import pytest
import yaml

from rkice.study.data.datasets import load_manifest
from rkice.study.pipeline.publishing import redraw
from rkice.study.pipeline.studies import BY_DATA
from tests.paths import FIGURES
from tests.workflow.conftest import commit, copy_checkout, copy_runs, measuring, planned, snakemake

TARGET, RUNS, TABLE = (
    "publish_default_reading",
    "data/default_reading.csv",
    "default_reading/cells.csv",
)
pytestmark = pytest.mark.xdist_group("toy")
TOY = {"runs": 2, "variants": ["P-SW-AIC-0.1"], "lengths": [10], "blocks": []}


def run(folder, *arguments, **options):
    return snakemake(folder, *arguments, checkout=folder, **options)


def configure(folder, **settings):
    config = folder / "config/config.yaml"
    config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | settings))


def is_committed(folder, *names):
    return all((folder / name).read_bytes() == (FIGURES / name).read_bytes() for name in names)


def restore_figures(folder):
    subprocess.run(["git", "restore", "figures"], cwd=folder, check=True)


def copy_study(figures):
    for name in (*BY_DATA["default_reading"].files(), "README.md"):
        (figures / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(FIGURES / name, figures / name)
    return figures


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = copy_checkout(tmp_path_factory.mktemp("toy"))
    commit(folder, copy_study(folder / "figures").name)
    configure(folder, **TOY)
    run(folder, TARGET)
    assert not is_committed(folder / "figures", RUNS)
    return folder


@pytest.fixture
def toy(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "toy")


KILLED_WHILE_WRITING = """
import os, pathlib, signal, sys
from rkice.files import write_set
os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
write_set({pathlib.Path(sys.argv[1]): b"half"})
"""


def test_a_run_after_a_kill_leaves_no_litter_and_is_compared_with_the_committed_runs(toy):
    """All that git ignores is lost too, but for the results."""
    for name in (f"figures/{RUNS}", f"results/paper/build/{TABLE}"):
        killed = subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, toy / name])
        assert killed.returncode == -signal.SIGKILL
    assert len(list(toy.rglob("*.partial"))) == 2
    for hidden in set(toy.glob(".*")) - {toy / ".git"}:
        shutil.rmtree(hidden)

    output = run(toy, "--force", TARGET)
    assert list(toy.rglob("*.partial")) == []
    committed = len((FIGURES / RUNS).read_text().splitlines()) - 1
    assert f" fresh rows are among the {committed} committed rows" in output
    assert "git restore" in output


def test_touch_cannot_publish_toy_runs_as_the_experiment(toy):
    restore_figures(toy)
    configure(toy, runs=30)
    run(toy, "--touch", TARGET)
    output = run(toy, TARGET, fails=True)
    assert "was made with runs = 2, where the config has 30" in output
    assert is_committed(toy / "figures", RUNS, TABLE)
    for file in re.search(r"run again: (.*)", output)[1].split():
        (toy / file).unlink()
    run(toy, TARGET)
    assert load_manifest(toy / "figures" / RUNS).config["runs"] == 30


def test_a_file_by_its_path_is_the_one_that_its_target_gives_whatever_its_date(toy):
    table = toy / "figures" / TABLE
    by_target = table.read_bytes()
    restore_figures(toy)
    run(toy, f"./figures/{TABLE}")
    assert table.read_bytes() == by_target
    assert not is_committed(toy / "figures", RUNS)
    assert not planned(toy, f"figures/{TABLE}", checkout=toy)

    table.write_text("from an archive that is dated in the future")
    os.utime(table, (time.time() + 8 * 3600,) * 2)
    run(toy, f"figures/{TABLE}")
    assert table.read_bytes() == by_target


def test_runs_of_two_cores_are_not_joined_and_the_old_cells_are_named(toy):
    cell = toy / "results/paper/default_reading/2002/decomposable/2/P-SW-AIC-0.1.json"
    made_by = yaml.safe_load(cell.read_text())["made_by"][0]
    cell.write_text(cell.read_text().replace(made_by["core_fingerprint"], "another"))
    configure(toy, lengths=[10, 15])
    (line,) = {
        line for line in run(toy, TARGET, fails=True).splitlines() if "another version" in line
    }
    assert line.endswith(": results/paper/default_reading/2002/decomposable/2/P-SW-AIC-0.1.csv")
    assert not (toy / "results/paper/build" / TABLE).exists()


def test_redraw_and_verify_take_the_studies_that_the_folder_holds(toy):
    table = (toy / "figures" / TABLE).read_bytes()
    (toy / "figures" / TABLE).unlink()
    run(toy, "redraw")
    assert (toy / "figures" / TABLE).read_bytes() == table
    assert "verify passed" in run(toy, "verify")
    (toy / "figures" / RUNS).unlink()
    assert f"figures/{RUNS} is missing" in run(toy, "redraw", fails=True).splitlines()[-1]
    shutil.rmtree(toy / "figures")
    assert "holds no stored runs" in run(toy, "verify", fails=True).splitlines()[-1]


def test_a_full_disk_loses_no_committed_file_and_the_error_names_it(tmp_path):
    fill = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2**20, 2**20))
    copy_runs(FIGURES, tmp_path / "figures")
    assert not measuring(planned(tmp_path, "--force", "./figures/data/runs.csv"))
    output = snakemake(tmp_path, "--force", "figures/data/runs.csv", fails=True, before=fill)
    assert "File too large: 'results/paper/redraw/data/runs.csv'" in output
    assert is_committed(tmp_path / "figures", "data/runs.csv")


def test_a_table_of_other_runs_than_the_stored_ones_is_not_published(first_run, tmp_path):
    figures = copy_study(tmp_path / "figures")
    stage = first_run / "results/paper/build"
    with pytest.raises(ValueError, match="from other runs than"):
        redraw([stage / TABLE], stage, figures)
    assert is_committed(figures, TABLE)
