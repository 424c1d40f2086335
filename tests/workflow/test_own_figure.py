"""The configs of docs/figures.md, and what else is drawn or reused from the committed runs."""

import json
import re
import shlex
import shutil

import pandas as pd
import pytest
import yaml

from rkice import cli
from rkice.study.data import datasets
from rkice.study.pipeline import committed
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.pipeline.plan import Plan, folders
from tests.paths import FIGURES, ROOT
from tests.typesetting import faults_of
from tests.workflow.conftest import measuring, planned, snakemake

GUIDE = (ROOT / "docs/figures.md").read_text()
CONFIGS = dict(re.findall(r"```yaml\n# (\S+)\.yaml\n(.*?)```", GUIDE, re.DOTALL))
PAPER = read_yaml(ROOT / "config/config.yaml")


def command(folder, name, **changes):
    """The guide's, with its config saved in the folder."""
    file = folder / f"{name}.yaml"
    file.write_text(yaml.safe_dump(yaml.safe_load(CONFIGS[name]) | changes))
    (words,) = re.findall(rf"^\./run snakemake --cores 2 (.*) {name}\.yaml$", GUIDE, re.MULTILINE)
    return [*shlex.split(words), str(file)]


def test_a_selection_has_the_committed_points_and_follows_its_config(tmp_path):
    output = snakemake(tmp_path, *command(tmp_path, "selection", style={"formats": ["pdf"]}))
    assert "28 of 28 cells were reused" in output
    assert not (tmp_path / "results/selection/kernels").exists()
    figures, keys = tmp_path / "results/selection/figures", ["variant", "length"]
    points = pd.read_csv(figures / "fig1_points.csv", index_col=keys).evaluations
    assert len(points) == 20
    assert points.equals(
        pd.read_csv(FIGURES / "fig1_points.csv", index_col=keys).evaluations[points.index]
    )
    assert (
        "it needs cells of N-S-BIC-0.0 that these runs lack" in (figures / "claims.md").read_text()
    )

    _, *fewer = command(
        tmp_path, "selection", variants=["P-SW-AIC-0.1"], style={"formats": ["svg"]}
    )
    assert "results/selection/figures/fig2.tex" in snakemake(tmp_path, "fig2", *fewer)
    assert len(pd.read_csv(figures / "fig2.csv")) == 2
    assert [file.name for file in figures.glob("fig[12].[ps]*")] == ["fig2.svg"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            {"runs": 10},
            "cells/decomposable/2/N-S-BIC-0.1 is stored with runs = 30, where the config has 10",
        ),
        ({"lengths": [10, 45]}, "cells/decomposable/9/N-S-BIC-0.1 is not among the committed runs"),
    ],
)
def test_a_cell_that_is_not_stored_gets_one_line(tmp_path, change, cause):
    last = snakemake(tmp_path, *command(tmp_path, "selection", **change), fails=True).splitlines()[
        -1
    ]
    assert last.startswith(cause)
    assert "reuse: true" in last


def test_the_guides_extension_plans_only_its_own_cells(tmp_path):
    assert measuring(planned(tmp_path, *command(tmp_path, "extension"))) == {
        "compile": 1,
        "cell": 10,
    }
    assert planned(tmp_path, *command(tmp_path, "extension", reuse=False))["cell"] == 200


def test_an_extension_joins_fresh_cells_with_those_of_both_data_sets(tmp_path):
    """The guide's, cut down to what runs in a few seconds."""
    limits = [{"variants": ["P-S-*"], "max_length": 15}]
    small = {"variants": ["P-SW-BIC-0.0"], "lengths": [10, 15, 75], "blocks": []}
    small["style"] = {"formats": ["svg"]}
    words = command(tmp_path, "extension", **small, length_limits=limits)
    output = snakemake(tmp_path, *words)
    assert "3 of 5 cells were reused" in output
    figures = tmp_path / "results/extension/figures"
    manifest = json.loads((figures / "data/runs.json").read_text())
    sources = [origin["reused_from"] for origin in manifest["origins"]]
    assert sources == ["figures/data/runs.csv"] * 2 + ["figures/data/long.csv", None, None]
    assert manifest["reused_cells"] == 3
    assert "several machines" in output
    assert "several machines" in (figures / "fig1_coefficients.md").read_text()
    assert "verify passed" in snakemake(tmp_path, "verify", *words)
    for line in (2, manifest["rows"] + 1):
        assert cli.main(["replay", str(figures / "data/runs.csv"), "--line", str(line)]) == 0

    runs = (figures / "data/runs.csv").read_bytes()
    selection = command(tmp_path, "extension", **small, extra_variants=[])
    assert "which are not the config's" in " ".join(snakemake(tmp_path, "fig2", *selection).split())
    assert (figures / "data/runs.csv").read_bytes() == runs


def test_no_run_is_reused_under_other_settings_or_by_another_core(monkeypatch):
    def to_run(**changes):
        committed._is_of_this_code.cache_clear()
        return len(Plan(resolve(PAPER | {"reuse": "true"} | changes)).to_run("runs"))

    everything = len(datasets.load_manifest(FIGURES / "data/runs.csv").jobs)
    assert to_run() == 0
    for change in ({"seed": 1}, {"tau": 0.4}, {"reading": "late-stop"}, {"max_population": 90000}):
        assert to_run(**change) == everything
    with monkeypatch.context() as patch:
        patch.setattr(datasets, "core_fingerprint", lambda: "edited")
        assert to_run() == everything
    assert to_run() == 0


def test_a_columns_figure_and_table_fit_the_guides_article(tmp_path):
    snakemake(tmp_path, *command(tmp_path, "column"))
    figures = tmp_path / "results/column/figures"
    assert not list(figures.glob("*.png"))
    for name in ("fig1", "fig2", "fig2_beside", "fig2_comparison"):
        assert b"/MediaBox [ 0 0 237.6 " in (figures / f"{name}.pdf").read_bytes()
    if shutil.which("pdflatex"):
        assert faults_of(tmp_path, re.search(r"```latex\n(.*?)```", GUIDE, re.DOTALL)[1]) == []


def test_another_style_shares_the_papers_runs_but_not_its_figures():
    styled = resolve(PAPER | {"style": {"width": 5}})
    assert folders(styled, resolve(PAPER)) == ("results/paper", "results/paper/figures")
    assert Plan(styled).jobs("runs") == Plan(resolve(PAPER)).jobs("runs")


@pytest.mark.parametrize(
    ("style", "cause"),
    [
        ({"width": 3.3, "font_size": 14}, "width of 4.3 or more, or a font_size of 10 or less"),
        ({"width": 0}, "style.width: 0.0 is not allowed: use a number from 2.5 up to 20"),
        ({"width": "3.3in"}, "style.width: '3.3in' is not a number"),
        ({"formats": ["eps"]}, "one of png, pdf, svg"),
        ({"notes": "maybe"}, "use true or false"),
    ],
)
def test_a_style_that_cannot_be_drawn_is_refused(style, cause):
    with pytest.raises(ValueError, match=cause):
        resolve(PAPER | {"style": style})


def test_one_cell_ends_by_saying_that_its_rows_are_the_stored_ones(tmp_path):
    cell = "results/paper/cells/decomposable/2/P-SW-AIC-0.1.csv"
    said = " ".join(snakemake(tmp_path, cell).split())
    assert re.search(rf"{cell}: all \d+ rows equal those in \S*figures/data/runs.csv", said)
