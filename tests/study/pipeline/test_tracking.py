import os
import re
import subprocess
import sys

import pytest
import yaml

from rkice.study.__main__ import main
from rkice.study.pipeline.tracking import keep, reached
from tests.paths import ROOT


@pytest.mark.parametrize("step", ["experiment.cells", "beyond.comparison.runner", "pipeline.plan"])
def test_a_fingerprint_covers_every_module_that_python_loads_for_a_step(step):
    script = f"import sys, rkice.study.{step}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    ours = {name for name in loaded if (ROOT / f"{name.replace('.', '/')}.py").exists()}
    assert f"rkice.study.{step}" in ours
    assert ours <= set(reached(f"rkice.study.{step}"))


def test_a_kept_file_is_as_old_as_its_last_change(tmp_path):
    file = tmp_path / "new/settings.json"
    keep(file, {"runs": 2})
    os.utime(file, (1, 1))
    keep(file, {"runs": 2})
    assert file.stat().st_mtime == 1
    keep(file, {"runs": 3})
    assert (file.stat().st_mtime > 1, list(file.parent.iterdir())) == (True, [file])


def test_each_rule_shows_its_log_and_environment_and_tracks_the_module_that_it_calls():
    text = "".join(file.read_text() for file in ROOT.glob("workflow/rules/*.smk"))
    rules = [rule for rule in re.split(r"\n *rule\b", text) if "shell:" in rule]
    assert len(rules) > 25
    assert [rule for rule in rules if "log:" not in rule or "conda:" not in rule] == []
    untracked = [
        step
        for rule in rules
        for module, step in re.findall(r"-m rkice\.study (\S+)\.(\w+)", rule)
        if f'fingerprint("{module}"' not in rule
    ]
    # The first tracks the core, the second only copies, and the others always run.
    assert sorted(untracked) == ["compile_kernels", "copy_set", "publish", "verify"]


def test_a_step_fails_if_the_core_is_not_the_one_that_was_planned(tmp_path):
    keep(tmp_path / "code.json", {"core": "0123456789abcdef"})
    step = f"data.atomic.copy_set --sources --targets --code {tmp_path}/code.json"
    with pytest.raises(SystemExit, match="the core was edited while the workflow ran"):
        main(step.split())


def test_the_jobs_conda_file_stands_alone_with_the_pins_of_the_lock():
    *_, pip = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_text())["dependencies"]
    lock = (ROOT / "requirements.lock").read_text().splitlines()
    assert pip == {"pip": [line for line in lock if not line.startswith("#")]}
