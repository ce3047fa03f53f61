"""Straight to the one point of the front that is best by some weights, or in some order."""

from collections.abc import Iterator, Sequence

from paretosat.crew import Crew
from paretosat.model.problem import Solution, Vector
from paretosat.region import tightened


def best(crew: Crew, limit: Vector, goals: Sequence[Vector]) -> Iterator[Solution]:
    """Each goal is weights. Several are minimised in turn, and then each weighs one objective."""
    if crew.memory.points:
        return
    found = None
    for goal in goals:
        if (found := crew.optimise(limit, goal)) is None:
            return
        weighted = [objective for objective, weight in enumerate(goal) if weight]
        if len(weighted) == 1:
            limit = tightened(limit, weighted[0], found.point[weighted[0]])
    assert found
    # An objective that no goal weighs may still be better.
    if not all(map(any, zip(*goals, strict=True))):
        found = crew.undominated(found.point)
    assert found
    yield found
