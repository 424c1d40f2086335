import re
import shutil
import signal
import subprocess
from collections import Counter
from functools import partial

import pytest

from rkice.study.data.datasets import load_manifest
from tests.paths import FIGURES, ROOT
from tests.workflow.conftest import command, environment, planned, snakemake


def test_a_fresh_clone_computes_though_figures_are_committed(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    output = snakemake(tmp_path, "-n")
    jobs = Counter(re.findall(r"rule (\w+):\n", output))
    cells = len(load_manifest(FIGURES / "data/runs.csv").jobs)
    assert (jobs["cell"], jobs["publish_replication"]) == (cells, 1)
    assert not jobs["contest"] + jobs["figure"]
    collected = re.search(r"rule collect:\n +input: (.*)", output)[1]
    assert len(re.findall(r"/cells/\S+\.json", collected)) == cells


def test_a_typed_config_works_stays_out_of_figures_and_trusts_no_earlier_runs(tmp_path):
    shutil.copytree(FIGURES / "data", tmp_path / "results/2026-12-24/figures/data")
    typed = tmp_path / "typed.yaml"
    typed.write_bytes(b"\xef\xbb\xbfname: 2026-12-24\r\nvariants: [p-sw-aic-0]\r\n")
    config = ("--configfile", str(typed), "--config", "lengths=[15,25]", "max_population=1e5")
    output = snakemake(tmp_path, "-n", "results/2026-12-24/figures/fig2.md", *config)
    assert "results/2026-12-24/cells/decomposable/5/P-SW-AIC-0.0.csv" in output
    assert not re.search(r"\sfigures/", output)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--config max_population=100.000", "max_population: 100.000 is ambiguous"),
        ("--config variants=[P-SW-AIC-0.5] lengths=[40,50]", "stops P-SW-AIC-0.5 at 30"),
    ],
)
def test_a_bad_config_gets_one_line(tmp_path, words, message):
    output = snakemake(tmp_path, *words.split(), fails=True)
    assert message in output.splitlines()[-1]
    assert "Traceback" not in output


def test_without_its_package_the_workflow_asks_for_a_clone(tmp_path):
    shutil.copytree(ROOT / "workflow", tmp_path / "workflow")
    assert "clone it" in snakemake(tmp_path, checkout=tmp_path, fails=True).splitlines()[-1]


def test_without_numpy_the_workflow_says_how_to_set_up(tmp_path):
    """As where Snakemake alone is installed. A None in `sys.modules` makes the import fail."""
    hide = partial(exec, "import sys; sys.modules['numpy'] = None")
    output = snakemake(tmp_path, "-n", "--sdm", "conda", fails=True, before=hide)
    assert re.search(r"numpy.*\./run snakemake", output.splitlines()[-1])
    assert "Traceback" not in output


def test_a_wrong_import_in_a_study_is_not_blamed_on_the_setup(checkout):
    (checkout / "rkice/study/mine").mkdir()
    (checkout / "rkice/study/mine/study.py").write_text("from rkice.study.planning import serch")
    output = snakemake(checkout, "-n", checkout=checkout, fails=True)
    assert "mine/study.py" in output
    assert "./run" not in output


def test_any_cell_can_be_asked_for_and_on_a_cluster_a_long_one_gets_all_its_cpus(tmp_path):
    """A job there runs Snakemake again, in this mode."""
    cell = "results/paper/cells/decomposable/12/PDT-SW-BIC-0.2.csv"
    others = (
        "results/paper/cells/overlapping/3/P-SW-AIC-0.1.csv",
        "results/paper/sensitivity/unlimited/3/N-S-BIC-0.1.csv",
    )
    assert planned(tmp_path, cell, *others) == {"compile": 2, "cell": 3}
    tracked = tmp_path / "results/paper/inputs/code/cell.json"
    tracked.write_text("of the core that the run began with")
    output = snakemake(tmp_path, cell, "-n", "-p", "--mode", "remote", SLURM_CPUS_PER_TASK="2")
    assert "--threads 2 " in output
    assert tracked.read_text() == "of the core that the run began with"


def test_the_page_of_rules_names_files_that_its_rules_make(tmp_path):
    shutil.copytree(FIGURES / "data", tmp_path / "figures/data")
    page = (ROOT / "docs/rules.md").read_text()
    files = dict(re.findall(r"^\| `(\w+)` \|.*\| `(\S+)` \|$", page, re.MULTILINE))
    assert "draw_fig1" in files
    jobs = planned(tmp_path, *(f"results/paper/{file}" for file in files.values()))
    assert files.keys() <= jobs.keys()


MODULE = """
module rk:
    snakefile: {snakefile!r}
    prefix: "ice"
    config: {{"runs": 2, "variants": ["P-SW-AIC-0.1"], "lengths": [], "blocks": [2], "searches": 1}}

use rule * from rk as rk_*

onstart:
    rk.drop_default_rate_limit()

rule mine:
    input: rules.rk_publish_default_reading.output
    output: "mine.txt"
    shell: "cat {{input}} > {{output}}"
"""


def test_it_works_as_a_module_with_prefixes(tmp_path):
    (tmp_path / "Snakefile").write_text(MODULE.format(snakefile=str(ROOT / "workflow/Snakefile")))
    snakemake(tmp_path, "mine", checkout=tmp_path)
    assert (tmp_path / "mine.txt").read_text().startswith("default_reading.csv: ")
    assert (tmp_path / "ice/results/custom/figures/default_reading/cells.csv").exists()
    assert {file.name for file in tmp_path.glob("[!.]*")} == {"Snakefile", "ice", "mine.txt"}
    assert "Nothing to be done" in snakemake(tmp_path, "mine", checkout=tmp_path)


def test_the_scheduler_drops_its_default_rate_limit(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "rule nothing:\n    shell: 'true'\n"
        "onsuccess: print('limit:', workflow.scheduler.job_rate_limiter)\n"
    )
    assert "limit: None" in snakemake(tmp_path, "nothing", checkout=tmp_path)


@pytest.mark.parametrize(
    ("sent", "notice"), [(signal.SIGINT, "Stopped. "), (signal.SIGTERM, "Stopping once ")]
)
def test_a_stop_gets_one_line(tmp_path, sent, notice):
    """The job fails after the signal, as one does that Ctrl-C has reached too."""
    (tmp_path / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "rule wait:\n    shell: 'sleep 0.5; echo waiting; sleep 1; exit 1'\n"
    )
    with subprocess.Popen(
        command(tmp_path, "--cores", "1", "wait"),
        cwd=tmp_path,
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "waiting\n" in process.stdout
        process.send_signal(sent)
        output = process.stdout.readlines()
    (line,) = (line for line in output if "% done" not in line)
    assert line.startswith(notice)
    assert process.returncode != 0
