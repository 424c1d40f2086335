import signal

import pytest
from hypothesis import settings

from rkice.core.runs import warm_up

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Compile once, here, and not again in each process that a test starts."""
    warm_up("P")
    warm_up("N")


@pytest.fixture
def ctrl_c():
    """A shell's background jobs start with Ctrl-C ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
