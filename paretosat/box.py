"""The box method: ask for an undominated solution in one box of the region at a time.

Klamroth, Lacour and Vanderpooten, "On the representation of the search region in multi-objective
optimization". A call holds only bounds, so boxes can be searched side by side.
"""

from collections.abc import Iterator

from paretosat.errors import SolverError
from paretosat.geometry.dominance import within
from paretosat.geometry.region import Region
from paretosat.model.problem import Solution, Vector
from paretosat.runtime.archive import Archive
from paretosat.runtime.coordinator import Coordinator


def box(solver: Coordinator, archive: Archive) -> Iterator[Solution]:
    region = Region(archive.lowest, archive.limit)
    for point in archive.points:
        solver.poll()
        region.add(point)

    def take() -> Vector | None:
        while (corner := region.take()) is not None and archive.is_empty(corner):
            solver.poll()
            region.close(corner)
        return corner

    for corner, found in solver.each(take, lambda worker, corner: worker.undominated(corner)):
        if found is None:
            region.close(corner)
            archive.add_empty(corner)
        elif not within(found.point, corner):
            raise SolverError("the back end's solution is not in the box that it was asked about")
        elif region.add(found.point):  # two workers may find the same point
            yield found
