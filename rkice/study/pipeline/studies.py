"""All studies: each folder under rkice/study/ that has a `study.py`."""

from importlib import import_module

from rkice.core.compiled.fingerprint import PACKAGE
from rkice.core.runs import Run
from rkice.study.definition import Study

_FOLDERS = [file.parent.relative_to(PACKAGE).parts for file in PACKAGE.glob("study/**/study.py")]
MODULES = [
    ".".join(["rkice", *parts, "study"])
    for parts in sorted(_FOLDERS, key=lambda parts: ("replication" not in parts, len(parts), parts))
    if all(map(str.isidentifier, parts))
]
STUDIES: list[Study] = [import_module(module).STUDY for module in MODULES]
BY_DATA = {study.data: study for study in STUDIES}
CELL_SERIES = sorted({study.series for study in STUDIES if study.row is Run})
OWNERS = {file: study for study in STUDIES for file in study.files()}
TARGETS = {
    target: [study for study in STUDIES if study.target == target]
    for target in dict.fromkeys(study.target for study in STUDIES)
}
"""The studies that are published together."""
