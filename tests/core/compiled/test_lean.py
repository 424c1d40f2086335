import numba
import numpy as np
import pytest

from rkice.core.compiled.jit import lean_kernel


def test_numba_still_drops_its_runtime_for_a_lean_kernel():
    @lean_kernel
    def allocating():
        return np.empty(1).size

    with pytest.raises(numba.NumbaError, match="NRT required but not enabled"):
        numba.njit(lambda: allocating())()
