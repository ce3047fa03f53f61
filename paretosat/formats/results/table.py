"""Results as a table for a person, in 80 columns. What does not fit is wrapped, never cut."""

from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len, chop_cells

from paretosat.formats.results.writer import Declared, Ending, Writer, summary
from paretosat.formats.text import counted, number_text, printable
from paretosat.result import Header, Point

WIDTH = 80
_GAP = "  "
_LABEL_WIDTH = 5
_LEAST_SOLUTION_WIDTH = 24


class TableWriter(Writer):
    """Rows are written before later ones are known, so a wider value brings a new heading.

    The solution goes under its objectives where there is no room beside them. Where the
    objectives alone are too wide, each value is written with its name.
    """

    def __init__(self, header: Header, variables: Sequence[Declared]) -> None:
        super().__init__(header, variables)
        self._names = [printable(name) for name in header.names]
        self._widths = [_LABEL_WIDTH, *(max(cell_len(name), 3) for name in self._names)]
        self._headed = False
        self._numbers: dict[tuple[Any, ...], int] = {}

    def start(self) -> str:
        return ""  # The heading waits for the first point, whose values size the columns.

    def point(self, point: Point) -> str:
        # The solutions at one point share its number.
        number = self._numbers.setdefault(point.objectives, len(self._numbers) + 1)
        return self._row(str(number), point)

    def end(self, ending: Ending) -> str:
        parts = [""] if self._numbers else []
        if ending.candidates:
            self._headed = False
            title = (
                f"{counted(len(ending.candidates), 'candidate')}, not proven to be on the front:"
            )
            rows = "".join(self._row("?", candidate) for candidate in ending.candidates)
            parts.append(f"{title}\n{rows}")
        lines = summary(self.header, ending).splitlines()
        parts += [piece for line in lines for piece in _wrap(line, WIDTH)]
        return "\n".join(parts) + "\n"

    def _row(self, label: str, point: Point) -> str:
        cells = [label, *map(number_text, point.objectives)]
        outgrown = any(len(cell) > width for cell, width in zip(cells, self._widths, strict=True))
        heading = self._heading(cells) if outgrown or not self._headed else ""
        solution = self._solution_text(point)
        if self._columns_width() <= WIDTH:
            return heading + self._lines(cells, solution)
        named = zip(self._names, self.header.senses, cells[1:], strict=True)
        objectives = ", ".join(f"{name}({sense})={value}" for name, sense, value in named)
        lead = label.rjust(_LABEL_WIDTH) + _GAP
        return hanging(lead, objectives) + hanging(" " * len(lead), solution)

    def _heading(self, cells: list[str]) -> str:
        # One place to spare, so that a sign or one more digit needs no new heading.
        self._widths = [
            width if len(cell) < width else len(cell) + 1
            for cell, width in zip(cells, self._widths, strict=True)
        ]
        space = "\n" if self._headed else ""
        self._headed = True
        if self._columns_width() > WIDTH:
            return ""
        senses = self._lines(["", *self.header.senses], "")
        return space + senses + self._lines(["#", *self._names], "solution")

    def _columns_width(self) -> int:
        return sum(self._widths) + len(_GAP) * (len(self._widths) - 1)

    def _lines(self, cells: list[str], solution: str) -> str:
        columns = _GAP.join(
            " " * (width - _width(cell)) + cell
            for cell, width in zip(cells, self._widths, strict=True)
        )
        if not solution:
            return columns + "\n"
        if self._columns_width() + len(_GAP) + _LEAST_SOLUTION_WIDTH <= WIDTH:
            return hanging(columns + _GAP, solution)
        return columns + "\n" + hanging(" " * _LABEL_WIDTH + _GAP, solution)

    def _solution_text(self, point: Point) -> str:
        if "table" not in self.header.query:
            return "; ".join(self._variable_text(variable, point) for variable in self.variables)
        taken = [printable(row.name) for row in self.variables if point.solution[row.name]]
        return ", ".join(f'"{label}"' if "," in label else label for label in taken) or "(no rows)"

    def _variable_text(self, variable: Declared, point: Point) -> str:
        value = point.solution[variable.name]
        return f"{printable(variable.name)}: {_value_text(value, variable.kind, variable.shape)}"


def _value_text(value: Any, kind: str, shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return " ".join(f"[{_value_text(row, kind, shape[1:])}]" for row in value)
    if kind == "bool" and shape:
        return " ".join([str(index) for index, taken in enumerate(value) if taken]) or "none"
    if kind == "bool":
        return "yes" if value else "no"
    entries = value if shape else [value]
    return (", " if kind == "choice" else " ").join(
        printable(entry) if isinstance(entry, str) else number_text(entry) for entry in entries
    )


def hanging(lead: str, text: str) -> str:
    """The text after `lead`, wrapped so that its later lines start under its first."""
    indent = _width(lead)
    return lead + ("\n" + " " * indent).join(_wrap(text, WIDTH - indent)) + "\n"


def _wrap(text: str, width: int) -> list[str]:
    # textwrap counts a wide character as one column, and is slow over a large front.
    lines = []
    while _width(text) > width:
        head = text[:width] if text.isascii() else chop_cells(text, width)[0]
        space = text.rfind(" ", 1, len(head) + 1)
        lines.append(head if space < 0 else text[:space])
        text = text[len(head) if space < 0 else space + 1 :]
    return [*lines, text]


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)
