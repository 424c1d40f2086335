"""The docs' examples run, and their links lead somewhere."""

import io
import re
import shlex
import tomllib
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import rkice
from rkice import cli
from rkice.study.pipeline.studies import STUDIES
from tests.paths import FIGURES, ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES += sorted(FIGURES.rglob("*.md"))


def example(page, number=0):
    """The names that one of a page's Python examples leaves."""
    names = {}
    exec(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[number], names)
    return SimpleNamespace(**names)


def test_the_readmes_example_finds_the_optimum_that_smiths_rule_gives():
    ran = example("README.md")
    cost, best = ran.weighted_completion_time, np.argsort(ran.duration / ran.weight)
    assert sorted(ran.result.x) == list(range(len(best)))
    assert ran.result.fun == cost(ran.result.x) == cost(best)


def test_the_librarys_example_ends_where_no_swap_helps():
    ran = example("docs/library.md")
    order = ran.result.x
    assert sorted(order) == list(ran.today)
    assert ran.result.fun == ran.cost(order) < ran.cost(ran.today)
    for pair in map(list, combinations(ran.today, 2)):
        swapped = order.copy()
        swapped[pair] = order[pair[::-1]]
        assert ran.cost(swapped) >= ran.result.fun


def test_the_citation_names_this_version_and_the_paper_that_the_readme_links():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    (paper,) = citation["references"]
    assert citation["version"] == rkice.__version__
    assert f"(https://doi.org/{paper['doi']})" in (ROOT / "README.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ]


@pytest.mark.parametrize("page", ["README.md", "docs/readings.md"])
def test_the_rkice_commands_run(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    commands = re.findall(r"^\./run rkice (.*)", (ROOT / page).read_text(), re.MULTILINE)
    assert commands
    for command in commands:
        assert cli.main(shlex.split(command, comments=True)) == 0
        assert "evaluations" in capsys.readouterr().out


def test_the_audits_example_and_command_give_the_cell_of_fig2(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    page, ran = (ROOT / "docs/audit.md").read_text(), example("docs/audit.md")
    cells = pd.read_csv(FIGURES / "fig2.csv").set_index(["model", "operations", "metric"])
    (cell,) = cells.query("rescaling == 0.1 and blocks == 3").loc[[("P", "SW", "AIC")]].itertuples()
    (command,) = re.findall(r"^\./run rkice (run .*)", page, re.MULTILINE)
    capsys.readouterr()
    assert cli.main(shlex.split(command)) == 0
    again = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert again.seed.tolist() == ran.printed.seed.tolist()
    assert ran.printed.evaluations.mean() == pytest.approx(cell.evaluations, rel=1e-6)
    assert f"{cell.evaluations:.0f}" in page
    assert f"{ran.at_n.evaluations.mean():.0f}" in page


def test_the_audits_second_example_gives_a_slope_of_fig1_and_its_interval(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    ran = example("docs/audit.md", 1)
    fit = pd.read_csv(FIGURES / "fig1_coefficients.csv", index_col="variant").loc["P-SW-AIC-0.1"]
    ends = ran.slope - ran.half, ran.slope + ran.half
    assert ends == pytest.approx((fit.evaluations_low, fit.evaluations_high), rel=1e-5)
    assert f"`{capsys.readouterr().out.strip()}`" in (ROOT / "docs/audit.md").read_text()


def test_every_config_key_is_documented():
    keys = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert [key for key in keys if f"`{key}`" not in PAGES[1].read_text()] == []


def test_every_reported_file_has_a_caption():
    captions = {study.caption(name) for study in STUDIES for name in study.shown}
    assert captions == set((ROOT / "rkice").rglob("*.rst"))


@pytest.mark.parametrize("file", ["environment.yml", "workflow/envs/jobs.yaml"])
def test_conda_needs_no_channel_that_a_mirror_of_conda_forge_lacks(file):
    # conda 26.7 asks the server even for `nodefaults`, and stops if that is missing.
    assert yaml.safe_load((ROOT / file).read_text())["channels"] == ["conda-forge"]


def test_conda_and_run_install_one_lock_that_meets_the_packages_needs():
    *_, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip == {"pip": ["-r requirements.lock", "-e ."]}
    pins = dict(
        re.findall(r"^(\S+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.MULTILINE)
    )
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    for need in map(Requirement, project["dependencies"] + extras["workflow"] + extras["test"]):
        assert pins[need.name] in need.specifier


def test_the_gallery_shows_every_picture_and_each_has_a_pdf():
    shown = re.findall(r"!\[.*?\]\((.*?)\)", (FIGURES / "README.md").read_text())
    pictures = sorted(FIGURES.rglob("*.png"))
    assert sorted(FIGURES / name for name in shown) == pictures
    assert [file for file in pictures if not file.with_suffix(".pdf").exists()] == []
