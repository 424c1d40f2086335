"""The docs' examples run, their links lead somewhere, and their numbers are those of the data."""

import json
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from rkice.study.products import REPORTED
from tests.paths import FIGURES, ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_example_runs(page):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names = {}
    exec(example, names)
    assert names["result"].nfev > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_gives_the_computed_outcome():
    outcome = re.findall(r"^- .*", (FIGURES / "claims.md").read_text(), re.MULTILINE)
    assert len(outcome) == 5
    assert "\n".join(outcome) in (ROOT / "README.md").read_text()


def test_every_config_key_is_documented():
    keys = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert [key for key in keys if f"`{key}`" not in PAGES[1].read_text()] == []


def test_every_reported_file_has_a_caption():
    captions = {file.stem for file in (ROOT / "workflow/report").iterdir()}
    assert captions == {name.split(".")[0] for name in REPORTED} | {"workflow"}


def test_the_notebook_is_committed_without_outputs():
    notebook = json.loads((ROOT / "workflow/notebooks/walkthrough.ipynb").read_text())
    assert not any(cell.get("outputs") for cell in notebook["cells"])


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
