"""Put what Snakemake cannot watch into small files that it can: code, pins and settings.

Such a file is rewritten only when its content changes, so its date says when that was. Snakemake
then reruns what reads it, with or without the records in `.snakemake/`.
"""

import ast
import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import resolve_name
from pathlib import Path

from rkice.core.compiled.fingerprint import PACKAGE, core_fingerprint, fingerprint
from rkice.study.pipeline import studies
from rkice.study.planning import CHECKOUT
from rkice.text import read_text

_STORAGE = ("rkice.text", "rkice.records", "rkice.study.data")
"""These read and write rows, and cannot change a run."""
_LOADED_LATER = {"rkice.minimize": ["rkice.optimize.api"], studies.__name__: studies.MODULES}


def keep(path: Path, content: object) -> None:
    """Bytes as they are, and anything else as JSON."""
    if not isinstance(content, bytes):
        content = f"{json.dumps(content, indent=1)}\n".encode()
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
        partial.write_bytes(content)
        partial.replace(path)


def digest(file: Path) -> str | None:
    return hashlib.sha256(file.read_bytes()).hexdigest()[:16] if file.exists() else None


@cache
def software(name: str, measuring: bool) -> dict[str, object]:
    """Of a module, all that it imports, the pins, and the rules that name it.

    Runs are dear, so a `measuring` job heeds only the pins that it imports, and no storage code.
    """
    module = name if name.startswith("rkice.") else f"rkice.study.{name}"
    if not _file(module):
        raise ValueError(f"there is no module {module}")
    names = reached(module, "rkice.study.__main__", skipped=_STORAGE if measuring else ())
    ours = [name for name in names if _file(name)]
    lock = read_text(CHECKOUT / "requirements.lock")
    pins = dict(re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE))
    imported = sorted({name.partition(".")[0] for name in names} & pins.keys())
    return {
        "rules": sorted(set(_rules_naming(name))),
        "core": core_fingerprint(),
        "modules": {name: _fingerprint(name) for name in ours if name.split(".")[1] != "core"},
        "installed": {name: _installed(name) for name in imported},
        "pins": {name: pins[name] for name in (imported if measuring else pins)},
    }


def _rules_naming(name: str) -> Iterator[str]:
    """Their inputs, params and commands, which Snakemake compares only while it has its records."""
    files = CHECKOUT.glob("workflow/rules/*.smk")
    for file in (file for file in files if file.stem.isidentifier()):  # and no editor's copy
        text = re.sub(r"[ \t]+#.*|^#.*", "", read_text(file), flags=re.MULTILINE)
        for rule in re.split(r"\n *(?:use )?rule\b", text):
            if f'fingerprint("{name}"' in rule:
                parts = re.findall(r"^( +)(input|params|shell):((?:.|\n+\1 )*)", rule, re.MULTILINE)
                yield " ".join(word for part in parts for word in " ".join(part).split())


def reached(*modules: str, skipped: tuple[str, ...] = ()) -> list[str]:
    """The names that modules import, directly or through other modules of this package."""
    found, waiting = {""}, list(modules)
    while waiting:
        name = waiting.pop()
        if name not in found and not name.startswith(skipped):
            found.add(name)
            waiting += [name.rpartition(".")[0], *_imports(name), *_LOADED_LATER.get(name, [])]
    return sorted(found - {""})


@cache
def _file(module: str) -> Path | None:
    package, *parts = module.split(".")
    files = (Path(f"{'/'.join(parts)}.py"), Path(*parts, "__init__.py"))
    # The package's own __init__ would tie every job to `minimize`, which it loads only on demand.
    found = [file for file in files if package == "rkice" and parts and (PACKAGE / file).is_file()]
    return found[0] if found else None


@cache
def _fingerprint(module: str) -> str:
    return fingerprint(str(_file(module)))


@cache
def _imports(module: str) -> list[str]:
    if not (file := _file(module)):
        return []
    names, nodes = [], list[ast.AST](ast.parse((PACKAGE / file).read_bytes(), file).body)
    for node in nodes:  # like ast.walk, but quicker, since no expression holds an import
        nodes += [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)]
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = ".".join(["rkice", *file.parent.parts])
            source = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{source}.{alias.name}" for alias in node.names]
    return names


@cache
def _installed(library: str) -> str | None:
    with suppress(PackageNotFoundError):
        return version(library)
    return None
