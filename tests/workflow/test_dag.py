import re
import shutil
from collections import Counter

import pytest

from rkice.study.data.datasets import load_manifest
from tests.paths import FIGURES, ROOT
from tests.workflow.conftest import planned, snakemake


def test_a_fresh_clone_computes_though_figures_are_committed(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    output = snakemake(tmp_path, "-n")
    jobs = Counter(re.findall(r"rule (\w+):\n", output))
    cells = len(load_manifest(FIGURES / "data/runs.csv").jobs)
    assert (jobs["cell"], jobs["publish_replication"]) == (cells, 1)
    assert not jobs["contest"] + jobs["figure"]
    drawn = re.findall(r">(\w+)</text>", (ROOT / "docs/rules.svg").read_text())
    assert set(drawn) >= jobs.keys() - {"default"}
    collected = re.search(r"rule collect:\n +input: (.*)", output)[1]
    assert len(re.findall(r"/cells/\S+\.json", collected)) == cells


def test_a_typed_config_works_stays_out_of_figures_and_trusts_no_earlier_runs(tmp_path):
    shutil.copytree(FIGURES / "data", tmp_path / "results/custom/figures/data")
    typed = tmp_path / "typed.yaml"
    typed.write_bytes(b"\xef\xbb\xbfmax_population: 1e5\r\nvariants: [p-sw-aic-0]\r\n")
    config = ("--configfile", str(typed), "--config", "lengths=[15,25]")
    output = snakemake(tmp_path, "-n", "results/custom/figures/fig2.md", *config)
    assert "results/custom/cells/decomposable/5/P-SW-AIC-0.0.csv" in output
    assert not re.search(r"\sfigures/", output)


@pytest.mark.parametrize(
    ("target", "text", "message"),
    [
        ("all", "runs: 3\nruns: 4", "line 2: runs is set twice"),
        ("long", "long: {lengths: [77]}", "Invalid config: long.lengths: the decomposable problem"),
    ],
)
def test_a_bad_config_gets_one_line(tmp_path, target, text, message):
    (tmp_path / "typed.yaml").write_text(text)
    output = snakemake(tmp_path, target, "--configfile", str(tmp_path / "typed.yaml"), fails=True)
    assert message in output.splitlines()[-1]
    assert "Traceback" not in output


def test_the_verdicts_read_fresh_runs_of_a_target_and_stored_ones_of_another(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    output = snakemake(tmp_path, "-n", "default_reading")
    inputs = re.search(r"rule robustness:\n +input: (.*)", output)[1]
    assert "/redraw/long/cells.csv, results/paper/build/default_reading/cells.csv" in inputs


def test_any_cell_can_be_asked_for_and_on_a_cluster_a_long_one_gets_all_its_cpus(tmp_path):
    """A job there runs Snakemake again, in this mode."""
    cell = "results/paper/cells/decomposable/12/PDT-SW-BIC-0.2.csv"
    output = snakemake(tmp_path, cell, "-n", "-p", "--mode", "remote", SLURM_CPUS_PER_TASK="2")
    assert re.findall(r"rule (\w+):\n", output) == ["compile", "cell"]
    assert "--threads 2 " in output


def test_several_cells_can_be_asked_for_at_once_in_a_fresh_folder(tmp_path):
    """Snakemake lists a folder for the first target, before the others' inputs are written."""
    cells = [f"results/paper/cells/overlapping/3/P-SW-AIC-{rate}.csv" for rate in (0.1, 0.5)]
    assert planned(tmp_path, *cells) == {"compile": 1, "cell": 2}


MODULE = """
module rk:
    snakefile: {snakefile!r}
    prefix: "ice"
    config: {{"runs": 2, "variants": ["P-SW-AIC-0.1"], "lengths": [], "blocks": [2], "searches": 1}}

use rule * from rk as rk_*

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


@pytest.mark.parametrize("limit", [[], ["--max-jobs-per-timespan", "5/1s"]])
def test_the_scheduler_keeps_only_a_rate_limit_that_the_user_sets(tmp_path, limit):
    (tmp_path / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "rule nothing:\n    shell: 'true'\n"
        "onsuccess: print('limited:', workflow.scheduler.job_rate_limiter is not None)\n"
    )
    assert f"limited: {bool(limit)}" in snakemake(tmp_path, "nothing", *limit, checkout=tmp_path)


def test_the_docs_show_every_rule(tmp_path):
    listed = snakemake(tmp_path, "--list-rules")
    rules = dict(re.findall(r"^(\w+)(?: \((.*)\))?$", listed, re.MULTILINE))
    assert len(rules) > 20
    assert [name for name, docstring in rules.items() if not docstring] == []
    text = (ROOT / "docs/rules.md").read_text()
    assert [name for name in rules if f"`{name}`" not in text] == []
