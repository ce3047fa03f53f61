"""What a `Run` asks of its search, whether the model is discrete or has continuous variables."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from paretosat.result import Point, Segment
from paretosat.results.checkpoint import Checkpoint
from paretosat.results.reader import Saved
from paretosat.search.plans.plans import Plans
from paretosat.workers.solvers import Solvers


class Search(Protocol):
    """A run calls `open`, then `resume` and `write_to` if it has a file, and then `points`."""

    tolerance: float | None
    """None if the search is exact."""
    segment_count: int = 0
    solvers: Solvers | None = None
    plans: Plans | None = None
    """These two are None until it is opened."""
    earlier_backends: Sequence[str] = ()
    """Those that had a part in the file that is resumed."""

    @property
    def choice(self) -> tuple[str, str]:
        """The driver, and the back end that comes first."""

    @property
    def count(self) -> int:
        """How many distinct points it has given."""

    @property
    def proven_gap(self) -> float | None: ...

    def open(self) -> None: ...

    def resume(self, saved: Saved, file_name: str) -> Iterator[Point]:
        """Load a file now, and give what must follow its points."""

    def write_to(self, checkpoint: Checkpoint) -> None: ...

    def points(self) -> Iterator[Point | Segment]:
        """Those that are not yet given, each checked on the user's model."""

    def save(self) -> None:
        """Write what the checkpoint still lacks."""

    def pause(self, *, measure_gap: bool = False) -> None:
        """Free the solvers. If the search goes on, it makes new ones."""

    @property
    def calls(self) -> tuple[int, int]:
        """How many found a solution, and how many proved that there is none."""
        return self.solvers.calls if self.solvers else (0, 0)

    def backends(self) -> tuple[str, ...]:
        """Those that have proven anything."""
        now = self.solvers.backends if self.solvers else ()
        return tuple(dict.fromkeys([*self.earlier_backends, *now]))
