"""A problem as nothing but `sum <= limit` over bounded integers."""

from collections import defaultdict
from dataclasses import dataclass
from math import gcd

from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Linear, Problem

Sum = dict[int, int]


@dataclass
class Inequalities:
    """Each variable counts from its lower bound, so it runs from 0 to its width."""

    widths: list[int]
    objectives: list[Sum]
    constants: list[int]
    rows: list[tuple[Sum, int]]
    definitions: list[tuple[int, Linear]]
    """Variables that were solved for. Each may use the later ones, and has no width."""


def inequalities(linear: Problem, poll: Poll) -> Inequalities:
    """`linear` has rows and clauses only."""
    widths = [high - low for low, high in linear.bounds]

    def shifted(terms: tuple[tuple[int, int], ...]) -> tuple[Sum, int]:
        constant = sum([weight * linear.bounds[variable][0] for variable, weight in terms])
        return {variable: weight for variable, weight in terms if widths[variable]}, constant

    rows: list[tuple[Sum, int]] = []
    equations: list[int] = []
    for row in linear.rows:
        poll()
        if row.condition is None and row.low is not None and row.low == row.high:
            equations.append(len(rows))
        for sign, limit in (1, row.high), (-1, row.low):
            if limit is None:
                continue
            terms = {variable: sign * weight for variable, weight in row.terms}
            limit *= sign
            if row.condition is not None:
                excess = max(0, linear.span(tuple(terms.items()))[1] - limit)
                switch, on = max(row.condition, ~row.condition), row.condition >= 0
                terms[switch] = terms.get(switch, 0) + (excess if on else -excess)
                limit += excess if on else 0
            terms, constant = shifted(tuple(terms.items()))
            rows.append((terms, limit - constant))
    for clause in linear.clauses:
        poll()
        signs: Sum = defaultdict(int)
        for literal in clause:
            signs[max(literal, ~literal)] += -1 if literal >= 0 else 1
        terms, constant = shifted(tuple(signs.items()))
        rows.append((terms, sum(literal < 0 for literal in clause) - 1 - constant))

    objectives = [shifted(terms) for terms in linear.objectives]
    system = Inequalities(
        widths, [terms for terms, _ in objectives], [value for _, value in objectives], rows, []
    )
    for index in equations:
        poll()
        _solve_for_total(system, *system.rows[index])
    system.rows = [_reduced(*row) for row in system.rows]
    return system


def _solve_for_total(system: Inequalities, terms: Sum, value: int) -> None:
    """Substitute for a variable that only names a sum: branching on it would hide the sum."""
    totals = [v for v, weight in terms.items() if abs(weight) == 1 and system.widths[v] > 1]
    if not totals:
        return
    total = max(totals, key=system.widths.__getitem__)
    sign = terms[total]
    summands = {variable: -sign * weight for variable, weight in terms.items() if variable != total}
    constant = sign * value

    def substitute(target: Sum) -> int:
        factor = target.pop(total)
        for variable, weight in summands.items():
            target[variable] = target.get(variable, 0) + factor * weight
        return factor * constant

    system.rows += [({total: 1}, system.widths[total]), ({total: -1}, 0)]
    for index, (row, limit) in enumerate(system.rows):
        if total in row:
            system.rows[index] = (row, limit - substitute(row))
    for index, objective in enumerate(system.objectives):
        if total in objective:
            system.constants[index] += substitute(objective)
    system.widths[total] = 0
    system.definitions.append((total, Linear(tuple(summands.items()), constant)))


def _reduced(terms: Sum, limit: int) -> tuple[Sum, int]:
    divisor = gcd(*terms.values()) or 1
    return {v: weight // divisor for v, weight in terms.items() if weight}, limit // divisor
