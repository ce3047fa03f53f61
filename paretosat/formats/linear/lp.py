"""Reads the LP format of CPLEX and Gurobi, and the dialect whose last rows are the objectives."""

import re
from functools import partial

from paretosat.formats.linear.added import Added
from paretosat.formats.linear.conversion import to_model
from paretosat.formats.linear.counting import check_lp
from paretosat.formats.linear.lp_plain import read_plain_rows
from paretosat.formats.linear.lp_tokens import DECLARATIONS, NAME, RELATIONS, Section, sections
from paretosat.formats.linear.program import (
    FUNCTIONS,
    IGNORED_CUTS,
    General,
    InputColumn,
    InputObjective,
    InputProgram,
    InputRow,
    Link,
    OrderedSet,
    number,
)
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.collector import collector_paused
from paretosat.model.model import Model
from paretosat.model.numbers import Number

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_LINKS: dict[str, Link] = {"->": "->", "<->": "<->", "<": "<-"}
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


@collector_paused()
def read(source: Source, added: Added = ()) -> Model:
    check_lp(source)
    program = InputProgram(source.name)
    declared: dict[str, set[str]] = {kind: set() for kind in DECLARATIONS}
    bounded: set[str] = set()
    placeholder = False
    for section in sections(program, source.text):
        plain_lines = 0
        if section.kind == "rows":
            # A row that may turn out to be an objective must not have decimals read as fractions.
            section.in_constraint = not placeholder
            if not placeholder and not section.unusual:
                plain_lines = read_plain_rows(section)
        section.tokenize(plain_lines)
        if section.kind in ("min", "max"):
            placeholder = not program.objectives and section.words[:2] == ["0", ""]
        elif section.kind == "cuts" and section.peek():
            program.warn(IGNORED_CUTS)
            continue
        while section.peek():
            if section.kind in ("min", "max"):
                program.objectives.append(_objective(section))
            elif section.kind == "rows":
                program.add_row(_row(section))
            elif section.kind == "bounds":
                bounded.add(_bound(section))
            elif section.kind == "sos":
                program.sets.append(_ordered_set(section))
            elif section.kind == "functions":
                program.generals.append(_general(section))
            elif section.kind in declared:
                declared[section.kind].add(section.variable())
            else:
                cause = f"the section {quoted(section.title)} is not supported"
                raise program.error(f"line {section.line}", cause)
    if placeholder and _take_last_rows(program):
        declared["binary"] |= declared["integer"] - bounded
    for row in program.rows:
        if placeholder:
            _restore_fractions(program, row)
        if row.constant:
            row.shift(row.constant)
    for name in declared["general"] | declared["integer"]:
        program.columns[name].integer = True
    for name in declared["binary"]:
        program.columns[name].make_binary()
    for name in sorted(declared["semi"]):
        program.allow_zero(name)
    if "\0" in source.text:
        _warn_of_nul(program)
    return to_model(program, added)


def _warn_of_nul(program: InputProgram) -> None:
    """It cannot be seen, and it makes a new variable of the name or number before it."""
    for name, column in program.columns.items():
        if "\0" in name:
            program.warn(
                f"{column.place}: a NUL is read as part of the variable {quoted(name)}; delete it"
            )
            return


def _restore_fractions(program: InputProgram, row: InputRow) -> None:
    row.unscale()
    denoised = partial(program.denoised, in_constraint=True)
    row.terms = {name: denoised(weight) for name, weight in row.terms.items()}
    row.low, row.high = row.low and denoised(row.low), row.high and denoised(row.high)


def _objective(section: Section) -> InputObjective:
    place = section.place
    objective = InputObjective(section.label(), place, section.kind == "max")
    while (attribute := section.peek().lower()) in _ATTRIBUTES and section.peek(1) == "=":
        section.at += 2
        objective.ranked, value = True, section.number()
        if attribute == "weight":
            objective.weight = value
    objective.terms, objective.constant = section.sum()
    objective.products = section.products
    if section.peek() and not section.at_label():
        raise section.expected('+, -, the name of an objective or "Subject To"')
    return objective


def _row(section: Section) -> InputRow:
    """Its constant is not yet moved into its limits, as the row may be an objective."""
    place = section.place
    row = InputRow(section.label(), place, {}, None, None)
    if section.peek(1) == "=" and section.peek(3) in _LINKS and section.at_name():
        row.switch, row.link = _switch(section)
    start, first = section.at, None
    if section.at_limit():
        value, first = section.limit(), _MIRRORED[section.relation()]
        row.terms, row.constant = section.sum()
        if row.terms or section.products:
            _apply(section, row, first, value)
        else:  # Not a range, but a row with no variable: 0 >= -1.
            section.at, first = start, None
    if not first:
        row.terms, row.constant = section.sum()
    row.products = section.products
    relation = section.relation()
    if first and {first, relation} != {"<=", ">="}:
        raise section.program.error(place, "write a range as low <= terms <= high")
    _apply(section, row, relation, section.limit())
    if not section.at_line_start() and not section.at_label():
        raise section.expected("the line to end after one number on the right")
    return row


