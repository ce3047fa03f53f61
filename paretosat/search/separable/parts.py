"""The parts of a problem that share no variable and no constraint."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem, Product, Row, Terms

_KINDS = ("rows", "clauses", "all_different", "lookups", "products", "maxima")
# A part that is nearly the whole gains little, and the run would give no point before its end.
_LARGEST_SHARE = 0.95
# Smaller ones are solved together, as a call costs more than they do.
_LEAST_VARIABLES = 3


@dataclass(frozen=True)
class Part:
    problem: Problem
    decisions: Sequence[int]
    """Which of the whole problem's variables its own decisions are."""


def parts_of(problem: Problem, poll: Poll) -> list[Part]:
    """Two or more, the smallest first; or none, if the problem is better solved whole."""
    known = ("bounds", "decisions", "objectives", *_KINDS)
    others = (getattr(problem, each.name) for each in fields(problem) if each.name not in known)
    if problem.opaque is not None or any(others):
        return []
    if (roots := _roots(problem, poll)) is None:
        return []
    sizes = Counter(roots)
    least = max(_LEAST_VARIABLES, (1 - _LARGEST_SHARE) * max(sizes.values(), default=0))
    if sum(size >= least for size in sizes.values()) < 2:
        return []
    home = [root if sizes[root] >= least else -1 for root in roots]
    members: dict[int, list[int]] = {}
    number = []
    for variable, part in enumerate(home):
        number.append(len(members.setdefault(part, [])))
        members[part].append(variable)

    held: dict[int, dict[str, list[Any]]] = {part: {k: [] for k in _KINDS} for part in members}
    for kind, constraint in _constraints(problem):
        poll()
        part = home[next(iter(_variables(constraint)), 0)]
        held[part][kind].append(_renumbered(constraint, number))
    goals: dict[int, list[list[tuple[int, int]]]] = {
        part: [[] for _ in problem.objectives] for part in members
    }
    for index, terms in enumerate(problem.objectives):
        for variable, weight in terms:
            goals[home[variable]][index].append((number[variable], weight))
    parts = []
    for part, variables in members.items():
        decisions = [variable for variable in variables if variable < problem.decisions]
        bounds = tuple(problem.bounds[variable] for variable in variables)
        constraints: dict[str, Any] = {kind: tuple(each) for kind, each in held[part].items()}
        own = Problem(bounds, len(decisions), tuple(map(tuple, goals[part])), **constraints)
        parts.append(Part(own, decisions))
    return sorted(parts, key=lambda part: len(part.problem.bounds))


def _roots(problem: Problem, poll: Poll) -> list[int] | None:
    """A label for each variable's part. None as soon as one part is nearly the whole."""
    roots = list(range(len(problem.bounds)))
    members = [[variable] for variable in roots]
    for count, (_, constraint) in enumerate(_constraints(problem)):
        if not count % 1024:
            poll()
        if len(linked := {roots[variable] for variable in _variables(constraint)}) > 1:
            *smaller, largest = sorted(linked, key=lambda root: len(members[root]))
            for root in smaller:
                for variable in members[root]:
                    roots[variable] = largest
                members[largest] += members[root]
            if len(members[largest]) > _LARGEST_SHARE * len(roots):
                return None
    return roots


def _constraints(problem: Problem) -> Iterator[tuple[str, Any]]:
    return ((kind, constraint) for kind in _KINDS for constraint in getattr(problem, kind))


def _variables(item: Any) -> Iterable[int]:
    """Of a constraint, or of any piece of one."""
    match item:
        case Row(terms=terms, condition=None):
            return [variable for variable, _ in terms]
        case (int(), *_):
            return [literal if literal >= 0 else ~literal for literal in item]
        case tuple():
            return [variable for linear in item for variable, _ in linear.terms]
        case Row(terms=terms, condition=condition):
            return [*(variable for variable, _ in terms), *_variables((condition,))]
        case Lookup():
            return item.target, item.index
        case Product():
            return [item.target, *_variables((item.left, item.right))]
        case Maximum():
            return [item.target, *_variables(item.operands)]
    raise TypeError(item)


def _renumbered(item: Any, number: list[int]) -> Any:
    def again(piece: Any) -> Any:
        return _renumbered(piece, number)

    def terms(old: Terms) -> Terms:
        return tuple([(number[variable], weight) for variable, weight in old])

    match item:
        case None:
            return None
        case int():
            return number[item] if item >= 0 else ~number[~item]
        case tuple():
            return tuple(map(again, item))
        case Linear():
            return Linear(terms(item.terms), item.constant)
        case Row():
            return replace(item, terms=terms(item.terms), condition=again(item.condition))
        case Lookup():
            return Lookup(again(item.target), again(item.index), item.table)
        case Product():
            return Product(again(item.target), again(item.left), again(item.right))
        case Maximum():
            return Maximum(again(item.target), again(item.operands))
    raise TypeError(item)
