"""A fingerprint of all that could change a cell's runs, apart from its settings.

It is coarse on purpose. It asks which code could be imported, and not which was.
"""

import hashlib
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rkice.core.compiled.fingerprint import PACKAGE, fingerprint
from rkice.errors import Refusal
from rkice.study.planning import CHECKOUT
from rkice.study.rivals.cells import RivalCell

_CODE_SUFFIXES = (".py", ".so", ".pyd", ".dylib")
_ENVIRONMENT_MARKS = {"pyvenv.cfg", "conda-meta"}


def locate(path: str) -> Path:
    """A relative path starts at the working directory, or failing that at the checkout."""
    for file in (Path(path).expanduser().absolute(), CHECKOUT / path):
        if file.is_file():
            return file
    raise Refusal(f"there is no file {Path(path).absolute()}")


class Sources:
    """Reads each file once, so make a new one to see the files as they are now."""

    def __init__(self) -> None:
        self._of_folder, self._of_file = cache(self._digest_folder), cache(_digest_file)
        self._of_our_rivals = cache(lambda: fingerprint("rivals/*.py"))

    def fingerprint(self, cell: RivalCell, folders: list[Path]) -> dict[str, str]:
        """Of the code in `folders`, of rkice's own rivals, and of the cell's data files."""
        code = [self._of_our_rivals(), *map(self._of_folder, folders)]
        data = {name: self._of_file(locate(name)) for name in cell.files}
        return {"code": _digest_texts(code), **data}

    def _digest_folder(self, folder: Path) -> str:
        """By the paths within it, so that a copy of the folder has the same digest."""
        return _digest_texts(
            [f"{file.relative_to(folder)} {self._of_file(file)}" for file in _code_files(folder)]
        )


def _code_files(top: Path) -> Iterator[Path]:
    """Not those of the studies, which only plan and draw, nor those that pip has installed."""
    seen = {PACKAGE.resolve() / "study"} - {top.resolve()}
    for folder, subfolders, names in os.walk(top, followlinks=True):
        place = Path(folder).resolve()
        if place in seen or (place != top.resolve() and _ENVIRONMENT_MARKS & {*subfolders, *names}):
            subfolders.clear()
            continue
        seen.add(place)
        subfolders[:] = sorted(name for name in subfolders if not _holds_no_source(name))
        files = (Path(folder, name) for name in sorted(names) if name.endswith(_CODE_SUFFIXES))
        yield from (file for file in files if file.is_file() and not file.name.startswith("."))


def _holds_no_source(folder: str) -> bool:
    return folder.startswith(".") or folder in ("__pycache__", "results")


def _digest_file(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


def _digest_texts(texts: list[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:16]


@cache
def installed_packages() -> list[str]:
    """Each with its version, as the name of its record has it. To open them all takes longer."""
    records = (
        record.stem
        for folder in sys.path
        for pattern in ("*.dist-info", "*-*.egg-info")
        for record in Path(folder).glob(pattern)
    )
    return sorted(set(records))


def is_installed(file: Path) -> bool:
    """Whether Python or pip has put it in place."""
    return any(map(file.resolve().is_relative_to, _installed_folders()))


@cache
def _installed_folders() -> tuple[Path, ...]:
    paths = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    paths += [*site.getsitepackages(), site.getusersitepackages()]
    return tuple(Path(path).resolve() for path in paths)
