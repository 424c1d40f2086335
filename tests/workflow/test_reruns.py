"""A job is due when a needed output is missing, or is not from today's config, code and pins."""

import re
import shutil
import subprocess

import pytest

from tests.paths import ROOT
from tests.workflow.conftest import QUICK, measuring, planned, snakemake


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """The measuring jobs of the quick config."""
    return measuring(planned(tmp_path_factory.mktemp("fresh"), *QUICK))


def forget(folder):
    shutil.rmtree(folder / ".snakemake")


def test_a_second_call_has_nothing_to_do_even_without_its_records_and_caches(done):
    forget(done)
    shutil.rmtree(done / "results/quick/kernels")
    shutil.rmtree(done / "results/quick/build/logs")
    assert not planned(done, *QUICK)


def test_both_snakefiles_give_one_plan(everything, tmp_path):
    plan = planned(tmp_path, "--snakefile", str(ROOT / "workflow/Snakefile"), *QUICK)
    assert (measuring(plan), plan["all"], plan["notebook"]) == (everything, 1, 1)


def test_a_changed_setting_reruns_the_cells_that_use_it(done, everything):
    forget(done)
    jobs = measuring(planned(done, *QUICK, "--config", "runs=4"))
    own_runs = len(list((done / "results/quick/sensitivity").rglob("*.csv")))
    assert jobs == {"cell": everything["cell"] - own_runs}


def test_a_forced_cell_and_a_lost_table_rerun_no_other_cell(done):
    (done / "results/quick/build/sensitivity_scores.csv").unlink()
    cell = "results/quick/cells/overlapping/3/P-SW-AIC-0.1.csv"
    jobs = planned(done, "--forcerun", cell, *QUICK)
    assert measuring(jobs) == {"cell": 1}
    assert (jobs["fig1"], jobs["readings"]) == (1, 1)


def test_a_new_cell_reruns_no_other(done, everything):
    target = "publish_replication"
    jobs = measuring(planned(done, target, *QUICK, "--config", "blocks=[2,3]"))
    made = {file.name for file in (done / "results/quick/cells/overlapping").rglob("*.csv")}
    assert jobs["cell"] == 2 * len(made) < everything["cell"]  # under both readings


def test_a_lost_or_changed_figure_is_made_again_by_the_command_that_a_dry_run_prints(done, quick):
    figures = done / "results/quick/figures"
    (figures / "fig1.png").unlink()
    (figures / "sensitivity.md").write_text("edited")
    output = snakemake(done, "-n", "-p", *QUICK)
    commands = re.findall(r"^Shell command: (python3 .*)", output, re.MULTILINE)
    assert len(commands) == 2
    for command in commands:
        subprocess.run(f"PYTHONPATH='{ROOT}'; export PYTHONPATH; {command}", shell=True, cwd=done)
    for name in ("fig1.png", "sensitivity.md"):
        assert (figures / name).read_bytes() == (quick.figures / name).read_bytes()


@pytest.mark.parametrize(
    ("edited", "old", "new", "rules"),
    [
        ("requirements.lock", "\nnumpy==", "\nnumpy==1", "."),
        ("requirements.lock", "\npymoo==", "\npymoo==1", "contest"),
        ("rkice/study/experiment/cells.py", "\n\n\n", "\nEDITED = 1\n", "cell"),
        ("workflow/rules/measure.smk", "--threads {threads}", "--threads 1", "cell"),
    ],
)
def test_an_edit_reruns_only_what_it_can_change(
    done, checkout, everything, edited, old, new, rules
):
    forget(done)
    (checkout / edited).write_text((checkout / edited).read_text().replace(old, new, 1))
    jobs = planned(done, *QUICK, checkout=checkout)
    due = {rule: count for rule, count in everything.items() if re.search(rules, rule)}
    assert measuring(jobs) == due
    assert jobs["fig1"] == 1


def append(file, text):
    with file.open("a") as source:
        source.write(text)


def test_touch_accepts_an_edit_and_a_dry_run_names_the_next_one(done, checkout):
    arguments, helper = ("publish_replication", *QUICK), checkout / "rkice/study/report/helper.py"
    append(checkout / "rkice/core/compiled/lanes.py", "EDITED = 1\n")
    append(checkout / "rkice/study/report/fig2.py", "from .helper import X\n")
    helper.write_text("X = 1\n")
    jobs = planned(done, *arguments, checkout=checkout)
    made = [*done.glob("*/quick/cells/**/*.csv"), *done.glob("*/quick/default_reading/**/*.csv")]
    assert (jobs["compile"], jobs["cell"]) == (2, len(made))
    snakemake(done, "--touch", *arguments, checkout=checkout)
    helper.write_text("X = 2\n")
    output = snakemake(done, "--dry-run", *arguments, checkout=checkout)
    assert re.findall(r"rule (\w+):\n", output) == ["fig2", "publish_replication"]
    assert "reason: Updated input files: results/quick/inputs/code/report.fig2.json" in output


def test_comments_and_stray_files_rerun_nothing(done, checkout):
    append(checkout / "rkice/core/ice.py", "# edited\n")
    rules = checkout / "workflow/rules/measure.smk"
    rules.write_text(rules.read_text().replace("    shell:\n", "    shell:\n        # edited\n"))
    for stray in ("rkice/core/.#ice.py", "workflow/rules/.#long.smk", "config/.#config.yaml"):
        (checkout / stray).symlink_to("nowhere")
    for stray in ("rkice/core/ice copy.py", "workflow/rules/long copy.smk", "rkice/.DS_Store"):
        (checkout / stray).write_bytes(b"\0\xff")
    assert not planned(done, *QUICK, checkout=checkout)
