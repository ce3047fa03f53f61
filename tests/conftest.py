import gc
import os
import signal
import sys

import pytest

pytest.register_assert_rewrite("tests.support")
# As in the command: imports make many objects and little garbage, so looking for it wastes time.
gc.set_threshold(50_000)
# Idle threads of BLAS spin, which takes the cores from the other processes of the suite.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A suite started in the background ignores SIGINT, and the command sets its own handler."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(autouse=True)
def highs_starts_afresh():
    """The first run of HiGHS on a thread fixes its number of threads, and other numbers fail."""
    if "highspy" in sys.modules:
        sys.modules["highspy"].Highs.resetGlobalScheduler(True)
