"""Imports run one way between the folders."""

import ast
import re
import subprocess
import sys

import pytest

from tests.paths import ROOT

MODULES = sorted((ROOT / "rkice").rglob("*.py"))
LAYERS = [
    "rkice.errors",
    "rkice.arguments",
    "rkice.files",
    "rkice.machine",
    "rkice.text",
    "rkice.records",
    "rkice.core",
    "rkice.optimize",
    "rkice.population_sizes",
    "rkice.testbed",
    "rkice.rivals",
    "rkice.study.data",
    "rkice.study.experiment",
    "rkice.study.definition",
    "rkice.study.planning",
    "rkice.study.analysis",
    "rkice.study.report",
    "rkice.study.replication",
    "rkice.study.long",
    "rkice.study.default_reading",
    "rkice.study.sensitivity",
    "rkice.study.beyond",
    "rkice.study.linkage",
    "rkice.study.why",
    "rkice.study.rivals",
    "rkice.study.pipeline",
]


def name_of(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts)


def imports(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def offending(importers, imported):
    """(module, import) for each module that `importers` accepts, and each forbidden import."""
    return [
        (name_of(file), name)
        for file in MODULES
        if importers(name_of(file))
        for name in imports(file)
        if name.startswith(imported)
    ]


@pytest.mark.parametrize("layer", LAYERS)
def test_no_layer_imports_from_one_above_it(layer):
    above = (*LAYERS[LAYERS.index(layer) + 1 :], "rkice.cli")
    assert any(name_of(file).startswith(layer) for file in MODULES)
    assert offending(lambda name: name.startswith(layer), above) == []


def test_the_compiler_plumbing_knows_nothing_of_the_paper():
    found = offending(lambda name: name.startswith("rkice.core.compiled"), "rkice")
    allowed = ("rkice.core.compiled", "rkice.files")
    assert [pair for pair in found if not pair[1].startswith(allowed)] == []


def test_the_replication_never_uses_the_library():
    def replication(name):
        return name.startswith("rkice.study") and ".beyond." not in name

    assert offending(replication, ("rkice.optimize", "rkice.minimize")) == []


def test_planning_loads_neither_the_library_nor_pymoo():
    script = "import sys, rkice.study.pipeline.plan; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "rkice.study.beyond.comparison.study" in loaded
    assert [name for name in loaded if name.startswith(("rkice.optimize", "pymoo"))] == []


def test_each_private_interface_names_a_test_that_exists():
    table = (ROOT / "docs/code.md").read_text().partition("## Private interfaces")[2]
    rows = re.findall(r"^\| .*", table, re.MULTILINE)[1:]
    named = [re.findall(r"`(test_\w+)`", row) for row in rows]
    tests = "".join(file.read_text() for file in (ROOT / "tests").rglob("test_*.py"))
    assert named
    assert all(named)
    assert [name for names in named for name in names if f"def {name}(" not in tests] == []
