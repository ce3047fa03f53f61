"""The box method: ask for an undominated solution in one box of the region at a time.

Klamroth, Lacour and Vanderpooten, "On the representation of the search region in multi-objective
optimization". A call holds only bounds, so boxes can be searched side by side.
"""

from collections.abc import Iterator

from paretosat.crew import Crew
from paretosat.errors import SolverError
from paretosat.model.problem import Solution, Vector
from paretosat.region import Region, within


def box(crew: Crew, limit: Vector) -> Iterator[Solution]:
    region = Region(crew.problem.lowest, limit)
    for point in crew.memory.points:
        crew.poll()
        region.add(point)

    def take() -> Vector | None:
        while (corner := region.take()) is not None and crew.memory.is_empty(corner):
            crew.poll()
            region.close(corner)
        return corner

    for corner, found in crew.each(take, lambda solver, corner: solver.undominated(corner)):
        if found is None:
            region.close(corner)
            crew.found_empty([corner])
        elif not within(found.point, corner):
            raise SolverError("the back end's solution is not in the box that it was asked about")
        elif region.add(found.point):  # two workers may find the same point
            yield found
