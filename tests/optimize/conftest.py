import math

import pytest

from rkice.optimize.annealing.annealer import KERNELS


@pytest.fixture(scope="session", autouse=True)
def compiled_annealer():
    """Short searches would else run as plain Python."""
    KERNELS.prepare(math.inf)
