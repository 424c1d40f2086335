"""Find, check and load the function that a config names as FILE.py:NAME or MODULE:NAME."""

import ast
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from importlib import import_module, invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import decode_source, find_spec, module_from_spec, spec_from_file_location
from operator import attrgetter
from pathlib import Path
from symtable import symtable
from typing import Any

import numpy as np

from rkice.study.rivals.sources import locate, own_modules
from rkice.testbed.runs import seeded

_INSTALL = "install it with `./run pip install PACKAGE`, or with pip in your own environment"


def _parts(function: str) -> tuple[Path | str, str]:
    """(the file or the module's name, the function's name)."""
    source, _, name = (part.strip() for part in function.rpartition(":"))
    dotted = [name] if source.endswith(".py") else [name, source]
    if not all(word.isidentifier() for one in dotted for word in one.split(".")):
        raise ValueError(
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
            raise ValueError(f"there is no module {top!r}: {_INSTALL}")
        return
    try:
        code = decode_source(source.read_bytes())
        symbols = symtable(code, source.name, "exec").get_symbols()
    except (SyntaxError, OSError, ValueError) as error:
        raise ValueError(f"cannot read {source}: {error}") from None
    defined = {symbol.get_name() for symbol in symbols if symbol.is_local()}
    if name.partition(".")[0] not in defined and "import *" not in code:
        raise ValueError(f"{source} has no function {name!r}")


@contextmanager
def isolated() -> Iterator[None]:
    """Undoes what a user's code does to the working directory and to the imports.

    Two entries may each have a module of one name, and `verify` runs both in one process.
    """
    path, writes, before = sys.path[:], sys.dont_write_bytecode, set(sys.modules)
    sys.dont_write_bytecode = True  # Python's cache can miss a quick edit
    try:
        with chdir(Path.cwd()):
            yield
    finally:
        sys.path[:], sys.dont_write_bytecode = path, writes
        for name, file in own_modules(set(sys.modules) - before).items():
            if file.suffix == ".py" and name.partition(".")[0] != "rkice":
                del sys.modules[name]


def load(*functions: str | None) -> list[Any]:
    """All files are found before any is run, since one may change the working directory."""
    found = [function and _parts(function) for function in functions]
    sys.path.insert(0, str(Path.cwd()))
    invalidate_caches()
    with seeded(np.random.default_rng(0)):  # for a table that a module draws as it is imported
        return [parts and attrgetter(parts[1])(_import(parts[0])) for parts in found]


def _import(source: Path | str) -> Any:
    """Under the name that Python itself would give it, which numba's cache and pickle rely on."""
    if isinstance(source, str):
        return import_module(source)
    root, tree = source.parent, ast.parse(source.read_bytes())
    dots = max((n.level for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)), default=0)
    while root != root.parent and (dots > 0 or (root / "__init__.py").is_file()):
        root, dots = root.parent, dots - 1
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
