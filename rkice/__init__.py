"""ICE on random keys: permutation optimisation that learns which items belong together.

`minimize`, `Result` and the module `testbed` are the public API. The other modules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rkice import testbed
    from rkice.optimize.api import Result, minimize

__version__ = "0.5.0"
__all__ = ["Result", "__version__", "minimize", "testbed"]


def __getattr__(name: str) -> Any:
    # Loading numba takes half a second, which jobs that only draw should not pay.
    if name == "testbed":
        return import_module("rkice.testbed")
    if name in __all__:
        return getattr(import_module("rkice.optimize.api"), name)
    raise AttributeError(f"module 'rkice' has no attribute {name!r}")
