"""Reads MPS, free or fixed, with an objective for each `N` row."""

import re
from collections.abc import Callable

from paretosat.errors import InputError
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.program import INFINITIES, Column, Objective, Program, Row, number
from paretosat.formats.mps_records import records
from paretosat.formats.source import Source
from paretosat.formats.text import counted, quoted
from paretosat.model.model import Model
from paretosat.model.numbers import Number

_SENSE = re.compile(r"(MIN|MAX)(?:IMI[SZ]E)?")
_VALUED_BOUNDS = ("LO", "UP", "FX", "LI", "UI")
_PLAIN_BOUNDS = ("FR", "MI", "PL", "BV")


def read(source: Source) -> Model:
    failures: list[tuple[int, InputError]] = []
    for fixed in (False, True):
        reader = _Reader(source)
        try:
            reader.read(fixed=fixed)
        except InputError as error:
            failures.append((reader.line, error))
        else:
            return to_model(reader.finished())
    # The layout that got further is the file's.
    raise max(failures, key=lambda failure: failure[0])[1]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.text = source.text
        self.program = Program(source.name)
        self.line = 1
        self.section = ""
        self.rows: dict[str, Row | Objective] = {}
        self.values: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.bounded: set[str] = set()
        self.bounded_below: set[str] = set()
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
            "RHS": self._side,
            "RANGES": self._side,
            "BOUNDS": self._bound,
            "INDICATORS": self._indicator,
        }
        for line, opened, fields in records(self.text, fixed=fixed):
            self.line = line
            if self.section == "ENDATA":
                raise self._error("the file goes on after ENDATA")
            self.section = opened or self.section
            if not fields or opened == "NAME":
                continue
            if self.section in ("", "NAME"):
                raise self._error(f"expected a section such as ROWS, found {quoted(fields[0])}")
            if self.section not in handlers:
                raise self._error(f"the section {quoted(self.section)} is not supported")
            handlers[self.section](fields)
        if self.section != "ENDATA":
            raise self._error("the file stops with no ENDATA; was it cut short?")

    def finished(self) -> Program:
        program = self.program
        # PuLP leaves the objective as it is, and gives its sense in this comment alone.
        if self.maximize is None and self.text.lstrip().startswith("*SENSE:Maximize"):
            self.maximize = True
            program.warn('it is maximised, as its comment "*SENSE:Maximize" says')
        for name, row in self.rows.items():
            side = self.values["RHS"].get(name, 0)
            if isinstance(row, Objective):
                row.maximize, row.constant = bool(self.maximize), -side
                continue
            if (width := self.values["RANGES"].get(name)) is not None:
                upward = row.high is None or (row.low is not None and width > 0)
                width = max(width, -width)
                row.low, row.high = (0, width) if upward else (-width, 0)
            row.shift(-side)
        if self.chosen is not None:
            if not isinstance(chosen := self.rows.get(self.chosen), Objective):
                raise program.error("OBJNAME", f"{quoted(self.chosen)} is not an N row")
            if len(program.objectives) > 1:
                program.warn(f"OBJNAME makes {quoted(self.chosen)} the only objective")
            program.objectives = [chosen]
        self._default_bounds()
        return program

    def _default_bounds(self) -> None:
        binaries = []
        for name, column in self.program.columns.items():
            if column.integer and name not in self.bounded:
                column.high = 1
                binaries.append(name)
            elif (column.high or 0) < 0 and name not in self.bounded_below:
                column.low = None
        if binaries:
            self.program.warn(
                "an integer with no entry in BOUNDS is 0 or 1; that holds for "
                f"{counted(len(binaries), 'variable')}, starting with {quoted(binaries[0])}"
            )

    def _error(self, cause: str) -> InputError:
        return self.program.error(f"line {self.line}", cause)

    def _number(self, word: str) -> Number:
        value = number(word)
        if value is None and (value := number(word.upper().replace("D", "E"))) is None:
            raise self._error(f"expected a number of at most 1,000 digits, found {quoted(word)}")
        return value

    def _known_row(self, name: str) -> Row | Objective:
        if name not in self.rows:
            raise self._error(f"the row {quoted(name)} is not in ROWS")
        return self.rows[name]

    def _known_column(self, name: str) -> Column:
        if name not in self.program.columns:
            raise self._error(f"the variable {quoted(name)} is not in COLUMNS")
        return self.program.columns[name]

    def _only_set(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise self._error(f"a second set of {self.section}, {quoted(name)}, is not supported")

    def _sense(self, fields: list[str]) -> None:
        sense = _SENSE.fullmatch(" ".join(fields).upper())
        if not sense or self.maximize is not None:
            raise self._error("OBJSENSE takes one MIN or MAX, which holds for every objective")
        self.maximize = sense[1] == "MAX"

    def _choose(self, fields: list[str]) -> None:
        if self.chosen is not None:
            raise self._error("OBJNAME takes one name")
        self.chosen = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        kind, place = fields[0].upper(), f"line {self.line}"
        if kind not in ("N", "L", "G", "E") or len(fields) not in (2, 6 if kind == "N" else 2):
            raise self._error(
                "expected N, L, G or E and a name; "
                "an N row may add all of priority, weight and two tolerances"
            )
        if (name := fields[1]) in self.rows:
            raise self._error(f"the row {quoted(name)} is given twice")
        if kind == "N":
            self.rows[name] = objective = Objective(name, place, False)
            if attributes := list(map(self._number, fields[2:])):
                objective.ranked, objective.weight = True, attributes[1]
            self.program.objectives.append(objective)
        else:
            row = Row(name, place, {}, None if kind == "L" else 0, None if kind == "G" else 0)
            self.rows[name] = row
            self.program.add_row(row)

    def _column(self, fields: list[str]) -> None:
        if len(fields) > 1 and fields[-2].upper() in ("'MARKER'", '"MARKER"'):
            if fields[-1].upper().strip("'\"") != ("INTEND" if self.in_markers else "INTORG"):
                raise self._error(f"the marker {quoted(fields[-1])} is not supported here")
            self.in_markers = not self.in_markers
            return
        if len(fields) > 3 and fields[3][0] == "$" and fields[3] not in self.rows:
            del fields[3:]
        if len(fields) not in (3, 5):
            raise self._error(
                "expected a variable, then one or two pairs of a row and a number; "
                "where names have spaces, fields must start in columns 5, 15, 25, 40 and 50"
            )
        name = fields[0]
        column = self.program.columns.get(name) or self.program.add_column(
            name, Column(f"line {self.line}", 0, integer=self.in_markers)
        )
        if column.integer != self.in_markers:
            raise self._error(f"{quoted(name)} is both inside and outside the integer markers")
        for at in range(1, len(fields), 2):
            terms = self._known_row(fields[at]).terms
            if name in terms:
                raise self._error(f"{quoted(name)} is given twice in the row {quoted(fields[at])}")
            terms[name] = self._number(fields[at + 1])

    def _side(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self._error("expected a name, then one or two pairs of a row and a number")
        if len(fields) % 2:
            self._only_set(fields.pop(0))
        values = self.values[self.section]
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            if isinstance(self._known_row(name), Objective) and self.section == "RANGES":
                raise self._error(f"the objective {quoted(name)} cannot have a range")
            if name in values:
                raise self._error(f"the row {quoted(name)} is given twice in {self.section}")
            values[name] = self._number(word)

    def _bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind not in _VALUED_BOUNDS + _PLAIN_BOUNDS:
            line = quoted(" ".join(fields))
            raise self._error(f"the kind of bound in {line} is not supported")
        word = ""
        # Some writers give a number to a bound that needs none, and some leave out the set's name.
        if rest and (kind in _VALUED_BOUNDS or len(rest) == 3 or self._is_spare(rest[-1])):
            word = rest.pop()
        if len(rest) not in (1, 2):
            raise self._error("expected a kind of bound, a name, a variable and a number")
        if len(rest) == 2:
            self._only_set(rest[0])
        column = self._known_column(name := rest[-1])
        value = self._limit(kind, word) if kind in _VALUED_BOUNDS else None
        self.bounded.add(name)
        column.integer |= kind in ("LI", "UI", "BV")
        if kind not in ("UP", "UI", "PL"):
            column.low = 0 if kind == "BV" else value
            self.bounded_below.add(name)
        if kind not in ("LO", "LI", "MI"):
            column.high = 1 if kind == "BV" else value

    def _is_spare(self, word: str) -> bool:
        return word not in self.program.columns and number(word) is not None

    def _limit(self, kind: str, word: str) -> Number | None:
        sign = "-" if kind[0] == "L" else ""
        endless = [sign + infinity for infinity in INFINITIES if kind != "FX"]
        return None if word.lower().removeprefix("+") in endless else self._number(word)

    def _indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or number(fields[3]) not in (0, 1):
            raise self._error("expected IF, a row, a variable, and 0 or 1")
        row = self._known_row(fields[1])
        self._known_column(fields[2])
        if isinstance(row, Objective) or row.switch:
            raise self._error(f"the row {quoted(fields[1])} cannot take this indicator")
        row.switch = fields[2], int(self._number(fields[3]))
