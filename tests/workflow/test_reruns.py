"""A job is due when a needed output is missing, or is not from today's config, code and pins."""

import ast
import re
import shutil
import subprocess

import pytest

from tests.paths import ROOT
from tests.test_layout import imports
from tests.workflow.conftest import QUICK, measuring, planned, snakemake

pytestmark = pytest.mark.xdist_group("quick")


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """The measuring jobs of the quick config, by the Snakefile that the top one includes."""
    inner = ("--snakefile", str(ROOT / "workflow/Snakefile"))
    return measuring(planned(tmp_path_factory.mktemp("fresh"), *inner, *QUICK))


def forget(folder):
    shutil.rmtree(folder / ".snakemake")


def test_comments_captions_stray_files_and_lost_records_and_caches_rerun_no_cell(done, checkout):
    forget(done)
    shutil.rmtree(done / "results/quick/kernels")
    shutil.rmtree(done / "results/quick/build/logs")
    for stray in ("rkice/core/.#ice.py", "workflow/rules/.#long.smk", "config/.#config.yaml"):
        (checkout / stray).symlink_to("nowhere")
    for stray in ("rkice/core/ice copy.py", "workflow/rules/long copy.smk", "rkice/.DS_Store"):
        (checkout / stray).write_bytes(b"\0\xff")
    assert not planned(done, *QUICK, checkout=checkout)
    append(checkout / "rkice/core/ice.py", "# edited\n")
    for name in ("page.py", "study.py", "gaps.py"):
        for file in checkout.glob(f"rkice/study/**/{name}"):
            append(file, "CAPTION = 'reworded'\n")
    jobs = planned(done, *QUICK, checkout=checkout)
    assert (measuring(jobs), jobs["draw_fig1"]) == ({}, 1)


def test_a_changed_setting_reruns_the_cells_that_use_it_and_no_others(done):
    forget(done)
    changes = ("--config", "blocks=[2,3]", "searches=1")
    made = list((done / "results/quick/cells").rglob("*.csv"))
    changed = [file for file in made if "decomposable" in file.parts and "5" not in file.parts]
    new = [file for file in made if "overlapping" in file.parts]
    jobs = planned(done, "publish_replication", *QUICK, *changes)
    assert measuring(jobs) == {"cell": len(changed) + len(new)}


def test_a_lost_or_changed_figure_is_made_again_by_the_command_that_a_dry_run_prints(done, quick):
    figures = done / "results/quick/figures"
    (figures / "fig1.png").unlink()
    (figures / "sensitivity.md").write_text("edited")
    output = snakemake(done, "-n", "-p", *QUICK, checkout=quick.checkout)
    commands = re.findall(r"^Shell command: (python3 .*)", output, re.MULTILINE)
    assert len(commands) == 2
    for command in commands:
        subprocess.run(f"PYTHONPATH='{ROOT}'; export PYTHONPATH; {command}", shell=True, cwd=done)
    for name in ("fig1.png", "sensitivity.md"):
        assert (figures / name).read_bytes() == (quick.figures / name).read_bytes()


@pytest.mark.parametrize(
    ("patterns", "rules"),
    [
        (["study/experiment/cells.py"], {"cell"}),
        (["testbed*.py", "testbed/__init__.py", "**/flow_shop.py"], {"rival_cell", "contest"}),
    ],
)
def test_an_edit_reruns_only_what_it_can_change(done, checkout, everything, patterns, rules):
    forget(done)
    for file in (file for pattern in patterns for file in checkout.glob(f"rkice/{pattern}")):
        append(file, "EDITED = 1\n")
    jobs = planned(done, *QUICK, checkout=checkout)
    assert (measuring(jobs), jobs["draw_fig1"]) == ({rule: everything[rule] for rule in rules}, 1)


def test_another_pin_of_numpy_reruns_everything(done, checkout, everything):
    forget(done)
    lock = checkout / "requirements.lock"
    lock.write_text(lock.read_text().replace("\nnumpy==", "\nnumpy==1"))
    jobs = planned(done, *QUICK, checkout=checkout)
    assert (measuring(jobs), jobs["draw_fig1"]) == (everything, 1)


def test_a_contest_heeds_exactly_the_modules_of_its_folder_that_it_runs():
    rule = (ROOT / "workflow/rules/comparison.smk").read_text()
    heeded = set(ast.literal_eval(re.search(r"name=(\[.*\])", rule)[1]))
    imported = {"runner"}
    for name in heeded:
        modules = imports(ROOT / f"rkice/study/beyond/comparison/{name}.py")
        imported |= set(re.findall(r"\.comparison\.(\w+)", " ".join(modules)))
    assert heeded == imported


def append(file, text):
    with file.open("a") as source:
        source.write(text)
