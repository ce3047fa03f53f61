"""The box method: ask for an undominated solution in one box of the region at a time.

Klamroth, Lacour and Vanderpooten, "On the representation of the search region in multi-objective
optimization". A call holds only bounds, so boxes can be searched side by side.
"""

from collections import deque
from collections.abc import Iterator

from paretosat.archive import Archive
from paretosat.backends.base import BaseSolver
from paretosat.backends.meter import OutOfWork
from paretosat.geometry.region import Region, boxes_per_point
from paretosat.lowering.problem import Solution, Vector
from paretosat.workers.coordinator import Coordinator

# The work of cutting the region by one point, for each box that results.
_WORK_OF_A_CUT = 0.00005


def box(solver: Coordinator, archive: Archive) -> Iterator[list[Solution]]:
    """The point that each call proves, if it proves one."""
    region, cut_by = Region(archive.lowest, archive.limit), 0
    postponed: deque[Vector] = deque()

    def catch_up() -> Iterator[list[Solution]]:
        """Cut the region by the points that an earlier run or another driver gave."""
        nonlocal cut_by
        while cut_by < len(archive.points):
            solver.poll()
            cut_by += 1
            if region.add(archive.points[cut_by - 1]):
                solver.workers.work += _WORK_OF_A_CUT * boxes_per_point(len(archive.limit))
                yield []
        archive.index_swept()

    def take() -> Vector | None:
        while (corner := region.take() or (postponed.popleft() if postponed else None)) is not None:
            if archive.is_empty(corner):
                solver.poll()
                region.close(corner)
            elif corner in region:
                break
        return corner

    yield from catch_up()
    for outcome in solver.workers.outcomes(take, _undominated, solver.limit):
        proven = []
        if outcome:
            corner, found = outcome
            if isinstance(found, OutOfWork):
                postponed.append(corner)  # other boxes may be easier, and may yet cut this one
            elif (found := solver.recorded(corner, found)) is None:
                region.close(corner)
            elif region.add(found.point):  # two workers may find the same point
                proven.append(found)
        yield proven
        yield from catch_up()


def _undominated(solver: BaseSolver, corner: Vector) -> Solution | None:
    return solver.undominated(corner)
