"""Groups of 0/1 variables of which at most one is 1. In a sum, such a group is a single term."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from paretosat.lowering.problem import Problem, Row


@dataclass(frozen=True, slots=True)
class Group:
    variables: tuple[int, ...]
    exact: bool
    """Whether one of them must be 1."""


def as_group(problem: Problem, row: Row) -> Group | None:
    """The group that says just what this row says, if there is one."""
    if row.condition is not None or len(row.terms) < 2:
        return None
    weight = row.terms[0][1]
    if any(c != weight or problem.bounds[v] != (0, 1) for v, c in row.terms):
        return None

    def allows(count: int) -> bool:
        total = count * weight
        return (row.low is None or row.low <= total) and (row.high is None or total <= row.high)

    if not allows(1) or allows(2):
        return None
    return Group(tuple(variable for variable, _ in row.terms), exact=not allows(0))


class LiteralGroups:
    def __init__(self) -> None:
        self._groups: list[Group] = []
        self._holding: defaultdict[int, list[int]] = defaultdict(list)

    def add(self, group: Group) -> None:
        for variable in group.variables:
            self._holding[variable].append(len(self._groups))
        self._groups.append(group)

    def cover(self, variables: Iterable[int]) -> Iterator[tuple[Group, list[int]]]:
        """Disjoint sets of two or more of the variables, each inside a group, largest first."""
        members: defaultdict[int, list[int]] = defaultdict(list)
        for variable in variables:
            for index in self._holding.get(variable, ()):
                members[index].append(variable)
        queue = [
            (-len(inside), not self._groups[index].exact, index)
            for index, inside in members.items()
            if len(inside) > 1
        ]
        heapify(queue)
        taken: set[int] = set()
        while queue:
            rank, loose, index = heappop(queue)
            left = [variable for variable in members[index] if variable not in taken]
            if len(left) == -rank:
                taken.update(left)
                yield self._groups[index], left
            elif len(left) > 1:
                heappush(queue, (-len(left), loose, index))
