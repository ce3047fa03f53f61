"""The sections that solvers add to MPS: indicators, ordered sets, functions and products."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from paretosat.formats.linear.mps_records import ParserState
from paretosat.formats.linear.program import (
    FUNCTIONS,
    General,
    InputObjective,
    InputRow,
    Link,
    OrderedSet,
    Products,
    number,
)
from paretosat.formats.text import quoted
from paretosat.model.numbers import simplest

MATRICES = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
_LINKS: dict[str, Link] = {"IF": "->", "FI": "<-", "IFF": "<->"}


@dataclass(slots=True)
class _QuadraticForm:
    """A symmetric Q, which adds x'Qx to a constraint, or half of it to an objective."""

    section: str
    place: str
    row: InputRow | InputObjective
    entries: Products = field(default_factory=dict)


class Extensions:
    def __init__(self, state: ParserState) -> None:
        self.state, self.program = state, state.program
        self.matrices: list[_QuadraticForm] = []
        self.handlers: dict[str, Callable[[list[str]], None]] = {
            "INDICATORS": self._indicator,
            "SOS": self._ordered_set,
            "GENCONS": self._general,
            **dict.fromkeys(MATRICES, self._entry),
        }

    def _indicator(self, fields: list[str]) -> None:
        state = self.state
        if len(fields) != 4 or fields[0].upper() not in _LINKS or number(fields[3]) not in (0, 1):
            raise state.error("expected IF, a row, a variable, and 0 or 1")
        row = state.known_constraint(fields[1])
        state.known_column(fields[2])
        if isinstance(row, InputObjective) or row.switch:
            raise state.error(f"the row {quoted(fields[1])} cannot take this indicator")
        row.switch = fields[2], int(state.number(fields[3]))
        row.link = _LINKS[fields[0].upper()]

    def _ordered_set(self, fields: list[str]) -> None:
        state, sets = self.state, self.program.sets
        is_member = (
            sets
            and (len(fields) == 2 or (len(fields) == 3 and fields[0] == sets[-1].name))
            and fields[-2] in self.program.columns
            and number(fields[-1]) is not None
        )
        if is_member:
            self.program.add_member(sets[-1], fields[-2], state.number(fields[-1]))
        elif fields[0].upper() in ("S1", "S2"):
            names = fields[2:] if len(fields) > 2 and fields[1] == "SOS" else fields[1:]
            sets.append(OrderedSet(names[0] if names else None, state.place, int(fields[0][1])))
        else:
            raise state.error("expected S1 or S2, or a variable of COLUMNS and its weight")

    def _general(self, fields: list[str]) -> None:
        state, generals, word = self.state, self.program.generals, fields[0]
        is_variable = len(fields) == 1 and word in self.program.columns
        if word.upper() in FUNCTIONS and not is_variable:
            generals.append(General(" ".join(fields[1:]) or None, state.place, word.upper()))
        elif len(fields) > 1 or not generals:
            raise state.error(f"expected one of {', '.join(FUNCTIONS)}, found {quoted(word)}")
        elif not generals[-1].resultant:
            state.known_column(word)
            generals[-1].resultant = word
        elif is_variable or number(word) is None:
            state.known_column(word)
            generals[-1].operands.append(word)
        else:
            generals[-1].constants.append(state.number(word))

    def open_matrix(self, fields: list[str]) -> None:
        state, section = self.state, self.state.section
        if section == "QCMATRIX":
            row = state.known_constraint(" ".join(fields))
        elif fields:
            row = state.known_row(" ".join(fields))
        elif self.program.objectives:
            row = self.program.objectives[0]
        else:
            raise state.error(f"{section} needs an N row")
        if isinstance(row, InputRow) != (section == "QCMATRIX") or row.products is not None:
            raise state.error(f"the row {quoted(row.name or '')} cannot take this {section}")
        row.products = {}
        self.matrices.append(_QuadraticForm(section, state.place, row))

    def _entry(self, fields: list[str]) -> None:
        state, matrix = self.state, self.matrices[-1]
        if len(fields) != 3:
            raise state.error("expected two variables and a number")
        left, right, word = fields
        state.known_column(left)
        state.known_column(right)
        if (left, right) in matrix.entries:
            raise state.error(f"the product of {quoted(left)} and {quoted(right)} is given twice")
        matrix.entries[left, right] = state.number(word, in_constraint=type(matrix.row) is InputRow)

    def finish(self) -> None:
        for matrix in self.matrices:
            products: Products = {}
            # QUADOBJ is meant to hold one triangle, but Pyomo writes both.
            one_triangle = matrix.section in ("QUADOBJ", "QSECTION")
            for (left, right), value in matrix.entries.items():
                if matrix.entries.get((right, left), value if one_triangle else 0) != value:
                    raise self.program.error(
                        matrix.place,
                        f"{matrix.section} is not symmetric in {quoted(left)} and {quoted(right)}",
                    )
                share = Fraction(
                    1 if left == right else 2, 1 if type(matrix.row) is InputRow else 2
                )
                products[min(left, right), max(left, right)] = simplest(value * share)
            if one_triangle and len(products) < len(matrix.entries):
                self.program.warn(f"{matrix.section} gives both triangles; they are not added up")
            if matrix.section in ("QUADOBJ", "QMATRIX") and len(self.program.objectives) > 1:
                self.program.warn(f"{matrix.section} is read as part of the first N row")
            matrix.row.products = products
