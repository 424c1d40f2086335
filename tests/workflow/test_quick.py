import json
import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from rkice.core.compiled.fingerprint import core_fingerprint
from rkice.core.runs import Attempt
from rkice.study.experiment.measurements import load_measurements
from rkice.study.experiment.sizing import measure
from rkice.study.pipeline.studies import OWNERS
from rkice.study.verification import rerun, verify
from tests.workflow.conftest import QUICK, copy_runs, snakemake

pytestmark = pytest.mark.xdist_group("quick")


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*.*")}


def test_every_product_is_made_and_only_under_results(quick):
    expected = {file for file in OWNERS if not re.search(r"\.svg$|best_costs", file)} | {
        "README.md"
    }
    assert {str(name) for name, data in contents(quick.figures).items() if data} == expected
    assert not (quick.folder / "figures").exists()


def test_a_kill_loses_no_finished_cell(quick):
    assert all(file.stat().st_mtime_ns == at for file, at in quick.finished_before_the_kill.items())


def test_results_after_a_kill_are_those_of_plain_serial_runs(quick):
    def timeless(searches):
        sizes = (runs for search in searches for runs in search.tried.values())
        return [replace(run, seconds=0) for runs in sizes for run in runs]

    def serially(setup, numbers, stop_at_optimum):
        return (Attempt(setup, number).advance(stop_at_optimum) for number in numbers)

    for cell, stored in load_measurements(quick.figures / "data/runs.csv").items():
        assert timeless(stored) == timeless(measure(cell, serially))


def test_the_manifest_says_what_made_the_runs(quick):
    manifest = json.loads((quick.figures / "data/runs.json").read_text())
    (maker,) = manifest["made_by"]
    assert (manifest["format_version"], manifest["config"]["runs"]) == (6, 3)
    assert maker["core_fingerprint"] == core_fingerprint()
    assert {"numpy", "numba"} <= maker["libraries"].keys()


def test_the_run_shows_a_few_lines_of_progress_and_then_the_outcome(quick):
    shares = [int(share) for share in re.findall(r"^(\d+)% done: ", quick.output, re.MULTILINE)]
    assert 3 <= len(shares) <= 11
    assert (shares, shares[-1]) == (sorted(shares), 100)
    assert not re.search(r"rule \w+:|Finished jobid|\r", quick.output)
    closing = quick.output.rpartition("100% done")[2]
    assert "These runs test none of the paper's claims." in " ".join(closing.split())
    assert "runs.csv" not in closing  # the committed rows have other settings
    assert "  results/quick/figures/README.md" in closing


def test_redraw_from_data_alone_gives_the_same_bytes_and_verify_names_a_change(quick, tmp_path):
    """This time without the personal settings."""
    figures = tmp_path / "results/quick/figures"
    copy_runs(quick.figures, figures)
    snakemake(tmp_path, "redraw", *QUICK, checkout=quick.checkout)
    redrawn = {name: data for name, data in contents(figures).items() if name.stem != "README"}
    assert redrawn.items() <= contents(quick.figures).items()
    assert {name.suffix for name in redrawn} >= {".md", ".png", ".pdf"}
    assert not (tmp_path / "results/quick/kernels").exists()

    (figures / "fig2.md").write_text((quick.figures / "fig2.md").read_text().replace("P", "Q", 1))
    (figures / "claims.csv").unlink()
    output = snakemake(tmp_path, "verify", *QUICK, checkout=quick.checkout, fails=True)
    assert re.search(r"error: 2 differences\n\S+fig2.md, line .*\n\S+claims.csv is missing", output)
    assert "Error in rule verify" in output
    assert re.search(r"reran [1-9]\d* rows of \S+/runs.csv", output)


def test_verify_says_that_it_passed_and_what_it_checked(quick, capsys):
    files = [quick.figures / name for name in ("fig2.md", "fig2.png")]
    verify(files, files, [quick.figures / "data/hierarchy.csv"], 1)
    line = " ".join(capsys.readouterr().out.split())
    assert re.fullmatch(
        r"verify passed: [1-9] runs of 1 data sets .* 2 tables and pictures .*", line
    )


def test_a_changed_row_of_any_data_set_is_named(quick, tmp_path):
    for stored in (quick.figures / "data").glob("*.csv"):
        shutil.copy(stored.with_suffix(".json"), tmp_path)
        column = "evaluations" if stored.stem == "rivals" else "evaluations_to_optimum"
        table = pd.read_csv(stored).assign(**{column: 1})
        table.to_csv(tmp_path / stored.name, index=False)
        fault = rerun(tmp_path / stored.name, 0, 1)[0][0]
        assert re.search(rf"line \d+: column {column} is 1 but a rerun gives", fault)
