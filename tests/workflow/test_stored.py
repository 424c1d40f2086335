"""In a fresh clone, the committed results are at hand without running an optimiser."""

import html
import json
import platform
import re
import shutil
import subprocess
import sys
from base64 import b64encode

import pytest

from rkice.study.data.datasets import load_manifest
from rkice.study.pipeline.studies import STUDIES, TARGETS
from rkice.study.report.gallery import outcome
from rkice.study.verification import table_faults
from tests.paths import FIGURES, ROOT
from tests.workflow.conftest import measuring, planned, snakemake

TABLES = (".csv", ".md", ".tex")


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    return tmp_path


def test_the_report_opens_on_the_outcome_and_names_each_figure(clone):
    output = snakemake(clone, "--report", str(clone / "report.html"))
    assert "metadata" not in output
    text = (clone / "report.html").read_text()
    front = html.unescape(json.loads(re.search(r"workflow_desc = (\".*\")", text)[1]))
    assert html.unescape(outcome(FIGURES / "claims.md").partition("\n")[0]) in front
    assert b64encode((FIGURES / "fig1.png").read_bytes()).decode() in "".join(front.split())
    assert [
        name for study in STUDIES for name in study.shown_in(FIGURES).values() if name not in text
    ] == []


def test_the_committed_tables_and_the_notebook_come_from_the_committed_runs(clone):
    lost, edited = "figures/claims.md", "figures/fig2_comparison.md"
    (clone / lost).unlink()
    (clone / edited).write_text("edited")
    assert not measuring(planned(clone, lost, "figures/data/runs.csv"))
    snakemake(clone, lost, f"./{edited}", "results/paper/walkthrough.html")
    for name in (lost, edited):
        assert (clone / name).read_bytes() == (ROOT / name).read_bytes()
    redrawn = [file for file in clone.glob("results/paper/redraw/*.*") if file.suffix in TABLES]
    assert {"cells.csv", "fig2_comparison.csv", "claims.csv"} <= {file.name for file in redrawn}
    assert [fault for file in redrawn for fault in table_faults(FIGURES / file.name, file)] == []
    assert '="data:image/png' in (clone / "results/paper/walkthrough.html").read_text()


def test_each_committed_data_set_is_of_one_core_as_collect_demands():
    makers = {file.stem: load_manifest(file).made_by for file in FIGURES.glob("data/*.csv")}
    cores = {name: {maker["core_fingerprint"] for maker in makers[name]} for name in makers}
    assert "runs" in cores
    assert [name for name in cores if len(cores[name]) != 1] == []


def test_cleaning_up_spares_the_committed_files(clone):
    built = clone / "results/paper/build/fig1.png"
    built.parent.mkdir(parents=True)
    built.touch()
    snakemake(
        clone,
        "default",
        *(TARGETS.keys() - {"replication"}),
        "redraw",
        "verify",
        "fig1",
        "fig2",
        "--delete-all-output",
    )
    assert not built.exists()
    kept = {file.relative_to(clone) for file in (clone / "figures").rglob("*")}
    assert kept == {file.relative_to(ROOT) for file in FIGURES.rglob("*")}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has AVX-512")
def test_numpy_knows_the_features_that_a_step_switches_off_and_uses_no_avx_512():
    script = (
        "from rkice.study.__main__ import isolate; isolate(); from numpy.lib import introspect;"
        "print(*(kind['current'] for kind in introspect.opt_func_info('^log$')['log'].values()))"
    )
    used = subprocess.check_output([sys.executable, "-Werror", "-c", script], cwd=ROOT, text=True)
    assert used.split()
    assert not re.search("X86_V4|AVX512", used)
