"""The docs' examples run, their links lead somewhere, and their numbers are those of the data."""

import json
import re
import tomllib
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement

import rkice
from rkice.core.runs import AT_LIMIT
from rkice.study.beyond.adaptive.page import AIM
from rkice.study.pipeline.studies import STUDIES
from tests.paths import FIGURES, ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES += sorted(FIGURES.rglob("*.md"))


def example(page):
    """The names that a page's first Python example leaves."""
    names = {}
    exec(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)[0], names)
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
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_gives_the_computed_outcome():
    opening = (FIGURES / "claims.md").read_text().partition("\n## ")[0]
    outcome = re.findall(r"^- .*", opening, re.MULTILINE)
    assert len(outcome) == 7
    assert "\n".join(outcome) in (ROOT / "README.md").read_text()


def test_every_config_key_is_documented():
    keys = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert [key for key in keys if f"`{key}`" not in PAGES[1].read_text()] == []


def test_every_reported_file_has_a_caption():
    captions = {study.caption(name) for study in STUDIES for name in study.shown}
    assert captions == set((ROOT / "rkice").rglob("*.rst"))


def test_the_notebook_is_committed_without_outputs():
    notebook = json.loads((ROOT / "workflow/notebooks/walkthrough.ipynb").read_text())
    assert not any(cell.get("outputs") for cell in notebook["cells"])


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


def read(name):
    return pd.read_csv(FIGURES / name)


def sentences_about_the_replication():
    runs, cells, table = read("data/runs.csv"), read("cells.csv"), read("fig2_comparison.csv")
    normal = table.models == "N"
    for own in (table[~normal & (table.blocks == 3)], table[~normal & (table.blocks == 6)]):
        yield f"{own.agrees.sum()} of the {len(own)} published counts are inside our intervals"
    yield f"the count is inside our interval in {table[normal].agrees.sum()} of them"
    sizes = read("long/fig1_points.csv").set_index(["variant", "length"]).population.round(-2)
    yield (
        f"P-SW-AIC-0.0 needs n ≈ {sizes['P-SW-AIC-0.0', 50]:.0f} at length 50 and "
        f"n ≈ {sizes['P-SW-AIC-0.0', 100]:.0f} at length 100"
    )
    yield f"it needs n ≈ {sizes['P-SWT-AIC-0.0', 100]:.0f} at length 100"
    theirs = table[table.published_subs == table.blocks]
    yield f"only {(theirs.success == 1).sum()} of the {len(theirs)} cells that the paper"
    slopes = read("fig1_coefficients.csv")
    width = (slopes.evaluations_high - slopes.evaluations_low) / 2
    widest = width.groupby(slopes.variant.str.endswith("-0.5")).max()
    yield (
        f"The widest interval of an evaluations slope is ±{widest[False]:.2f} at p ≤ 0.1, "
        f"and ±{widest[True]:.2f} at p = 0.5"
    )
    stopped = runs.stop_reason == AT_LIMIT
    yield (
        f"Of {len(runs)} runs, {stopped.sum()} did, and "
        f"{cells.runs_at_generation_limit.sum()} of them are in a reported cell"
    )


def test_the_config_names_the_reading_that_the_rule_chose():
    named = yaml.safe_load((ROOT / "config/config.yaml").read_text())["reading"]
    chosen = read("sensitivity_scores.csv").query("chosen == 1")
    assert set(chosen[chosen.models == "N"].reading) == {named}
    (shared,) = set(chosen[chosen.models != "N"].reading)
    assert set(shared.split("+")) <= set(named.split("+"))
    assert set(read("data/runs.csv").reading) == set(read("data/long.csv").reading) == {named}


def sentences_about_the_other_studies():
    adaptive = read("beyond_adaptive.csv").query("variant.str.endswith('adaptive')")
    yield f"It is met in {(adaptive.ratio <= AIM).sum()} of the {len(adaptive)} cases"
    final = read("beyond_comparison.csv").query("evaluations == evaluations.max()")
    deceptive = final[final.task.str.match("decomposable|overlapping")]
    ice, rivals = (deceptive[deceptive.algorithm.str.match(names)] for names in ("P", "brkga|ox"))
    yield (
        f"optimum in {ice.runs_at_best_known.sum()} of {ice.runs.sum()} runs, and the three GAs in "
        f"{rivals.runs_at_best_known.sum()} of {rivals.runs.sum()}"
    )
    annealer = deceptive[deceptive.algorithm == "annealer"]
    yield f"The annealer found it in {annealer.runs_at_best_known.sum()} of {annealer.runs.sum()}"
    gaps = final.pivot(index="task", columns="algorithm", values="gap")
    everyday = gaps.drop(deceptive.task.unique())
    wins = everyday.annealer < everyday.filter(regex="^P").min(axis=1)
    yield f"below both variants on {wins.sum()} of the {len(everyday)} everyday"
    yield f"or tied, on {(gaps.default == gaps.min(axis=1)).sum()} of the {len(gaps)} problems"


@pytest.mark.parametrize(
    ("page", "sentences"),
    [
        ("replication.md", sentences_about_the_replication),
        ("beyond.md", sentences_about_the_other_studies),
    ],
)
def test_measured_numbers_are_those_of_the_data(page, sentences):
    text = " ".join((ROOT / "docs" / page).read_text().split())
    assert [sentence for sentence in sentences() if sentence not in text] == []


def test_the_gallery_shows_every_picture_and_starts_with_the_papers():
    shown = re.findall(r"!\[.*?\]\((.*?)\)", (FIGURES / "README.md").read_text())
    assert shown[:2] == ["fig1.png", "fig2.png"]
    assert sorted(shown) == sorted(
        str(file.relative_to(FIGURES)) for file in FIGURES.rglob("*.png")
    )
