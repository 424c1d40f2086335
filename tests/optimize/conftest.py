import math
import signal

import pytest

from rkice.optimize.annealing.annealer import KERNELS


@pytest.fixture(scope="session", autouse=True)
def compiled_annealer():
    """Short searches would else run as plain Python."""
    KERNELS.prepare(math.inf)


@pytest.fixture
def ctrl_c():
    """A shell's background jobs start with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
