"""Compile kernels with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from rkice.core.compiled.kernel_cache import KernelCache, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": True}
LEAN_OPTIONS: Any = _KERNEL_OPTIONS | {"_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function when another kernel calls it. To Python it stays as it is."""
    return register_jitable(**_KERNEL_OPTIONS)(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes and returns no array, and so can skip numba's reference counting."""
    return register_jitable(**LEAN_OPTIONS)(function)


def entry_point(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the GIL.

    It may return a number or one array, but no tuple, and may take no numpy generator: numba
    crashes if Ctrl-C comes while it converts a tuple of arrays or a generator.
    """
    if cast(Any, numba.config).DISABLE_JIT:
        return cast(Function, _refuse_without_jit)
    compiled: Any = numba.njit(**_KERNEL_OPTIONS, nogil=True)(function)
    if cache_folder() is not None:
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def _refuse_without_jit(*arguments: Any) -> None:
    raise ValueError("rkice's kernels use SIMD types that Python lacks: unset NUMBA_DISABLE_JIT")
