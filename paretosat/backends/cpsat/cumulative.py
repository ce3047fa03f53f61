"""Finding limits on a shared resource, for which CP-SAT has a constraint of its own.

Without one, such a limit is written as a row for each task: when it starts, the tasks under way
fit the capacity. That is the task decomposition of Schutt, Feydy, Stuckey and Wallace, "Why
Cumulative Decomposition Is Not as Bad as It Sounds".
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from paretosat.backends.cpsat.limits import SMALL
from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Clause, Linear, Problem, Row


class Interval(NamedTuple):
    start: int
    """A variable."""
    length: int
    demand: int


class Cumulative(NamedTuple):
    """At every moment, the demands of the tasks under way sum to at most the capacity."""

    tasks: frozenset[Interval]
    capacity: Linear


class _Lag(NamedTuple):
    """`later - earlier <= most`, of two variables."""

    later: int
    earlier: int
    most: int

    def opposite(self) -> "_Lag":
        return _Lag(self.earlier, self.later, -self.most - 1)


class _UnderWay(NamedTuple):
    """`start <= moment < start + length`, of two variables."""

    start: int
    moment: int
    length: int


class _Load(NamedTuple):
    """A row that says the limit holds at the moment that is this variable's value."""

    row: Row
    moment: int
    limit: Cumulative


def with_cumulatives(problem: Problem, poll: Poll) -> tuple[Problem, list[Cumulative]]:
    """Limits, and the problem without the rows that they replace. Solutions stay one to one."""
    gaps, comparing = _gaps(problem, poll)
    if not gaps or problem.opaque is not None:
        return problem, []
    running, conjoining = _running(problem, gaps, poll)
    loads = list(_loads(problem, running, poll))
    limits, replaced = _limits(problem, loads, poll)
    if not limits:
        return problem, []
    problem = replace(problem, rows=tuple([row for row in problem.rows if row not in replaced]))
    for definitions in conjoining, comparing:
        problem = _without_unused(problem, definitions, _mentions(problem, limits, poll))
    return problem, limits


def _gaps(problem: Problem, poll: Poll) -> tuple[dict[int, _Lag], dict[int, list[Row]]]:
    """The literals that are true just when a gap holds, and the two rows that define each."""
    implied: dict[tuple[int, _Lag], Row] = {}
    for row in problem.rows:
        if row.condition is not None and len(row.terms) == 2:
            poll()
            (minus, earlier), (plus, later) = sorted([(c, v) for v, c in row.terms])
            if (minus, plus) == (-1, 1):
                if row.low is None and row.high is not None:
                    implied[row.condition, _Lag(later, earlier, row.high)] = row
                elif row.high is None and row.low is not None:
                    implied[row.condition, _Lag(earlier, later, -row.low)] = row
    gaps, rows = {}, {}
    for (literal, gap), row in implied.items():
        if literal >= 0 and (other := implied.get((~literal, gap.opposite()))):
            gaps[literal], gaps[~literal], rows[literal] = gap, gap.opposite(), [row, other]
    return gaps, rows


def _running(
    problem: Problem, gaps: dict[int, _Lag], poll: Poll
) -> tuple[dict[int, list[_UnderWay]], dict[int, list[Clause]]]:
    """The variables that say a task is under way, and the three clauses that define each.

    One that says two variables are equal has two readings, since either may be the start.
    """
    pairs = {clause for clause in problem.clauses if len(clause) == 2}
    running, clauses = {}, {}
    for clause in problem.clauses:
        poll()
        if len(clause) != 3 or clause[0] < 0 or clause[1] not in gaps or clause[2] not in gaps:
            continue
        target, first, second = clause[0], gaps[~clause[1]], gaps[~clause[2]]
        implications = [(~target, ~each) for each in clause[1:]]
        same_variables = (first.later, first.earlier) == (second.earlier, second.later)
        if same_variables and pairs.issuperset(implications):
            clauses[target] = [clause, *implications]
            running[target] = [
                _UnderWay(begun.later, begun.earlier, unfinished.most + 1)
                for begun, unfinished in ((first, second), (second, first))
                if begun.most == 0 <= unfinished.most
            ]
    return running, clauses


