"""Record the files and packages that a cell's code used, and notice when one has changed.

Only running the code tells what it imports. So a job writes them into its manifest, and the
workflow compares that record with the present before it plans the jobs.
"""

import json
import site
import sys
import sysconfig
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from pathlib import Path
from typing import Any

from rkice.study.data import datasets
from rkice.study.planning import CHECKOUT
from rkice.study.rivals.cells import RivalCell

_OUR_OPTIMISERS = ("rkice.rivals.", "rkice.steps")
"""The rule watches the rest of this package that can change a run."""


def locate(path: str) -> Path:
    """A relative path starts at the working directory, or failing that at the checkout."""
    for file in (Path(path).expanduser().absolute(), CHECKOUT / path):
        if file.is_file():
            return file
    raise ValueError(f"there is no file {Path(path).absolute()}")


@cache
def _installed_folders() -> tuple[Path, ...]:
    paths = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    paths += [*site.getsitepackages(), site.getusersitepackages()]
    return tuple(Path(path).resolve() for path in paths)


def own_modules(names: Iterable[str]) -> dict[str, Path]:
    """Of these loaded modules, the files of those that neither Python nor pip has put in place."""
    found = {name: getattr(sys.modules[name], "__dict__", {}).get("__file__") for name in names}
    files = {name: Path(file).resolve() for name, file in found.items() if isinstance(file, str)}
    return {
        name: file
        for name, file in files.items()
        if not any(map(file.is_relative_to, _installed_folders()))
    }


@contextmanager
def recording(cell: RivalCell, manifest: datasets.Manifest) -> Iterator[None]:
    """Adds to the manifest what was imported meanwhile, and the cell's data files."""
    start, folder, before = time.time(), Path.cwd().resolve(), set(sys.modules)
    files = {name: locate(name) for name in cell.files}
    yield
    new, (maker,) = set(sys.modules) - before, manifest.made_by
    own = own_modules(new)
    for name, file in own.items():
        if name.startswith(_OUR_OPTIMISERS) or name.partition(".")[0] != "rkice":
            top = next((top for top in (folder, CHECKOUT) if file.is_relative_to(top)), None)
            files[(file.relative_to(top) if top else file).as_posix()] = file
    maker["files"] = {
        name: "edited during the job"
        if start < file.stat().st_mtime < time.time()
        else digest(file)
        for name, file in sorted(files.items())
        if file.is_file()
    }
    scripts = {name for name, file in own.items() if file.stem != "__init__"}
    # The look-up takes a second, so it is made only if it can find a package.
    if tops := {name for name in new if "." not in name} - sys.stdlib_module_names - scripts:
        providers = packages_distributions()
        packages = {package for top in tops for package in providers.get(top, [])}
        maker["libraries"] |= {package: version(package) for package in sorted(packages)}


def digest(file: Path) -> str:
    return sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]


def changes(work: Path, job: str) -> dict[str, Any]:
    """The new content of the file `inputs/changes/JOB.json`, whose change makes the cell due.

    It holds the last change of each file and package, as [the cell's record, the present]. A change
    stays in it after the rerun, since to remove it would make the cell due once more. Undoing a
    change is a change too, or else making it again would go unnoticed.
    """
    noted: dict[str, Any] = {}
    with suppress(OSError, ValueError):
        noted = json.loads((work / f"inputs/changes/{job}.json").read_bytes())
    with suppress(OSError, ValueError):
        for name, then, now in _then_and_now(work / f"{job}.csv"):
            if now != then or now != noted.get(name, [now])[-1]:
                noted[name] = [then, now]
    return noted


def _then_and_now(rows: Path) -> Iterator[tuple[str, str, str | None]]:
    maker = datasets.load_manifest(rows).made_by[0]
    for name, then in maker.get("files", {}).items():
        yield name, then, _digest_now(name)
    for name, then in maker["libraries"].items():
        with suppress(PackageNotFoundError):  # only the job may know where to find it
            if name not in datasets.LIBRARIES:
                yield name, then, version(name)


def _digest_now(name: str) -> str | None:
    with suppress(OSError, ValueError):
        return digest(locate(name))
    return None
