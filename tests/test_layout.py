"""The folders are small, and imports run one way between them."""

import ast
import re
from collections import Counter

import pytest

from tests.paths import ROOT

MODULES = sorted((ROOT / "rkice").rglob("*.py"))
LAYERS = [
    "rkice.text",
    "rkice.records",
    "rkice.core",
    "rkice.optimize",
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
    assert [pair for pair in found if not pair[1].startswith("rkice.core.compiled")] == []


def test_the_replication_never_uses_the_library():
    def replication(name):
        return name.startswith("rkice.study") and ".beyond." not in name

    assert offending(replication, ("rkice.optimize", "rkice.minimize")) == []


def test_only_pages_draw_and_word():
    def computing(name):
        return ".report." not in name and not name.endswith(("page", "publishing"))

    assert offending(computing, ("matplotlib", "tabulate", "rkice.study.report")) == []


def test_a_folder_has_14_modules_at_most():
    counts = Counter(file.parent for file in MODULES if not file.name.startswith("__"))
    assert [folder for folder, count in counts.items() if count > 14] == []


def test_the_docs_map_every_folder():
    text = (ROOT / "docs/code.md").read_text()
    folders = {f"`{file.parent.relative_to(ROOT)}/`" for file in MODULES}
    assert [folder for folder in folders if folder not in text] == []


def test_each_private_interface_names_a_test_that_exists():
    table = (ROOT / "docs/code.md").read_text().partition("## Private interfaces")[2]
    rows = re.findall(r"^\| .*", table, re.MULTILINE)[1:]
    named = [re.findall(r"`(test_\w+)`", row) for row in rows]
    tests = "".join(file.read_text() for file in (ROOT / "tests").rglob("test_*.py"))
    assert named
    assert all(named)
    assert [name for names in named for name in names if f"def {name}(" not in tests] == []