def _switch(section: Section) -> tuple[tuple[str, int], Link]:
    name = section.variable()
    section.relation()
    if (value := section.number()) not in (0, 1):
        raise section.program.error(section.place, "an indicator is compared with 0 or 1")
    link = _LINKS[section.peek()]
    section.at += 1
    if link == "<-":
        section.require("-")
    return (name, int(value)), link


def _ordered_set(section: Section) -> OrderedSet:
    """Read `name: S1 :: x:1 y:2`."""
    place = section.place
    name = None if section.peek(2) == ":" else section.label()
    if section.peek().upper() not in ("S1", "S2"):
        raise section.expected('"S1 ::" or "S2 ::"')
    members = OrderedSet(name, place, int(section.peek()[1]))
    section.at += 1
    section.require(":")
    section.require(":")
    while section.peek() and section.peek(2).upper() not in (":", "S1", "S2"):
        variable = section.variable()
        section.require(":")
        section.program.add_member(members, variable, section.number())
    return members


def _general(section: Section) -> General:
    """Read `name: r = MAX ( x , y , 3 )`."""
    place, name = section.place, section.label()
    resultant = section.variable()
    section.require("=")
    # Brackets and commas may be part of a name, so they are cut from the text and not the words.
    start = section.at
    text = ""
    while section.peek() and (not text.endswith(")") or text.count("(") > text.count(")")):
        text += section.peek()
        section.at += 1
    call = re.fullmatch(r"(\w+)\((.*)\)", text)
    if not call or call[1].upper() not in FUNCTIONS:
        section.at = start
        raise section.expected(f"one of {', '.join(FUNCTIONS)}, with its operands in ( )")
    general = General(name, place, call[1].upper(), resultant)
    for operand in re.findall(r"(?:\[[^\]]*\]|\([^)]*\)|[^,])+", call[2]):
        if (value := number(operand)) is not None:
            general.constants.append(section.program.denoised(value, in_constraint=False))
        elif operand in section.unusual or re.fullmatch(NAME, operand):
            if operand not in section.program.columns:
                section.program.add_column(operand, InputColumn(place, 0))
            general.operands.append(operand)
        else:
            raise section.program.error(place, f"{quoted(operand)} is not a variable or a number")
    return general


def _bound(section: Section) -> str:
    """Read one bound, and give its variable's name."""
    columns = section.program.columns
    if section.at_limit():
        value, first = section.limit(), _MIRRORED[section.relation()]
        name = section.variable()
        _apply(section, columns[name], first, value)
        if section.peek() in RELATIONS:
            if {first, relation := section.relation()} != {"<=", ">="}:
                raise section.program.error(section.place, "write bounds as low <= x <= high")
            _apply(section, columns[name], relation, section.limit())
    else:
        name = section.variable()
        if section.skip("free"):
            columns[name].low = columns[name].high = None
        else:
            _apply(section, columns[name], section.relation(), section.limit())
    if not section.at_line_start():
        raise section.expected("one bound on a line")
    return name


def _apply(
    section: Section, target: InputRow | InputColumn, relation: str, value: Number | float
) -> None:
    if isinstance(value, float) and relation != ("<=" if value > 0 else ">="):
        place = f"line {section.lines[section.at - 1]}"
        raise section.program.error(place, f"no value is {relation} {value}")
    limit = None if isinstance(value, float) else value
    if relation != "<=":
        target.low = limit
    if relation != ">=":
        target.high = limit


def _take_last_rows(program: InputProgram) -> bool:
    """The dialect of Ozlen, Burton and MacRae: the last right-hand side counts the objectives."""
    maximize, rows = program.objectives[0].maximize, program.rows
    count = (rows[-1].low if maximize else rows[-1].high) if rows else None
    if not isinstance(count, int) or not 2 <= count <= len(rows):
        count = 0
    last = rows[len(rows) - count :]
    if not last or any(
        row.switch or (row.high if maximize else row.low) is not None for row in last
    ):
        program.warn(
            "the objective is the constant 0; for the last rows to be the objectives, write each "
            f'with "{">" if maximize else "<"}", and their number on the right of the last'
        )
        return False
    program.warn(f"the objective is 0, so the last {count} rows are read as the objectives")
    del rows[-count:]
    for row in last:
        row.unscale()
    program.objectives = [
        InputObjective(at.name, at.place, maximize, at.terms, at.constant, products=at.products)
        for at in last
    ]
    return True
