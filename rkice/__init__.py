"""ICE on random keys: permutation optimisation that learns which items belong together.

`minimize`, `Result` and the modules `testbed` and `steps` are the public API. The rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rkice import steps, testbed
    from rkice.optimize.api import Result, minimize

__version__ = "0.6.0"
__all__ = ["Result", "__version__", "minimize", "steps", "testbed"]


def __getattr__(name: str) -> Any:
    # Loading numba takes half a second, which jobs that only draw should not pay.
    if name in ("steps", "testbed"):
        return import_module(f"rkice.{name}")
    if name in __all__:
        return getattr(import_module("rkice.optimize.api"), name)
    raise AttributeError(f"module 'rkice' has no attribute {name!r}")
