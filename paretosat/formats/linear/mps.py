"""Reads MPS, free or fixed, with an objective for each `N` row."""

import re
from collections.abc import Callable
from decimal import Decimal

from paretosat.errors import InputError
from paretosat.formats.linear.added import Added
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.counting import check_mps
from paretosat.formats.linear.mps_bounds import Bounds
from paretosat.formats.linear.mps_extensions import MATRICES, Extensions
from paretosat.formats.linear.mps_records import SHARED, ParserState, records
from paretosat.formats.linear.mps_shared_names import ADVICE, SharedNames
from paretosat.formats.linear.program import (
    IGNORED_CUTS,
    NOISY_DIGITS,
    InputColumn,
    InputObjective,
    InputProgram,
    InputRow,
)
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.collector import collector_paused
from paretosat.model.model import Model
from paretosat.model.numbers import Number, as_decimal, is_decimal

_SENSE = re.compile(r"(MIN|MAX)(?:IMI[SZ]E)?")
# These tools omit the objective sense. Each is known by its header or its objective name.
_WRITERS_WITHOUT_SENSE = {
    "CPLEX": r"\* ENCODING=",
    "GLPK": r"\* Problem:.*\n\* Class:",
    "CBC or python-mip": r"(?:.*\n){1,4} +N +OBJROW\b",
}


@collector_paused()
def read(source: Source, added: Added = ()) -> Model:
    check_mps(source)
    failures: list[tuple[tuple[bool, int], InputError]] = []
    for fixed in (False, True):
        reader = _MpsReader(source)
        try:
            reader.read(fixed=fixed)
        except InputError as error:
            failures.append(((reader.section == "ENDATA", reader.line), error))
        else:
            return to_model(reader.finished(), added)
    # Neither layout worked, so report the error of the one that read further.
    raise max(failures, key=lambda failure: failure[0])[1]


