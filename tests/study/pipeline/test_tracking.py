import os

import pytest
import yaml

from rkice.study.__main__ import main
from rkice.study.pipeline.tracking import keep, measuring
from tests.paths import FIGURES, ROOT


def test_a_kept_file_is_as_old_as_its_last_change(tmp_path):
    file = tmp_path / "new/settings.json"
    keep(file, {"runs": 2})
    os.utime(file, (1, 1))
    keep(file, {"runs": 2})
    assert file.stat().st_mtime == 1
    keep(file, {"runs": 3})
    assert (file.stat().st_mtime > 1, list(file.parent.iterdir())) == (True, [file])


def test_a_fingerprint_of_a_module_that_has_moved_is_refused():
    with pytest.raises(ValueError, match=r"rkice/moved\.py"):
        measuring(["population_sizes.py", "moved.py"], [])


def test_a_step_fails_if_the_core_is_not_the_one_that_was_planned(tmp_path):
    keep(tmp_path / "code.json", {"core": "0123456789abcdef"})
    step = ["experiment.cells.compile_kernels", "--model", "P", "--code", f"{tmp_path}/code.json"]
    with pytest.raises(SystemExit, match="the fast ICE was edited while the workflow ran"):
        main(step)


def test_new_runs_take_away_what_was_drawn_from_the_old_ones(tmp_path):
    old, other = tmp_path / "beyond/overlap.csv", tmp_path / "beyond/hierarchy.csv"
    for file in (old, other):
        keep(file, b"drawn")
    rows = tmp_path / "data/overlap.csv"
    main(
        [
            "pipeline.publishing.fetch",
            "--config",
            "{}",
            "--figures",
            str(FIGURES),
            "--rows",
            str(rows),
        ]
    )
    assert (old.exists(), other.exists()) == (False, True)
    assert rows.read_bytes() == (FIGURES / "data/overlap.csv").read_bytes()


def test_the_jobs_conda_file_stands_alone_with_the_pins_of_the_lock():
    *_, pip = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_text())["dependencies"]
    lock = (ROOT / "requirements.lock").read_text().splitlines()
    assert pip == {"pip": [line for line in lock if not line.startswith("#")]}
