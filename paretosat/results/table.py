"""Results as a table for a person, in 80 columns. A point is wrapped to fit, and never cut."""

from collections.abc import Sequence
from itertools import groupby
from math import prod
from typing import Any

from rich.cells import cell_len, chop_cells

from paretosat.formats.reals import brief_text
from paretosat.formats.text import counted, printable
from paretosat.model.model import Declaration
from paretosat.result import Header, Point, Segment
from paretosat.results.spread import spread
from paretosat.results.writer import Ending, ResultWriter, best_first, ends_of, summary

WIDTH = 80  # The usual terminal. It is fixed, so that output is the same everywhere.
_GAP, _CUT = "  ", " ..."
# Rows are streamed, so these leave room for labels and reals that come later.
_LABEL_WIDTH = 5
_SEGMENT_LABEL_WIDTH = 9
_REAL_WIDTH = 8
_MOST_VARIABLES_IN_FULL = 12  # With more, the few that change along a segment would be lost.
_SPARSE_LEGEND = 'a variable not shown is 0 or no, or in a "to" row is as in the row before'
ZERO_LEGEND = "a variable not shown is 0 or no"
_MOST_VARIABLES_ON_SCREEN = 100  # With more, one solution would fill half of it.
_CANDIDATES_SHOWN = 8  # They fit on a screen with the summary.
_MOST_VALUES_LISTED = 50_000  # of all candidates, in a file: more take seconds, and go unread
_LEAST_SOLUTION_WIDTH = 24  # In less room, a solution is easier to read under its objectives.
SEGMENT_LEGEND = 'a segment is the straight line between its "from" and its "to"'
OPEN_LEGEND = "an (open) end is itself dominated, and is not on the front"