def _loads(problem: Problem, running: dict[int, list[_UnderWay]], poll: Poll) -> Iterator[_Load]:
    for row in problem.rows:
        poll()
        sign, side = (1, row.high) if row.low is None else (-1, row.low)
        if row.condition is not None or side is None or None not in (row.low, row.high):
            continue
        demands = [(running[v], sign * weight) for v, weight in row.terms if v in running]
        if not demands or any(demand < 0 for _, demand in demands):
            continue
        rest = sorted([(v, -sign * weight) for v, weight in row.terms if v not in running])
        for _, moment, _ in demands[0][0]:
            tasks = {
                each.start: Interval(each.start, each.length, demand)
                for readings, demand in demands
                for each in readings
                if each.moment == moment
            }
            if len(tasks) == len(demands):
                capacity = Linear(tuple(rest), sign * side)
                yield _Load(row, moment, Cumulative(frozenset(tasks.values()), capacity))


def _limits(problem: Problem, loads: list[_Load], poll: Poll) -> tuple[list[Cumulative], set[Row]]:
    """The limits that have a row at the start of each of their tasks, and the rows they imply."""
    starting: defaultdict[int, set[Interval]] = defaultdict(set)
    for load in loads:
        poll()
        for task in load.limit.tasks:
            starting[task.start].add(task)
    # A task is under way at its own start, so that row has its demand taken from the capacity.
    rows: defaultdict[Cumulative, dict[int, Row]] = defaultdict(dict)
    for row, moment, (tasks, capacity) in loads:
        for own in sorted(starting[moment]):
            poll()
            whole = Linear(capacity.terms, capacity.constant + own.demand)
            rows[Cumulative(tasks | {own}, whole)][moment] = row
    limits = {
        limit: found
        for limit, found in rows.items()
        if len(found) == len(limit.tasks) and _is_small(problem, limit)
    }
    replaced = {row for found in limits.values() for row in found.values()}
    replaced.update(load.row for load in loads if load.limit in limits)
    return list(limits), replaced


def _is_small(problem: Problem, limit: Cumulative) -> bool:
    """CP-SAT multiplies times by demands, which must not overflow."""
    numbers = [*problem.span(limit.capacity.terms), limit.capacity.constant]
    numbers.append(sum([task.demand for task in limit.tasks]))
    for task in limit.tasks:
        numbers += task.length, *problem.bounds[task.start]
    return max(map(abs, numbers)) <= SMALL


def _without_unused(
    problem: Problem, definitions: Mapping[int, Sequence[Row | Clause]], mentions: Counter[int]
) -> Problem:
    """Fix each added 0/1 variable that only its definition names, and drop the definition."""
    bounds = list(problem.bounds)
    dropped: set[Row | Clause] = set()
    for variable, constraints in definitions.items():
        is_free = variable >= problem.decisions and bounds[variable] == (0, 1)
        if is_free and mentions[variable] == len(constraints):
            bounds[variable] = 0, 0
            dropped.update(constraints)
    return replace(
        problem,
        bounds=tuple(bounds),
        rows=tuple([row for row in problem.rows if row not in dropped]),
        clauses=tuple([clause for clause in problem.clauses if clause not in dropped]),
    )


def _mentions(problem: Problem, limits: list[Cumulative], poll: Poll) -> Counter[int]:
    """How often each variable is named, in a problem that has been through `one_hot`."""
    linears = [limit.capacity for limit in limits] + [each for _, each in problem.definitions]
    linears += [each for operands in problem.all_different for each in operands]
    linears += [each for product in problem.products for each in (product.left, product.right)]
    linears += [each for maximum in problem.maxima for each in maximum.operands]
    mentions = Counter([task.start for limit in limits for task in limit.tasks])
    mentions.update([product.target for product in problem.products])
    mentions.update([maximum.target for maximum in problem.maxima])
    sums = [*problem.objectives, *[row.terms for row in problem.rows]]
    for terms in sums + [each.terms for each in linears]:
        poll()
        mentions.update([variable for variable, _ in terms])
    conditions = tuple([row.condition for row in problem.rows if row.condition is not None])
    for literals in conditions, *problem.clauses:
        poll()
        mentions.update([max(literal, ~literal) for literal in literals])
    return mentions
