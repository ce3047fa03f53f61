"""Replaces each continuous variable by the sum of integer ones that an equation fixes it to."""

import sys
from collections import defaultdict, deque
from copy import copy
from fractions import Fraction

from paretosat.formats.linear.program import InputObjective, InputProgram, InputRow, Terms
from paretosat.formats.sizes import check_sizes
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number, exact, is_decimal, simplest

_LONGEST_BITS = 4000  # Substituting one equation in another can lengthen numbers without end.

Sums = dict[str, tuple[Terms, Number]]
"""The terms and the constant that stand for each continuous variable."""


class _StaysReal(Exception):
    """Some continuous variable cannot be written as an exact sum of integers."""


class _Definitions:
    def __init__(self, program: InputProgram) -> None:
        self.program = program
        self.sums: Sums = {}
        self._nonzeros = 0

    def expanded(self, terms: Terms) -> tuple[Terms, Number]:
        """The terms with each defined variable written out, and the constant that this leaves."""
        total: Terms = defaultdict(int)
        constant: Number = 0
        for name, weight in terms.items():
            if name not in self.sums:
                total[name] += weight
                continue
            inner, offset = self.sums[name]
            self._nonzeros += len(inner)
            check_sizes(
                f"{self.program.name}, with its continuous variables written out",
                nonzeros=self._nonzeros,
            )
            constant += weight * offset
            for other, factor in inner.items():
                total[other] += weight * factor
        return {name: weight for name, weight in total.items() if weight}, constant

    def solve(self, row: InputRow, name: str, value: Number) -> None:
        """Define the variable by `row == value`. The row then holds the variable's bounds."""
        row.unscale()
        terms, constant = self.expanded(row.terms)
        factor = simplest(Fraction(-1, terms.pop(name)))
        terms = {other: simplest(weight * factor) for other, weight in terms.items()}
        constant = simplest((constant - value) * factor)
        # Each link of a chain of equations can make the numbers longer.
        for each in (constant, *terms.values()):
            if each.numerator.bit_length() + each.denominator.bit_length() > _LONGEST_BITS:
                raise _StaysReal
        self.sums[name] = terms, constant
        column = self.program.columns[name]
        row.terms, row.low, row.high = {name: 1}, column.low, column.high


def remove_continuous(program: InputProgram) -> Sums:
    """Substitute out every continuous variable, or else leave the program as it is."""
    if all(column.integer for column in program.columns.values()):
        return {}
    columns, objectives = dict(program.columns), [*map(copy, program.objectives)]
    rows = [(row.terms, row.denominator, row.products, row.low, row.high) for row in program.rows]
    try:
        return _substitute(program)
    except _StaysReal:
        program.columns, program.objectives = columns, objectives
        for row, fields in zip(program.rows, rows, strict=True):
            row.terms, row.denominator, row.products, row.low, row.high = fields
        return {}


def _substitute(program: InputProgram) -> Sums:
    definitions = _define(program)
    sums = definitions.sums
    for name in program.nonlinear_names() & sums.keys():
        terms, constant = sums[name]
        if not all(map(is_decimal, (constant, *terms.values()))):
            raise _StaysReal
    for name in sums:
        del program.columns[name]
    for row in program.rows:
        if not sums.keys().isdisjoint(row.terms):
            row.unscale()
            row.terms, constant = definitions.expanded(row.terms)
            row.shift(constant)
            row.make_whole()
    for objective in program.objectives:
        used = [name for name in objective.terms if name in sums]
        objective.terms, constant = definitions.expanded(objective.terms)
        objective.constant += constant
        if not all(map(is_decimal, (objective.constant, *objective.terms.values()))):
            _round(program, objective, ", ".join(map(quoted, used[:5])))
    return sums


def _round(program: InputProgram, objective: InputObjective, names: str) -> None:
    """Round the coefficients to floats if the file wrote fractions as floats."""
    cause = f"the continuous {names} gives this objective values that are not finite decimals"
    values = (objective.constant, *objective.terms.values())
    if not program.has_fractions or max(max(values), -min(values)) > sys.float_info.max:
        raise _StaysReal

    def rounded(value: Number) -> Number:
        return value if is_decimal(value) else exact(float(value))

    program.warn(f"{objective.place}: {cause}, so its coefficients are rounded to floats")
    objective.terms = {name: rounded(weight) for name, weight in objective.terms.items()}
    objective.constant = rounded(objective.constant)


def _define(program: InputProgram) -> _Definitions:
    if any(row.switch and not program.columns[row.switch[0]].integer for row in program.rows):
        raise _StaysReal
    definitions = _Definitions(program)
    undefined: dict[str, list[int]] = {}
    for name, column in program.columns.items():
        if column.integer:
            continue
        if column.low is not None and column.low == column.high:
            definitions.sums[name] = {}, column.low
        else:
            undefined[name] = []
    unknowns: dict[int, set[str]] = {}
    for index, row in enumerate(program.rows if undefined else ()):
        if row.low == row.high and not row.switch and not row.products:
            unknowns[index] = {name for name in row.terms if name in undefined}
            for name in unknowns[index]:
                undefined[name].append(index)
    ready = deque(index for index, names in unknowns.items() if len(names) == 1)
    while ready:
        index = ready.popleft()
        row = program.rows[index]
        if not unknowns[index] or row.low is None:
            continue
        name = unknowns[index].pop()
        definitions.solve(row, name, row.low)
        for other in undefined.pop(name):
            unknowns[other].discard(name)
            if len(unknowns[other]) == 1:
                ready.append(other)
    if undefined:
        raise _StaysReal
    return definitions
