"""In a fresh clone, the committed results are at hand without running an optimiser."""

import html
import json
import platform
import re
import shutil
import subprocess
import sys

import pytest

from rkice.study.pipeline.studies import STUDIES
from tests.paths import FIGURES, ROOT
from tests.workflow.conftest import measuring, planned, snakemake


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    return tmp_path


def test_the_report_opens_on_the_outcome_and_names_each_figure(clone):
    output = snakemake(clone, "--report", str(clone / "report.html"))
    assert "metadata" not in output
    text = (clone / "report.html").read_text()
    front = html.unescape(json.loads(re.search(r"workflow_desc = (\".*\")", text)[1]))
    first = re.search(r"^- (?:\*\*.*?\*\*)?(.*)", (FIGURES / "claims.md").read_text(), re.MULTILINE)
    assert first[1] in front
    assert [name for study in STUDIES for name in study.shown.values() if name not in text] == []
    assert "Mean evaluations to convergence" in text


def test_a_lost_file_is_drawn_from_the_stored_runs(clone):
    lost = ["figures/fig2_inference.csv", "figures/fig2.md", "figures/claims.md"]
    for name in lost:
        (clone / name).unlink()
    jobs = planned(clone, *lost, "figures/data/runs.csv")
    assert (measuring(jobs), jobs["figure"], jobs["fig2"]) == ({}, 4, 1)
    snakemake(clone, lost[0])
    assert (clone / lost[0]).read_bytes() == (ROOT / lost[0]).read_bytes()


def test_cleaning_up_spares_the_committed_files(clone):
    built = clone / "results/paper/build/fig1.png"
    built.parent.mkdir(parents=True)
    built.touch()
    snakemake(clone, "default", "beyond", "redraw", "verify", "--delete-all-output")
    assert not built.exists()
    kept = {file.relative_to(clone) for file in (clone / "figures").rglob("*")}
    assert kept == {file.relative_to(ROOT) for file in FIGURES.rglob("*")}


def test_the_notebook_finds_the_stored_runs_from_any_folder(tmp_path):
    cells = json.loads((ROOT / "workflow/notebooks/walkthrough.ipynb").read_text())["cells"]
    first = next(cell["source"] for cell in cells if cell["cell_type"] == "code")
    script = "".join(line for line in first if not line.startswith("%")) + "\nprint(figures)"
    found = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert found == f"{FIGURES}\n"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has AVX-512")
def test_numpy_knows_the_features_that_a_step_switches_off_and_uses_no_avx_512():
    script = (
        "from rkice.study.__main__ import isolate; isolate(); from numpy.lib import introspect;"
        "print(*(kind['current'] for kind in introspect.opt_func_info('^log$')['log'].values()))"
    )
    used = subprocess.check_output([sys.executable, "-Werror", "-c", script], cwd=ROOT, text=True)
    assert used.split()
    assert not re.search("X86_V4|AVX512", used)