class TableWriter(ResultWriter):
    """Rows are written before later ones are known, so a wider value brings a new heading.

    The solution goes under its objectives where there is no room beside them. Where the
    objectives alone are too wide, each value is written with its name. Totals have columns while
    there is room for them, and the rest go under the solution.
    """

    def __init__(
        self,
        header: Header,
        variables: Sequence[Declaration],
        *,
        candidates: bool = False,
        numbered: bool = True,
        on_screen: bool = False,
    ) -> None:
        super().__init__(header, variables, candidates=candidates)
        self._numbered, self._on_screen = numbered, on_screen
        self._names = [printable(name) for name in header.names]
        self._widths = [_LABEL_WIDTH, *(max(cell_len(name), 3) for name in self._names)]
        if self.may_have_segments:
            self._widths[0] = _SEGMENT_LABEL_WIDTH
        if header.tolerance is not None:
            # A whole first value says nothing of the decimals that later ones need.
            self._widths[1:] = [max(width, _REAL_WIDTH) for width in self._widths[1:]]
        self._total_columns: list[str] = []
        self._totals_below: list[str] = []
        # The totals of one requirement's groups, such as "cost per team: red", stay together.
        totals = (name for name in header.limits if name not in header.names)
        for _, group in groupby(totals, key=lambda name: name.partition(": ")[0]):
            names = list(group)
            widths = [max(_width(printable(n)), _width(header.limits[n])) for n in names]
            needed = sum(widths) + len(_GAP) * (len(names) + 1) + _LEAST_SOLUTION_WIDTH
            if self._columns_width() + needed <= WIDTH:
                self._total_columns += names
                self._widths += widths
            else:
                self._totals_below += names
        self._is_sparse = self.may_have_segments and len(variables) > _MOST_VARIABLES_IN_FULL
        is_long = len(variables) > _MOST_VARIABLES_ON_SCREEN and "table" not in header.query
        self._is_sparse |= on_screen and is_long
        # Rows that are not numbered are given again, in full, when the run ends.
        self._is_abridged = is_long and not numbered
        self._found: list[Point | Segment] = []
        self._has_open_end = False
        self._headed = False
        self._numbers: dict[tuple[Any, ...], int] = {}

    def rows(self, found: Sequence[Point | Segment]) -> str:
        """Several at once. If they are the first, they all size the columns."""
        if not self._headed:
            label = str(len(found)) + " from" * self.may_have_segments
            for end in (end for each in found for end in ends_of(each)):
                self._widen(self._cells(label, end))
        return "".join(map(self.found, found))

    def point(self, point: Point) -> str:
        self._found.append(point)
        number = self._number(point.objectives)
        return self._row(f"{number}     " if self.may_have_segments else number, point)

    def segment(self, segment: Segment) -> str:
        self._found.append(segment)
        first, second = segment.ends
        key = first.objectives, second.objectives
        number = self._number(key)
        self._has_open_end |= any(segment.open)
        labels = f"{number} from", "to"
        # Both ends size the columns first, so that no heading comes between them.
        widest = [max(map(brief_text, values), key=len) for values in zip(*key, strict=True)]
        heading = self._heading_if_needed([labels[0], *widest])
        return heading + "".join(
            self._row(label, end, "(open) " * is_open, before)
            for label, end, is_open, before in zip(
                labels, segment.ends, segment.open, (None, first), strict=True
            )
        )

    def end(self, ending: Ending) -> str:
        parts = [""] if self._numbers else []
        if ending.candidates:
            parts.append(self._candidates(best_first(self.header, ending.candidates)))
        lines = [SEGMENT_LEGEND] * bool(ending.segments) + [OPEN_LEGEND] * self._has_open_end
        if self._is_sparse and parts:
            lines.append(_SPARSE_LEGEND if self.may_have_segments else ZERO_LEGEND)
        lines += summary(self.header, ending, found=self._found).splitlines()
        return "\n".join([*parts, wrapped("\n".join(lines))])

    def _candidates(self, candidates: Sequence[Point]) -> str:
        values = len(candidates) * sum(prod(variable.shape) for variable in self.variables)
        if values > _MOST_VALUES_LISTED and "table" not in self.header.query:
            self._is_sparse |= len(self.variables) > _MOST_VARIABLES_ON_SCREEN
        is_brief = not self.all_candidates and (self._on_screen or values > _MOST_VALUES_LISTED)
        places = spread(self.header, candidates, _CANDIDATES_SHOWN if is_brief else len(candidates))
        self._headed, self._is_abridged = False, is_brief and len(candidates) > 1
        for place in places:
            self._widen(self._cells("?", candidates[place]))
        rows = "".join(self._row("?", candidates[place]) for place in places)
        text = f"{counted(len(candidates), 'candidate')}, not proven to be on the front:\n{rows}"
        if len(places) < len(candidates):
            text += f"these are {len(places)} from all over them; --candidates lists all, in full\n"
        elif self._is_abridged and _CUT + "\n" in rows:
            text += "--candidates lists them in full\n"
        return text

    def _number(self, key: tuple[Any, ...]) -> str:
        # The solutions at one point share its number.
        number = self._numbers.setdefault(key, len(self._numbers) + 1)
        return str(number) if self._numbered else "+"

    def _cells(self, label: str, point: Point) -> list[str]:
        totals = (_total_text(point, name) for name in self._total_columns)
        return [label, *map(brief_text, point.objectives), *totals]

    def _totals_line(self, point: Point, names: Sequence[str]) -> str:
        limits = self.header.limits
        text = "; ".join(f"{name}: {_total_text(point, name)} ({limits[name]})" for name in names)
        return hanging(" " * _LABEL_WIDTH + _GAP, printable(text)) if names else ""

    def _heading_if_needed(self, cells: list[str]) -> str:
        outgrown = any(len(cell) > width for cell, width in zip(cells, self._widths, strict=True))
        return self._heading(cells) if outgrown or not self._headed else ""

    def _row(self, label: str, point: Point, mark: str = "", before: Point | None = None) -> str:
        cells = self._cells(label, point)
        heading = self._heading_if_needed(cells)
        solution = mark + self._solution_text(point, before)
        if self._is_abridged:
            room = WIDTH - self._columns_width() - len(_GAP)
            below = WIDTH - _LABEL_WIDTH - len(_GAP)
            solution = abridged(solution, room if room >= _LEAST_SOLUTION_WIDTH else below)
        if self._columns_width() <= WIDTH:
            return (
                heading
                + self._lines(cells, solution)
                + self._totals_line(point, self._totals_below)
            )
        named = zip(self._names, self.header.senses, cells[1:], strict=False)
        objectives = ", ".join(f"{name}({sense})={value}" for name, sense, value in named)
        lead = label.rjust(_LABEL_WIDTH) + _GAP
        totals = self._totals_line(point, self._total_columns + self._totals_below)
        return hanging(lead, objectives) + hanging(" " * len(lead), solution) + totals

    def _widen(self, cells: list[str]) -> None:
        # One place to spare, so that a sign or one more digit needs no new heading.
        self._widths = [
            width if len(cell) < width else len(cell) + 1
            for cell, width in zip(cells, self._widths, strict=True)
        ]

    def _heading(self, cells: list[str]) -> str:
        self._widen(cells)
        space = "\n" if self._headed else ""
        self._headed = True
        if self._columns_width() > WIDTH:
            return ""
        limits = [printable(self.header.limits[name]) for name in self._total_columns]
        senses = self._lines(["", *self.header.senses, *limits], "")
        names = [*self._names, *map(printable, self._total_columns)]
        return (
            space
            + senses
            + self._lines(["#     " if self.may_have_segments else "#", *names], "solution")
        )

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

    def _solution_text(self, point: Point, before: Point | None) -> str:
        if self._is_sparse:
            values, usual = dict(point.solution), dict(before.solution if before else ())
            shown = [v for v in self.variables if values[v.name] != usual.get(v.name, 0)]
            return "; ".join(self._variable_text(variable, point) for variable in shown) or "all 0"
        if "table" not in self.header.query:
            return "; ".join(self._variable_text(variable, point) for variable in self.variables)
        return printable(rows_taken(self.variables, point))

    def _variable_text(self, variable: Declaration, point: Point) -> str:
        value = point.solution[variable.name]
        return f"{printable(variable.name)}: {_value_text(value, variable.kind, variable.shape)}"


