"""Two objectives over clauses: RC2, started afresh for each bound on the smaller objective."""

from collections.abc import Iterator

from pysat.card import CardEnc, EncType
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from benchmarks.peers.program import Point, Program, Terms, span


def front(program: Program) -> Iterator[Point]:
    small, large = sorted(program.objectives, key=span)
    bound, goal = _least(small, program.clauses), _least(large, program.clauses)
    if bound is None:
        return
    # PySAT alone has only counts, so a literal stands once for each unit of its weight.
    units = [literal for weight, literal in small for _ in range(weight)]
    previous = None
    while previous != goal:
        count = CardEnc.atmost(units, bound, top_id=program.size, encoding=EncType.kmtotalizer)
        cost = _least(large, program.clauses + count.clauses)
        assert cost is not None
        if cost != previous:
            yield (bound, cost) if small is program.objectives[0] else (cost, bound)
        previous, bound = cost, bound + 1


def _least(objective: Terms, clauses: list[list[int]]) -> int | None:
    formula = WCNF()
    formula.extend(clauses)
    for weight, literal in objective:
        formula.append([-literal], weight=weight)
    with RC2(formula, adapt=True, exhaust=True, minz=True) as solver:
        return None if solver.compute() is None else int(solver.cost)
