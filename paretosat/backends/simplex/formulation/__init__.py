"""A problem as an integer program."""

from collections import defaultdict
from collections.abc import Iterator

from paretosat.backends.simplex.program import Program, RangedRow
from paretosat.model.builder import Poll
from paretosat.model.linearise import linearise
from paretosat.model.problem import Linear, Problem, Row, Terms


def formulate(problem: Problem, poll: Poll, *, every_solution: bool) -> Program:
    """With `every_solution`, the program's solutions and the problem's match one to one.

    Without it, a solution may be left out if one that stays is as good in every objective.
    """
    linear = linearise(problem, poll)
    bounds = linear.bounds

    def shifted(terms: Terms, constant: int = 0) -> Linear:
        free = tuple((v, c) for v, c in terms if bounds[v][0] < bounds[v][1])
        return Linear(free, constant + sum([c * bounds[v][0] for v, c in terms]))

    rows = []
    for given in (*linear.rows, *map(_clause_row, linear.clauses)):
        poll()
        for terms, low, high in _unconditional(linear, given):
            least, greatest = linear.span(terms)
            low = least if low is None else max(low, least)
            high = greatest if high is None else min(high, greatest)
            if low > high:
                rows.append(RangedRow((), 1, 1))
            elif (low, high) != (least, greatest):
                moved = shifted(terms)
                rows.append(RangedRow(moved.terms, low - moved.constant, high - moved.constant))
    defined = dict(linear.definitions)
    decisions = [defined.get(v) or Linear(((v, 1),)) for v in range(linear.decisions)]
    return Program(
        tuple(high - low for low, high in bounds),
        tuple(rows),
        tuple(map(shifted, linear.objectives)),
        tuple(shifted(each.terms, each.constant) for each in decisions),
    )


def _clause_row(clause: tuple[int, ...]) -> Row:
    terms = _merged(tuple((max(each, ~each), 1 if each >= 0 else -1) for each in clause))
    return Row(terms, 1 - sum(each < 0 for each in clause), None)


def _unconditional(problem: Problem, row: Row) -> Iterator[tuple[Terms, int | None, int | None]]:
    """Each side of a conditional row gives way, if the condition is false, to the sum's span."""
    if row.condition is None:
        yield row.terms, row.low, row.high
        return
    switch, when = max(row.condition, ~row.condition), int(row.condition >= 0)
    least, greatest = problem.span(row.terms)
    if row.high is not None and (room := greatest - row.high) > 0:
        terms = _merged((*row.terms, (switch, room if when else -room)))
        yield terms, None, row.high + when * room
    if row.low is not None and (room := row.low - least) > 0:
        terms = _merged((*row.terms, (switch, -room if when else room)))
        yield terms, row.low - when * room, None


def _merged(terms: Terms) -> Terms:
    sums: defaultdict[int, int] = defaultdict(int)
    for variable, coefficient in terms:
        sums[variable] += coefficient
    return tuple(term for term in sums.items() if term[1])
