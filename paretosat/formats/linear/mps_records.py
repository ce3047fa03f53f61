"""Cuts an MPS file into records, by spaces or by fixed columns, and reads their fields."""

import re
from collections.abc import Iterator

from paretosat.errors import InputError
from paretosat.formats.linear.numerals import numerals_of
from paretosat.formats.linear.program import InputColumn, InputObjective, InputProgram, InputRow
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number

# Where the fixed layout puts each field, counting from 0.
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED = re.compile(r" .. .{8}  .{8}  .{12}   .{8}  .{12}")
_WIDTH = _FIELDS[-1][1]
_WITH_A_VALUE = {"OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION", "LAZYCONS"}
_ALONE = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "INDICATORS", "LAZYCONS", "ENDATA"}
_ALONE |= {"USERCUTS", "SOS", "QUADOBJ", "QMATRIX", "GENCONS"}

SHARED = "\n"
"""Ends the key of a constraint that has an objective's name. No name in a file can hold it."""

Record = tuple[int, str, list[str]]
"""A line number, the section that the line opens (else ""), and its other fields."""


def records(text: str, *, fixed: bool) -> Iterator[Record]:
    """With `fixed`, a line that keeps to the columns may have spaces in its names."""
    section = ""
    text = text.rstrip().removesuffix("\x1a").replace("\N{NO-BREAK SPACE}", " ")
    for count, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if not fields or line[0] == "*" or fields[0] == "*":
            continue
        if section == "COLUMNS" and len(fields) > 2 and line[0] == " " and not fixed:
            yield count, "", fields
            continue
        first, flush = fields[0].upper(), not line[0].isspace()
        before_rows = section in ("", "NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
        if len(fields) == 1:
            # In GENCONS, a variable stands alone on its line.
            opens = (first in _ALONE and (section != "GENCONS" or first == "ENDATA")) or (
                flush and not section.startswith("OBJ")
            )
        else:
            opens = flush and first in _WITH_A_VALUE
        if opens or (before_rows and (first == "NAME" or first in _WITH_A_VALUE)):
            section = first
            yield count, section, fields[1:]
            continue
        if fixed and _FIXED.fullmatch(line.rstrip().ljust(_WIDTH)):
            fields = [field for start, end in _FIELDS if (field := line[start:end].strip())]
        yield count, "", fields


class ParserState:
    """How far a file has been read, and the rows and variables that its fields may name."""

    def __init__(self, program: InputProgram) -> None:
        self.program = program
        self._numerals = numerals_of(program)
        self.line = 1
        self.section = ""
        self.rows: dict[str, InputRow | InputObjective] = {}
        self.set_names: dict[str, str] = {}

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def error(self, cause: str) -> InputError:
        return self.program.error(self.place, cause)

    def number(self, word: str, *, in_constraint: bool = False) -> Number:
        read = self._numerals[in_constraint].read
        if (value := read(word)) is None and (
            value := read(word.upper().replace("D", "E"))
        ) is None:
            raise self.error(f"expected a number of at most 1,000 digits, found {quoted(word)}")
        return value

    def known_row(self, name: str) -> InputRow | InputObjective:
        if name not in self.rows:
            raise self.error(f"the row {quoted(name)} is not in ROWS")
        return self.rows[name]

    def known_constraint(self, name: str) -> InputRow | InputObjective:
        """The row of this name. If an objective and a constraint share it, the constraint."""
        return self.rows.get(name + SHARED) or self.known_row(name)

    def known_column(self, name: str) -> InputColumn:
        if name not in self.program.columns:
            raise self.error(f"the variable {quoted(name)} is not in COLUMNS")
        return self.program.columns[name]

    def only_set(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise self.error(f"a second set of {self.section}, {quoted(name)}, is not supported")
