"""Writes what the archive learns to the checkpoint, in the user's own terms."""

from collections.abc import Callable, Sequence
from time import perf_counter

from paretosat.archive import Archive, EmptyBoxes
from paretosat.result import Point
from paretosat.results.checkpoint import Checkpoint
from paretosat.run.checker import Checker

# In seconds: about what a killed run loses, and the most that saving holds up a stop.
_INTERVAL, _LONGEST_SAVE = 0.2, 0.1
# Saving waits this many times as long as it last took, so that it never slows a run by much.
_PATIENCE = 3


class CheckpointWriter:
    """What the archive holds at the start is taken to be in the file already."""

    def __init__(
        self,
        checkpoint: Checkpoint,
        archive: Archive,
        checker: Checker,
        backends: Callable[[], Sequence[str]],
    ) -> None:
        self._backends = backends
        self._checkpoint, self._archive, self._checker = checkpoint, archive, checker
        self._empty = EmptyBoxes(archive, swept=True)
        self._empty.skip()
        self._saved = set(archive.candidates)
        self._due = 0.0

    def point(self, point: Point, count: int) -> None:
        """`count` is the number of distinct points, with this one."""
        self._checkpoint.backends(self._backends())
        self._checkpoint.point(point, count)

    def save_if_due(self) -> None:
        if (began := perf_counter()) < self._due:
            return
        self.save()
        self._due = perf_counter() + max(_INTERVAL, _PATIENCE * (perf_counter() - began))

    def save(self) -> None:
        """Write the boxes closed since the last time, and as many candidates as time allows."""
        unsaved = list(self._archive.candidates.keys() - self._saved)
        seen = self._checker.seen(self._archive, unsaved, _LONGEST_SAVE)
        self._saved.update(unsaved[: len(seen)])
        columns = zip(self._checker.scales, zip(*self._empty.unread(), strict=True), strict=False)
        corners = list(zip(*(map(scale.to_user, each) for scale, each in columns), strict=True))
        self._checkpoint.backends(self._backends())
        self._checkpoint.progress(list(filter(None, seen)), corners)
