import signal

import pytest


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A suite started in the background ignores SIGINT, and the command sets its own handler."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