def rows_taken(rows: Sequence[Declaration], point: Point) -> str:
    taken = [row.name for row in rows if point.solution[row.name]]
    return ", ".join(f'"{label}"' if "," in label else label for label in taken) or "(no rows)"


def _total_text(point: Point, name: str) -> str:
    total = point.totals.get(name)
    return "-" if total is None else brief_text(total)


def _value_text(value: Any, kind: str, shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return " ".join(f"[{_value_text(row, kind, shape[1:])}]" for row in value)
    if kind == "bool" and shape:
        return " ".join([str(index) for index, taken in enumerate(value) if taken]) or "none"
    if kind == "bool":
        return "yes" if value else "no"
    entries = value if shape else [value]
    return (", " if kind == "choice" else " ").join(
        printable(entry) if isinstance(entry, str) else brief_text(entry) for entry in entries
    )


def hanging(lead: str, text: str) -> str:
    """The text after `lead`, wrapped so that its later lines start under its first."""
    indent = _width(lead)
    return lead + ("\n" + " " * indent).join(_wrap(text, WIDTH - indent)) + "\n"


def wrapped(lines: str) -> str:
    return "".join(hanging("", line) for line in lines.splitlines())


def abridged(text: str, width: int) -> str:
    """As much of a list as fits in this width, up to the end of an entry if there is one."""
    if _width(text[: width + 1]) <= width:
        return text
    head = _wrap(text[: width + 1], width - len(_CUT))[0]
    return (head[: head.rfind(";") + 1] or head) + _CUT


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