class _MpsReader(ParserState):
    def __init__(self, source: Source) -> None:
        super().__init__(InputProgram(source.name))
        self.text, self.extension = source.text, source.extension
        self.bounds, self.extensions = Bounds(self), Extensions(self)
        self.shared = SharedNames(self)
        self.has_cuts = False
        self.values: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.in_markers = False
        self.maximize: bool | None = None
        self.chosen: str | None = None

    def read(self, *, fixed: bool) -> None:
        handlers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._sense,
            "OBJSENS": self._sense,
            "OBJNAME": self._choose,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "COLUMNS": self._column,
            "RHS": self._rhs_or_range,
            "RANGES": self._rhs_or_range,
            "USERCUTS": self._row,
            "BOUNDS": self.bounds.read,
            **self.extensions.handlers,
        }
        for line, opened, fields in records(self.text, fixed=fixed):
            self.line = line
            if self.section == "ENDATA":
                raise self.error("the file goes on after ENDATA")
            self.section = opened or self.section
            if opened in MATRICES:
                self.extensions.open_matrix(fields)
                continue
            if not fields or opened in ("NAME", "LAZYCONS"):
                continue
            if self.section in ("", "NAME"):
                raise self.error(f"expected a section such as ROWS, found {quoted(fields[0])}")
            if self.section not in handlers:
                raise self.error(f"the section {quoted(self.section)} is not supported")
            handlers[self.section](fields)
        if self.section != "ENDATA":
            raise self.error("the file stops with no ENDATA; was it cut short?")
        for column, key, word in self.shared.placed():
            if column is None:
                self._set_value("RHS", key, word)
            else:
                self._set_term(column, key, word)

    def finished(self) -> InputProgram:
        program = self.program
        # PuLP leaves the objective as it is, and gives its sense in this comment alone.
        if self.maximize is None and self.text.lstrip().startswith("*SENSE:Maximize"):
            self.maximize = True
            program.warn('it is maximised, as its comment "*SENSE:Maximize" says')
        for name, row in self.rows.items():
            side = self.values["RHS"].get(name, 0)
            if isinstance(row, InputObjective):
                row.maximize, row.constant = bool(self.maximize), -side
            elif (width := self.values["RANGES"].get(name)) is not None:
                self._set_range(row, side, width)
            else:
                row.shift(-side)
        self._choose_objectives()
        self._warn_of_conventions()
        self.bounds.finish()
        self.extensions.finish()
        return program

    def _set_range(self, row: InputRow, side: Number, width: Number) -> None:
        upward = row.high is None or (row.low is not None and width > 0)
        other = side + max(width, -width) * (1 if upward else -1)
        # The writer took the width as a difference of floats, whose error is small only beside
        # the sides. So noise that stayed in the width may be removed from the other side.
        if _is_long(width) or _is_long(side):
            other = self.program.denoised(other, in_constraint=True)
        row.low, row.high = (side, other) if upward else (other, side)

    def _choose_objectives(self) -> None:
        program = self.program
        if self.chosen is not None:
            if not isinstance(chosen := self.rows.get(self.chosen), InputObjective):
                raise program.error("OBJNAME", f"{quoted(self.chosen)} is not an N row")
            if len(program.objectives) > 1:
                program.warn(f"OBJNAME makes {quoted(self.chosen)} the only objective")
            program.objectives = [chosen]
        elif ranked := [each for each in program.objectives if each.ranked]:
            if free := [each for each in program.objectives if not each.ranked]:
                program.warn(f"an N row with no priority is not an objective: {_listed(free)}")
            program.objectives = ranked
        elif len(program.objectives) > 1 and self.extension != ".mop":
            program.warn(
                f"each N row is read as an objective: {_listed(program.objectives)}; "
                "if one is only a free row, take it out"
            )

    def _warn_of_conventions(self) -> None:
        program = self.program
        self.shared.warn()
        if self.has_cuts:
            program.warn(IGNORED_CUTS)
        if shifted := [each for each in program.objectives if each.constant]:
            program.warn(
                f"the RHS of {_listed(shifted)} is read as minus the objective's constant, as "
                "CPLEX, Gurobi and HiGHS write it; GLPK gives it the other sign"
            )
        for writer, opening in _WRITERS_WITHOUT_SENSE.items():
            if self.maximize is None and re.match(opening, self.text):
                program.warn(
                    f"it has no OBJSENSE, so it is minimised; it seems to come from {writer}, "
                    "whose MPS files lose the sense, so save a maximised model as LP"
                )

    def _sense(self, fields: list[str]) -> None:
        sense = _SENSE.fullmatch(" ".join(fields).upper())
        if not sense or self.maximize is not None:
            raise self.error("OBJSENSE takes one MIN or MAX, which holds for every objective")
        self.maximize = sense[1] == "MAX"

    def _choose(self, fields: list[str]) -> None:
        if self.chosen is not None:
            raise self.error("OBJNAME takes one name")
        self.chosen = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        kind, place = fields[0].upper(), self.place
        if kind not in ("N", "L", "G", "E") or len(fields) not in (2, 6 if kind == "N" else 2):
            raise self.error(
                "expected N, L, G or E and a name; "
                "an N row may add all of priority, weight and two tolerances"
            )
        key = name = fields[1]
        if name in self.rows:
            other, key = self.rows[name], name + SHARED
            # A priority marks the file as Gurobi's. PuLP, for one, writes its entries out of order.
            is_ranked = isinstance(other, InputObjective) and other.ranked
            if not is_ranked or kind == "N" or self.section != "ROWS" or key in self.rows:
                raise self.error(
                    f"the row {quoted(name)} is given twice, "
                    f"so its coefficients cannot be told apart; {ADVICE}"
                )
            self.shared.names.append(name)
        if kind == "N":
            objective = InputObjective(name, place, maximize=False)
            self.rows[name] = objective
            if attributes := list(map(self.number, fields[2:])):
                objective.ranked, objective.weight = True, attributes[1]
            self.program.objectives.append(objective)
        else:
            row = InputRow(name, place, {}, None if kind == "L" else 0, None if kind == "G" else 0)
            self.rows[key] = row
            if self.section == "USERCUTS":
                self.has_cuts = True
            else:
                self.program.add_row(row)

    def _column(self, fields: list[str]) -> None:
        if len(fields) > 1 and fields[-2].upper() in ("'MARKER'", '"MARKER"'):
            if fields[-1].upper().strip("'\"") != ("INTEND" if self.in_markers else "INTORG"):
                raise self.error(f"the marker {quoted(fields[-1])} is not supported here")
            self.in_markers = not self.in_markers
            return
        if len(fields) > 3 and fields[3][0] == "$" and fields[3] not in self.rows:
            del fields[3:]
        if len(fields) not in (3, 5):
            raise self.error(
                "expected a variable, then one or two pairs of a row and a number; "
                "where names have spaces, fields must start in columns 5, 15, 25, 40 and 50"
            )
        name = fields[0]
        column = self.program.columns.get(name) or self.program.add_column(
            name, InputColumn(self.place, 0, integer=self.in_markers)
        )
        if column.integer != self.in_markers:
            raise self.error(f"{quoted(name)} is both inside and outside the integer markers")
        take = self.shared.hold if self.shared.names else self._set_term
        for at in range(1, len(fields), 2):
            take(name, fields[at], fields[at + 1])

    def _set_term(self, column: str, key: str, word: str) -> None:
        row = self.known_row(key)
        if column in row.terms:
            raise self.error(f"{quoted(column)} is given twice in the row {quoted(row.name or '')}")
        row.terms[column] = self.number(word, in_constraint=type(row) is InputRow)

    def _rhs_or_range(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self.error("expected a name, then one or two pairs of a row and a number")
        if len(fields) % 2:
            self.only_set(fields.pop(0))
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            if self.shared.names and self.section == "RHS":
                self.shared.hold(None, name, word)
            else:
                key = name + SHARED
                self._set_value(self.section, key if key in self.rows else name, word)

    def _set_value(self, section: str, key: str, word: str) -> None:
        row, values = self.known_row(key), self.values[section]
        if isinstance(row, InputObjective) and section == "RANGES":
            raise self.error(f"the objective {quoted(key)} cannot have a range")
        if key in values:
            raise self.error(f"the row {quoted(row.name or '')} is given twice in {section}")
        values[key] = self.number(word, in_constraint=isinstance(row, InputRow))


def _is_long(value: Number) -> bool:
    if value.denominator == 1 or not is_decimal(value):
        return False
    return len(Decimal(as_decimal(value)).as_tuple().digits) >= NOISY_DIGITS


def _listed(objectives: list[InputObjective]) -> str:
    names = [quoted(each.name or "") for each in objectives[:10]]
    return ", ".join(names + ["..."] * (len(objectives) > 10))
