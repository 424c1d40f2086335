"""The docs' examples run, their links lead somewhere, and their numbers are those of the data."""

import json
import re
import tomllib
from itertools import chain, combinations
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
from rkice.study.pipeline.summary import outcome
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


README_CLAIMS = {
    "Permutation models scale better": ["2"],
    "AIC costs less than BIC; transfer helps": ["4", "5"],
    "Rescaling worsens scaling, but little at p = 0.1": ["6", "7"],
    "6 overlapping blocks need rescaling": ["10b"],
    "With it, frequency tables solve them": ["11a"],
    "Evaluations grow polynomially": ["1"],
    "Frequency tables with AIC scale best": ["3", "12"],
    "Population size and time grow polynomially": ["13a", "13b"],
    "Default tables scale like frequency tables, and solve overlapping blocks": ["9", "11b"],
    "3 overlapping blocks need rescaling": ["10a"],
    "At p = 0.5 the normal model solves nothing": ["8"],
}
README_CHOICES = {
    "rescaling rate": " p,",
    "lengths": "the lengths",
    "cost measure": "how cost is counted",
}


def readme_outcome():
    return (ROOT / "README.md").read_text().partition("## Outcome\n")[2].partition("\n## ")[0]


def test_the_readme_opens_its_outcome_as_the_verdicts_do_and_is_short():
    computed = outcome(FIGURES / "claims.md")
    assert readme_outcome().split("\n\n")[0].split() == computed.split("\n\n")[0].split()
    assert re.search(r"it succeeds up to length \d+", readme_outcome())[0] in computed
    assert len(readme_outcome().split()) <= 400


def test_the_readmes_table_gives_the_computed_answer_on_every_claim():
    claims = read("claims.csv").fillna("")
    claims.index = claims.claim.str.partition(".")[0]
    answers = dict(re.findall(r"^\| (.*) \| (.*) \|$", readme_outcome(), re.MULTILINE)[1:])
    assert list(answers) == list(README_CLAIMS)
    assert sorted(chain(*README_CLAIMS.values())) == sorted(claims.index)
    for claim, answer in answers.items():
        own = claims.loc[README_CLAIMS[claim]]
        assert set(own.answer) == {re.match(r"\w+", answer)[0].lower()}
        named = {choice for choice, words in README_CHOICES.items() if words in answer}
        assert named == set("; ".join(own.depends_on).split("; ")) - {""}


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


def sentences_about_fig2():
    table = read("fig2_comparison.csv").query("comparable == 1")
    for (models, blocks), own in table.groupby(["models", "blocks"]):
        yield (
            f"| {models}, {blocks} blocks | {own.agrees.sum()} of {len(own)} "
            f"| {own.subs_agree.sum()} of {len(own)} |"
        )
    fewer = 1 - table.query("models != 'N' and agrees == 0").ratio
    yield f"In the {len(fewer)} cells outside, we need {fewer.min():.0%} to {fewer.max():.0%} fewer"
    normal = table.query("models == 'N'")
    yield "our means are {:.1f} and {:.1f} times".format(*normal.query("vague == 1").ratio)
    yield f"In {(normal.subs > normal.published_subs).sum()} of the {len(normal)} cells our N"


def sentences_about_the_replication():
    yield from sentences_about_fig2()
    probes = read("data/long.csv").query("variant == 'N-S-BIC-0.5'").groupby("blocks").solved.sum()
    yield "{}, {} and {} of 30 runs succeed at the lengths {}, {} and {}".format(
        *probes, *5 * probes.index
    )
    sizes = read("long/fig1_points.csv").set_index(["variant", "length"]).population.round(-2)
    yield (
        f"P-SW-AIC-0.0 needs n ≈ {sizes['P-SW-AIC-0.0', 50]:.0f} at length 50 and "
        f"n ≈ {sizes['P-SW-AIC-0.0', 100]:.0f} at length 100"
    )
    yield f"it needs n ≈ {sizes['P-SWT-AIC-0.0', 100]:.0f} at length 100"
    slopes = read("fig1_coefficients.csv")
    width = (slopes.evaluations_high - slopes.evaluations_low) / 2
    widest = width.groupby(slopes.variant.str.endswith("-0.5")).max()
    yield (
        f"The widest interval of an evaluations slope is ±{widest[False]:.2f} at p ≤ 0.1, "
        f"and ±{widest[True]:.2f} at p = 0.5"
    )
    runs = read("data/runs.csv")
    yield (
        f"Of {len(runs)} runs, {(runs.stop_reason == AT_LIMIT).sum()} did; "
        f"the longest took {runs.generations.max()}"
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
