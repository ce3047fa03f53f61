"""Writes what the archive learns to the checkpoint, in the user's own terms."""

from collections.abc import Callable, Sequence

from paretosat.archive import Archive, EmptyBoxes
from paretosat.result import Point
from paretosat.results.checkpoint import Checkpoint
from paretosat.run.checker import Checker
from paretosat.search.plans.plans import Plans
from paretosat.search.plans.saver import PlanSaver

# In seconds: the most that saving the drivers' candidates holds up a stop.
_LONGEST_SAVE = 0.1


class CheckpointWriter(PlanSaver):
    """What the archive holds at the start is taken to be in the file already."""

    def __init__(
        self,
        checkpoint: Checkpoint,
        archive: Archive,
        checker: Checker,
        plans: Plans,
        backends: Callable[[], Sequence[str]],
    ) -> None:
        super().__init__(checkpoint, plans, backends)
        self._archive, self._checker = archive, checker
        self._empty = EmptyBoxes(archive, swept=True)
        self._empty.skip()
        self._saved = set(archive.candidates)

    def point(self, point: Point, count: int) -> None:
        """`count` is the number of distinct points, with this one."""
        self._checkpoint.backends(self._backends())
        self._checkpoint.point(point, count)

    def save(self, *, is_last: bool = False) -> None:
        """Write the boxes closed since the last time, and as many candidates as time allows."""
        unsaved = list(self._archive.candidates.keys() - self._saved)
        seen = self._checker.seen(self._archive, unsaved, _LONGEST_SAVE)
        self._saved.update(unsaved[: len(seen)])
        columns = zip(self._checker.scales, zip(*self._empty.unread(), strict=True), strict=False)
        corners = list(zip(*(map(scale.to_user, each) for scale, each in columns), strict=True))
        self._checkpoint.backends(self._backends())
        self._checkpoint.progress(list(filter(None, seen)), corners)
        super().save(is_last=is_last)
