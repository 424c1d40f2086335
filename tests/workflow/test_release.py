"""The data and configs of earlier releases still work.

The archive of format 1 holds that release's data whole. Those of formats 2 and 3 hold a few whole
jobs of each data set, as they were committed, with the manifests cut down to them. That of format 3
also has the uncut manifest of its runs. Format 5 changed only the rivals, so the archive of
format 4 holds a small study of those, which that release made from old.yaml. That of format 5
holds a small replication and a study of a user's problem, made in the same way.
"""

import re
import shutil
from dataclasses import asdict

import pandas as pd
import pytest
from snakemake.utils import update_config

from rkice.study.analysis.summaries import summarise
from rkice.study.data.datasets import load_manifest
from rkice.study.experiment.measurements import load_measurements
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.pipeline.plan import Plan
from rkice.study.pipeline.publishing import stored
from rkice.study.pipeline.studies import BY_DATA
from rkice.study.replication.study import claim_probes
from rkice.study.report.layout import Layout
from rkice.study.rivals import page, runner
from rkice.study.verification import rerun
from tests.paths import FIGURES, ROOT
from tests.study.rivals.conftest import fingerprint
from tests.workflow.conftest import copy_runs, snakemake

FIRST, SECOND, THIRD = "release_0.1.0", "release_format_2", "release_format_3"
DATA = {FIRST: ("runs", "sensitivity", "adaptive", "comparison")}
DATA[SECOND] = (*DATA[FIRST], "long", "overlap", "hierarchy")
DATA[THIRD] = (*DATA[SECOND], "default_reading")
NUMBERS = ["blocks", "population", "subs", "evaluations", "solved_runs"]


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    for name in DATA:
        shutil.unpack_archive(ROOT / f"tests/workflow/{name}.tar.xz", folder / name, filter="data")
    return folder


@pytest.mark.parametrize("release", DATA)
@pytest.mark.parametrize("beneath", ["today's config", "nothing"])
def test_its_config_plans_the_cells_that_it_stored(releases, release, beneath):
    base = {} if beneath == "nothing" else read_yaml(ROOT / "config/config.yaml")
    config = resolve(base | read_yaml(releases / release / "config/config.yaml"))
    # Like any key that it lacks, it takes `past_the_limits` from the config beneath it.
    cells = set(Plan(config).jobs("runs").values()) - set(claim_probes(config))
    then = pd.read_csv(releases / release / "figures/cells.csv")[["problem", "blocks", "variant"]]
    assert {(cell.problem, cell.blocks, cell.variant) for cell in cells} == set(
        then.itertuples(index=False)
    )


def test_format_1_redraws_to_its_numbers(releases, tmp_path):
    release, figures = releases / FIRST, tmp_path / "results/custom/figures"
    copy_runs(release / "figures", figures)
    output = snakemake(tmp_path, "redraw", "--configfile", str(release / "config/config.yaml"))
    assert "In Fig. 2, " in output
    assert (figures / "fig1.png").exists()
    for name, keys in (("fig2.csv", []), ("cells.csv", ["problem", "variant", "at"])):
        then, now = (
            pd.read_csv(top / name)[keys + NUMBERS] for top in (release / "figures", figures)
        )
        pd.testing.assert_frame_equal(now, then, check_dtype=False)


def test_the_fitted_config_plans_the_released_experiment_exactly(releases):
    config = read_yaml(ROOT / "config/config.yaml")
    update_config(config, read_yaml(ROOT / "config/fitted.yaml"))
    jobs = list(Plan(resolve(config)).jobs("runs").values())
    assert load_manifest(releases / THIRD / "whole_runs.csv").lists(jobs)


@pytest.mark.parametrize("release", DATA)
def test_the_path_of_each_job_of_its_config_is_still_a_target(releases, release):
    then = Plan(resolve(read_yaml(releases / release / "config/config.yaml")))
    now = Plan(resolve(read_yaml(ROOT / "config/config.yaml")))
    paths = [path for data in DATA[release] for path in then.jobs(data)]
    paths = [
        re.sub(r"^sensitivity/\d+", "sensitivity", path) for path in paths
    ]  # as they were then
    assert [now.find(path).runs > 0 for path in paths] == [True] * len(paths)


