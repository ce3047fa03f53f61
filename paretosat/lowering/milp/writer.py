"""Writing clauses and conditional rows as plain rows, with the least big-M that is easy to see."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from paretosat.lazy import lazy
from paretosat.lowering.builder import Poll
from paretosat.lowering.milp.matrix import OpenRow
from paretosat.lowering.problem import Clause, Linear, Problem, Row, Terms


class Implication(NamedTuple):
    """`terms <= high` if the literal is true."""

    literal: int
    terms: Terms
    high: int


class ProgramWriter:
    """Starts with a problem's variables and its unconditional rows."""

    def __init__(self, problem: Problem, poll: Poll) -> None:
        self.bounds, self.poll = list(problem.bounds), poll
        self._plain = [row for row in problem.rows if row.condition is None]
        self.rows: list[OpenRow] = [(row.terms, row.low, row.high) for row in self._plain]

    def variable(self, low: int = 0, high: int = 1) -> int:
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def row(self, linear: Linear, low: int | None, high: int | None) -> None:
        self.poll()
        low, high = (None if side is None else side - linear.constant for side in (low, high))
        self.rows.append((linear.terms, low, high))

    def clause(self, clause: Clause) -> None:
        self.row(count_true(clause), 1, None)

    def implications(self, implications: Iterable[Implication]) -> None:
        """Those on the same terms share a row if at most one of their literals can be true."""
        shared: defaultdict[tuple[Terms, int], dict[int, int]] = defaultdict(dict)
        for literal, terms, high in implications:
            self.poll()
            group = self._groups.get(literal)
            highs = shared[terms, group.terms[0][0] if group else literal]
            highs[literal] = min(high, highs.get(literal, high))
        for (terms, _), highs in shared.items():
            greatest = side = self.span(Linear(terms))[1]
            switches = []
            for literal, high in highs.items():
                if (big_m := greatest - high) > 0:
                    switches.append((literal, big_m) if literal >= 0 else (~literal, -big_m))
                    side -= big_m * (literal < 0)
            if switches:
                self.row(Linear((*terms, *switches)), None, side)

    def span(self, linear: Linear) -> tuple[int, int]:
        """The least and greatest value of a sum, counting one member of each at-most-one row."""
        least = greatest = linear.constant
        grouped: defaultdict[int, list[int]] = defaultdict(list)
        for variable, coefficient in linear.terms:
            if group := self._groups.get(variable):
                grouped[group.terms[0][0]].append(coefficient)
            else:
                ends = [coefficient * end for end in self.bounds[variable]]
                least, greatest = least + min(ends), greatest + max(ends)
        for first, values in grouped.items():
            group = self._groups[first]
            if group.low != 1 or len(values) < len(group.terms):
                values.append(0)
            least, greatest = least + min(values), greatest + max(values)
        return least, greatest

    @lazy
    def _groups(self) -> dict[int, Row]:
        """The at-most-one row of each variable that has one. No two of the rows overlap."""
        groups: dict[int, Row] = {}
        for row in sorted(self._plain, key=lambda row: row.low != 1):
            self.poll()
            if row.high == 1 and all(
                weight == 1 and self.bounds[variable] == (0, 1) and variable not in groups
                for variable, weight in row.terms
            ):
                groups.update((variable, row) for variable, _ in row.terms)
        return groups


def implications_of(rows: Iterable[Row], poll: Poll) -> list[Implication]:
    """Each side of each conditional row."""
    found = []
    for row in rows:
        if row.condition is not None:
            poll()
            if row.high is not None:
                found.append(Implication(row.condition, row.terms, row.high))
            if row.low is not None:
                found.append(Implication(row.condition, negated(row.terms), -row.low))
    return found


def count_true(literals: Clause) -> Linear:
    terms = tuple([(each, 1) if each >= 0 else (~each, -1) for each in literals])
    return Linear(terms, sum([each < 0 for each in literals]))


def negated(terms: Terms) -> Terms:
    return tuple([(variable, -coefficient) for variable, coefficient in terms])
