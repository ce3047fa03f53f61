"""Interrupts that come at a known place in a call, however fast the machine is."""

import sys
from contextlib import contextmanager
from threading import Event, Thread


class Stallable:
    """Mixed into a solver, it gives a call a way to last until it is interrupted."""

    def __init__(self, problem):
        self._woken = Event()
        super().__init__(problem)

    def interrupt(self):
        super().interrupt()
        self._woken.set()

    def stall(self):
        self._woken.wait()
        self.poll()


@contextmanager
def interrupted_in_compiled_code(solver):
    """Another thread interrupts the solver once this one lets go of the interpreter's lock."""
    begun, usual = Event(), sys.getswitchinterval()

    def interrupt():
        begun.wait()
        solver.interrupt()

    thread = Thread(target=interrupt)
    thread.start()
    sys.setswitchinterval(10)  # or Python would hand the lock over before the search begins
    try:
        begun.set()
        yield
    finally:
        sys.setswitchinterval(usual)
        thread.join()
