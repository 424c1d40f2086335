"""Compile kernels with numba, and keep the machine code where it cannot go stale.

numba only notices edits to the file of a cached function, not to the files of its callees. So the
cache folder is named after the source of the whole core, and any edit starts a new one.
"""

import hashlib
import os
import signal
import tempfile
import threading
import warnings
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from rkice.core.fingerprint import core_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# numba's settings are made at import time, which hides them from type checkers.
_settings: Any = numba.config
_KERNEL_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": True}
_LEAN_OPTIONS: dict[str, Any] = _KERNEL_OPTIONS | {"_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call."""
    return cast(Function, numba.njit(**_KERNEL_OPTIONS)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that makes and returns no array, and so can skip numba's reference counting."""
    return cast(Function, numba.njit(**_LEAN_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the GIL.

    Call it with one set of argument types only: numba numbers the cache files of a function as it
    meets signatures, so parallel jobs with different ones could overwrite each other's code.
    """
    folder = cache_folder()
    users_folder, _settings.CACHE_DIR = _settings.CACHE_DIR, str(folder or "")
    try:
        compiler = numba.njit(error_model="numpy", nogil=True, cache=folder is not None)
        return cast(Function, _deferring_interrupts(compiler(function)))
    finally:
        _settings.CACHE_DIR = users_folder


def _deferring_interrupts(compiled: Any) -> Callable[..., Any]:
    """Ctrl-C crashes numba if it comes while arguments are converted, so hold it until the end."""

    @wraps(compiled.py_func)
    def call(*arguments: Any) -> Any:
        handler = signal.getsignal(signal.SIGINT)
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not (compiled.overloads and in_main_thread and callable(handler)):
            return compiled(*arguments)  # a compilation is long, and stays interruptible
        held: list[Any] = []
        signal.signal(signal.SIGINT, lambda *interrupt: held.append(interrupt))
        try:
            return compiled(*arguments)
        finally:
            signal.signal(signal.SIGINT, handler)
            if held:
                handler(*held[0])

    return call


@cache
def cache_folder() -> Path | None:
    """The first writable of $NUMBA_CACHE_DIR, the package's __pycache__ and the user's cache."""
    parents = (
        os.environ.get("NUMBA_CACHE_DIR"),
        str(Path(__file__).parent / "__pycache__"),
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
    )
    for parent in filter(None, parents):
        folder = Path(parent) / f"rkice-{core_fingerprint()}-{_target_digest()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    warnings.warn(
        "rkice has no writable folder for compiled code, so every process compiles it again; "
        "set NUMBA_CACHE_DIR to one",
        stacklevel=2,
    )
    return None


def _target_digest() -> str:
    """Separates unlike nodes that share a file system, and builds with other options."""
    target = (
        numba.__version__,
        binding.get_host_cpu_name(),
        binding.get_host_cpu_features().flatten(),
        _settings.CPU_NAME,
        _settings.CPU_FEATURES,
        _settings.BOUNDSCHECK,
    )
    return hashlib.sha256(repr(target).encode()).hexdigest()[:8]
