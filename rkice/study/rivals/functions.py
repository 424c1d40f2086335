"""Find, check and load the function that a config names as FILE.py:NAME or MODULE:NAME."""

import ast
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import chdir, contextmanager
from importlib import import_module, invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import decode_source, find_spec, module_from_spec, spec_from_file_location
from operator import attrgetter
from pathlib import Path
from symtable import symtable
from typing import Any

import numpy as np

from rkice.errors import Refusal
from rkice.study.rivals.sources import is_installed, locate
from rkice.testbed.runs import seeded

_INSTALL = "install it with `./run pip install PACKAGE`, or with pip in your own environment"


def _parts(function: str) -> tuple[Path | str, str]:
    """(the file or the module's name, the function's name)."""
    source, _, name = (part.strip() for part in function.rpartition(":"))
    dotted = [name] if source.endswith(".py") else [name, source]
    if not all(word.isidentifier() for one in dotted for word in one.split(".")):
        raise Refusal(
            'write the function like "my_ga.py:optimise" or "package.module:optimise", '
            f"not {function!r}"
        )
    return locate(source) if source.endswith(".py") else source, name


def check(function: str) -> None:
    """Refuses a function that is not there. It runs none of the user's code."""
    source, name = _parts(function)
    if isinstance(source, str):
        top = source.partition(".")[0]
        if not (find_spec(top) or PathFinder.find_spec(top, [str(Path.cwd())])):
            raise Refusal(f"there is no module {top!r}: {_INSTALL}")
        return
    try:
        code = decode_source(source.read_bytes())
        symbols = symtable(code, source.name, "exec").get_symbols()
    except (SyntaxError, OSError, ValueError) as error:
        raise Refusal(f"cannot read {source}: {error}") from None
    defined = {symbol.get_name() for symbol in symbols if symbol.is_local()}
    if name.partition(".")[0] not in defined and "import *" not in code:
        raise Refusal(f"{source} has no function {name!r}")


def folders_of(function: str) -> list[Path]:
    """Those that hold its code and its neighbours. An installed package has none."""
    source, _ = _parts(function)
    if isinstance(source, Path):
        return [_top_folder(source), _top_folder(source.resolve())]
    spec = find_spec(source.partition(".")[0])
    if spec is None:
        return []
    places = spec.submodule_search_locations or [os.path.dirname(spec.origin or "")]
    folders = [Path(place).resolve() for place in places]
    # Only a job has the working directory on its path, so only a job would find a module there.
    return [one for one in folders if not is_installed(one) and not one.is_relative_to(Path.cwd())]


def _top_folder(source: Path) -> Path:
    """The folder from which Python imports a file: the one above its outermost package."""
    folder, tree = source.parent, ast.parse(source.read_bytes())
    dots = max((n.level for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)), default=0)
    while folder != folder.parent and (dots > 0 or (folder / "__init__.py").is_file()):
        folder, dots = folder.parent, dots - 1
    return folder


@contextmanager
def isolated(functions: Iterable[str | None] = ()) -> Iterator[Callable[[str], Any]]:
    """Gives a function that loads any of these, and undoes what their code does to the imports.

    Two entries may each have a module of one name, and `verify` runs both in one process.
    """
    # All are found before any is run, since one may change the working directory.
    found = {function: _parts(function) for function in functions if function}
    path, writes, before = sys.path[:], sys.dont_write_bytecode, set(sys.modules)
    sys.dont_write_bytecode = True  # Python's cache can miss a quick edit
    sys.path.insert(0, str(Path.cwd()))
    invalidate_caches()

    def load(function: str) -> Any:
        source, name = found[function]
        with seeded(np.random.default_rng(0)):  # for a table that a module draws as it is imported
            return attrgetter(name)(_import(source))

    try:
        with chdir(Path.cwd()):
            yield load
        files = [source for source, _ in found.values() if isinstance(source, Path)]
        _refuse_shared_names(_users_modules(set(sys.modules) - before), files)
    finally:
        sys.path[:], sys.dont_write_bytecode = path, writes
        new = set(sys.modules) - before
        tops = {name.partition(".")[0] for name in _users_modules(new)}
        for name in new:
            if name.partition(".")[0] in tops:  # with its package, which may have no file
                del sys.modules[name]


def _users_modules(names: Iterable[str]) -> dict[str, Path]:
    """Of these loaded modules, the source files that belong to neither Python, pip nor rkice."""
    found = {name: getattr(sys.modules[name], "__dict__", {}).get("__file__") for name in names}
    return {
        name: Path(file).resolve()
        for name, file in found.items()
        if isinstance(file, str)
        and file.endswith(".py")
        and name.partition(".")[0] != "rkice"
        and not is_installed(Path(file))
    }


def _refuse_shared_names(modules: dict[str, Path], sources: list[Path]) -> None:
    """One process holds one module of a name, so one of the two would have got the other's."""
    named = {source.resolve() for source in sources}
    for name, file in modules.items():
        for folder in (source.parent for source in sources):
            spec = (
                None if "." in name or file in named else PathFinder.find_spec(name, [str(folder)])
            )
            if spec and spec.origin and Path(spec.origin).resolve() != file:
                raise Refusal(
                    f"both {file} and {spec.origin} are imported as {name!r}, and Python can hold "
                    "only one of them: rename one"
                )


def _import(source: Path | str) -> Any:
    """Under the name that Python itself would give it, which numba's cache and pickle rely on."""
    if isinstance(source, str):
        return import_module(source)
    root = _top_folder(source)
    parts = source.relative_to(root).with_suffix("").parts
    if parts[0] != "rkice":
        sys.path.insert(0, str(root))
        sys.path.append(str(source.parent))  # so that it can import its neighbours, as a script can
    if "." not in "".join(parts) and _leads_to(parts[0], root):
        return import_module(".".join(parts).removesuffix(".__init__"))
    # The name is taken, as that of a user's `statistics.py` is.
    spec: Any = spec_from_file_location(f"optimiser_{source.stem}", source)
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _leads_to(name: str, folder: Path) -> bool:
    spec = None if name == "__main__" else find_spec(name)
    places = spec and (spec.submodule_search_locations or [spec.origin or ""])
    return any(Path(one).parent.resolve() == folder.resolve() for one in places or [])


def advice(error: BaseException) -> str:
    """To follow the message of an error in a user's code."""
    return f". If it is a package, {_INSTALL}." if isinstance(error, ModuleNotFoundError) else ""
