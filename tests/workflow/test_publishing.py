"""The figures folder gets no wrong results, and loses no right ones.

A copy without git has a toy experiment in its own config, which therefore writes figures/.
The study `default_reading` stands for all, since it draws nothing.
"""

import resource
import shutil
from functools import partial

import pytest
import yaml

from rkice import __version__
from rkice.study.pipeline.publishing import redraw
from tests.paths import FIGURES
from tests.workflow.conftest import copy_checkout, measuring, planned, snakemake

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


def is_shipped(folder, *names):
    return all((folder / name).read_bytes() == (FIGURES / name).read_bytes() for name in names)


def restore_figures(folder):
    shutil.copytree(
        folder / f".shipped/{__version__}/figures", folder / "figures", dirs_exist_ok=True
    )


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = copy_checkout(tmp_path_factory.mktemp("toy"))
    shutil.copytree(FIGURES, folder / "figures")
    configure(folder, **TOY)
    run(folder, TARGET)
    assert not is_shipped(folder / "figures", RUNS)
    return folder


@pytest.fixture
def toy(first_run, tmp_path):
    return shutil.copytree(first_run, tmp_path / "toy")


def test_a_second_run_is_compared_with_the_shipped_runs_which_can_be_had_back(toy):
    output = run(toy, "--force", TARGET)
    assert " fresh rows are among the " in output
    assert f"cp -R .shipped/{__version__}/figures .\n" in output
    restore_figures(toy)
    assert is_shipped(toy / "figures", RUNS, TABLE)


def test_touch_cannot_publish_toy_runs_as_the_experiment(toy):
    restore_figures(toy)
    configure(toy, runs=30)
    run(toy, "--touch", TARGET)
    assert "that the config plans, so nothing was published" in run(toy, TARGET, fails=True)
    assert is_shipped(toy / "figures", RUNS, TABLE)


def test_a_file_by_its_path_is_the_one_that_its_target_gives(toy):
    by_target = (toy / "figures" / TABLE).read_bytes()
    restore_figures(toy)
    run(toy, f"./figures/{TABLE}")
    assert (toy / "figures" / TABLE).read_bytes() == by_target
    assert not is_shipped(toy / "figures", RUNS)


def test_runs_of_two_cores_are_not_joined_and_the_old_cells_are_named(toy):
    cell = toy / "results/paper/default_reading/2002/decomposable/2/P-SW-AIC-0.1.json"
    made_by = yaml.safe_load(cell.read_text())["made_by"][0]
    cell.write_text(cell.read_text().replace(made_by["core_fingerprint"], "another"))
    configure(toy, lengths=[10, 15])
    (line,) = {line for line in run(toy, TARGET, fails=True).splitlines() if "another core" in line}
    assert line.endswith(": results/paper/default_reading/2002/decomposable/2/P-SW-AIC-0.1.csv")
    assert not (toy / "results/paper/build" / TABLE).exists()


def test_redraw_and_verify_take_the_studies_that_the_folder_holds(toy):
    shutil.rmtree(toy / "figures")
    assert "holds no stored runs" in run(toy, "verify", fails=True).splitlines()[-1]
    run(toy, TARGET)
    table = (toy / "figures" / TABLE).read_bytes()
    (toy / "figures" / TABLE).unlink()
    run(toy, "redraw")
    assert (toy / "figures" / TABLE).read_bytes() == table
    assert "verify passed" in run(toy, "verify")
    (toy / "figures" / RUNS).unlink()
    assert f"figures/{RUNS} is missing" in run(toy, "redraw", fails=True).splitlines()[-1]


def test_a_full_disk_loses_no_committed_file_and_the_error_names_it(tmp_path):
    fill = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2**20, 2**20))
    shutil.copytree(FIGURES, tmp_path / "figures")
    assert not measuring(planned(tmp_path, "--force", "./figures/data/runs.csv"))
    output = snakemake(tmp_path, "--force", "figures/data/runs.csv", fails=True, before=fill)
    assert "File too large: 'results/paper/redraw/data/runs.csv'" in output
    assert is_shipped(tmp_path / "figures", "data/runs.csv")


def test_a_table_of_other_runs_than_the_stored_ones_is_not_published(first_run, tmp_path):
    figures = shutil.copytree(FIGURES, tmp_path / "figures")
    stage = first_run / "results/paper/build"
    with pytest.raises(ValueError, match="has other runs than"):
        redraw([stage / TABLE], stage, figures)
    assert is_shipped(figures, TABLE)