@pytest.mark.parametrize("release", [SECOND, THIRD])
def test_a_later_format_gives_its_numbers(releases, release):
    figures, keys = releases / release / "figures", ["problem", "blocks", "variant", "at", "search"]
    now = summarise(load_measurements(figures / "data/runs.csv")).set_index(keys)[NUMBERS[1:]]
    then = pd.read_csv(figures / "cells.csv", index_col=keys).loc[now.index, NUMBERS[1:]]
    assert len(now) > len(load_manifest(figures / "data/runs.csv").jobs)
    pd.testing.assert_frame_equal(now, then, check_dtype=False)


@pytest.mark.parametrize(("release", "name"), [(key, name) for key in DATA for name in DATA[key]])
def test_its_rows_open_and_replay(releases, release, name):
    path = releases / release / f"figures/data/{name}.csv"
    if name != "comparison" and (release, name) != (FIRST, "runs"):  # the redraw opens those
        assert len(load_measurements(path)) == len(load_manifest(path).jobs)
    assert set(map(len, rerun(path, 0.2, 2))) == {0}


def test_the_rivals_of_format_4_open_replay_and_are_made_again_by_their_config(tmp_path):
    shutil.unpack_archive(ROOT / "tests/workflow/release_format_4.tar.xz", tmp_path, filter="data")
    path, then = tmp_path / "figures/data/rivals.csv", pd.read_csv(tmp_path / "figures/rivals.csv")
    page.write(
        path, [], {}, Layout(), *(tmp_path / f"now.{end}" for end in ("csv", "md", "tex")), []
    )
    now = pd.read_csv(tmp_path / "now.csv")
    kept = [name for name in then if not name.startswith(("evaluations_", "population_"))]
    pd.testing.assert_frame_equal(now[kept], then[kept], check_dtype=False)
    assert now.evaluations_low.isna().all()  # it has no fresh runs
    assert set(map(len, rerun(path, 0.2, 2))) == {0}

    config = read_yaml(tmp_path / "config/config.yaml")
    update_config(config, read_yaml(tmp_path / "old.yaml"))
    (cell, *_), rows = Plan(resolve(config)).jobs("rivals").values(), tmp_path / "cell.csv"
    runner.run(asdict(cell), fingerprint(cell), [], rows)
    old, new = pd.read_csv(path), pd.read_csv(rows).query("fresh == 0")
    assert new[old.columns].values.tolist() == old[: len(new)].values.tolist()


def test_format_5_redraws_to_its_numbers_and_passes_verify(tmp_path):
    shutil.unpack_archive(ROOT / "tests/workflow/release_format_5.tar.xz", tmp_path, filter="data")
    figures, config = tmp_path / "results/old/figures", ("--configfile", str(tmp_path / "old.yaml"))
    then = {file: pd.read_csv(file) for file in figures.glob("*.csv")}
    assert {file.stem for file in then} == {"fig1_coefficients", "fig2", "rivals"}
    config += ("--config", "style={formats: [svg]}")
    snakemake(tmp_path, "redraw", *config)
    for file, table in then.items():
        pd.testing.assert_frame_equal(pd.read_csv(file)[table.columns], table)
    assert "verify passed" in snakemake(tmp_path, "verify", *config)


def test_verify_is_given_every_data_file_of_the_releases_and_of_today(releases):
    for folder, names in [
        *((releases / key / "figures", DATA[key]) for key in DATA),
        (FIGURES, BY_DATA.keys() - {"best_costs"}),
    ]:
        on_disk = {file.stem for file in folder.glob("data/**/[!.]*.csv")}
        assert {study.data for study in stored(folder)} == on_disk == set(names)
