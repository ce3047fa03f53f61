"""A back end for other processes. It leaves a file for each thing that happens to it."""

import os
from pathlib import Path
from uuid import uuid4

from paretosat.backends.sat.solver import SatSolver
from tests.support.interrupts import Stallable

NOTES = "PARETOSAT_TEST_NOTES"


def note(event):
    Path(os.environ[NOTES], f"{event}-{os.getpid()}-{uuid4().hex}").touch()


class WatchedSolver(Stallable, SatSolver):
    """If a file named "hang" holds n, its n-th call lasts until it is interrupted."""

    def __init__(self, problem):
        super().__init__(problem)
        hang = Path(os.environ[NOTES], "hang")
        self.calls_left = int(hang.read_text()) if hang.exists() else -1
        note("made")

    def undominated(self, box):
        self.calls_left -= 1
        if self.calls_left == 0:
            note("hanging")
            self.stall()
        found = super().undominated(box)
        note("found" if found else "empty")
        return found

    def close(self):
        super().close()
        note("closed")
