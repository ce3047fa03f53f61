"""A linear problem as plain rows of 64-bit integers."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from paretosat.errors import UnsupportedError
from paretosat.lowering.builder import Poll
from paretosat.lowering.problem import Problem, Row, Terms
from paretosat.verification.certificates.compiled.layout import Rows

# Larger sums would leave the multipliers too few digits to prove anything.
_LARGEST_SUM = 2**40
# The tableau is dense: this is 32 MB.
_LARGEST_TABLEAU = 4_000_000


def rows_of(problem: Problem, poll: Poll) -> Rows:
    """Raises `UnsupportedError` if the problem or its numbers are too large."""
    sizes = [max(1, -low, high) for low, high in problem.bounds]
    count = len(problem.objectives) + len(problem.rows) + len(problem.clauses)
    if count * len(sizes) > _LARGEST_TABLEAU or max(sizes, default=0) > _LARGEST_SUM:
        raise UnsupportedError("the model is too large for certificates")
    sums: list[Terms] = []
    ends, reaches = [], []
    for row in unconditional(problem):
        poll()
        least, greatest = problem.span(row.terms)
        low = least if row.low is None else min(max(row.low, least), greatest + 1)
        high = greatest if row.high is None else max(min(row.high, greatest), least - 1)
        sums.append(row.terms)
        ends.append((low, high))
        reaches.append(1 + sum([abs(weight) * sizes[variable] for variable, weight in row.terms]))
    if max(reaches) > _LARGEST_SUM:
        raise UnsupportedError("the model's numbers are too large for certificates")
    return Rows(
        np.array([0, *accumulate(map(len, sums))], np.uint64),
        np.array([variable for terms in sums for variable, _ in terms], np.uint32),
        np.array([weight for terms in sums for _, weight in terms], np.int64),
        np.array([low for low, _ in ends], np.int64),
        np.array([high for _, high in ends], np.int64),
        np.array(reaches, float),
        np.array([max((abs(weight) for _, weight in terms), default=1) for terms in sums], float),
    )


def unconditional(problem: Problem) -> Iterator[Row]:
    for terms in problem.objectives:
        yield Row(terms, None, None)
    for clause in problem.clauses:
        plain, negated = {v for v in clause if v >= 0}, {~v for v in clause if v < 0}
        if plain.isdisjoint(negated):
            terms = (*((v, 1) for v in sorted(plain)), *((v, -1) for v in sorted(negated)))
            yield Row(terms, 1 - len(negated), None)
    for row in problem.rows:
        if row.condition is None:
            yield row
            continue
        least, greatest = problem.span(row.terms)
        if row.low is not None and row.low > least:
            yield _eased(Row(row.terms, row.low, None), row.condition, row.low - least)
        if row.high is not None and row.high < greatest:
            yield _eased(Row(row.terms, None, row.high), row.condition, row.high - greatest)


def _eased(row: Row, literal: int, amount: int) -> Row:
    """The row with `amount` added to its sum where the literal is false."""
    variable, weight, constant = (
        (literal, -amount, amount) if literal >= 0 else (~literal, amount, 0)
    )
    weights = dict(row.terms)
    weights[variable] = weights.get(variable, 0) + weight
    low, high = (None if end is None else end - constant for end in (row.low, row.high))
    return Row(tuple(term for term in weights.items() if term[1]), low, high)
