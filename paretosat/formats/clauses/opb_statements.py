"""Parses the statements of OPB, including the variants that Gurobi, GLPK and RustSAT write."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from paretosat.formats.clauses.coefficients import coefficient
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number

_WORD = re.compile(r"(?:min|max|soft)\s*:|[<>=!≥≤≠]+|;|[^\s<>=!≥≤≠;]+")
_LITERAL = re.compile(r"~?[^\W\d][\w\[\]{}^.,()]*")
_OFFSET = re.compile(r"\s*\*\s*objective offset for previous objective:\s*([-+]?[0-9]{1,1000})\s*")
_RELATIONS = {word: word for word in (">=", "<=", "!=", "==", ">", "<")}
_RELATIONS |= {"=": "==", "≥": ">=", "≤": "<=", "≠": "!="}

_Word = tuple[int, str]
"""A line number, and a word on that line."""

Term = tuple[Number, list[str]]
"""A coefficient, times the product of these literals."""


@dataclass(slots=True)
class OpbStatement:
    """`kind` is a sense or a relation. A constraint has a `limit`, and an objective an `offset`."""

    kind: str
    terms: list[Term]
    limit: Number = 0
    offset: int = 0

    @property
    def is_objective(self) -> bool:
        return self.kind in ("min", "max")


def statements(source: Source) -> Iterator[OpbStatement]:
    """An objective gets its offset later, when the comment that gives it is reached."""
    words: list[_Word] = []
    objective = None
    for number, line in enumerate(source.lines(), 1):
        if line.lstrip().startswith("*"):
            if objective and (offset := _OFFSET.fullmatch(line)):
                objective.offset = int(offset[1])
            continue
        for word in _WORD.findall(line):
            if word != ";":
                words.append((number, word))
            elif words:
                statement, words = _parsed(source, words), []
                objective = statement if statement.is_objective else objective
                yield statement
    if words:
        raise source.error(words[-1][0], 'the last statement does not end in ";"')


def _parsed(source: Source, words: list[_Word]) -> OpbStatement:
    line, first = words[0]
    if first.startswith("[") or (first.startswith("soft") and first.endswith(":")):
        raise source.error(line, "soft constraints (WBO) are not supported")
    if first.endswith(":") and (sense := first[:-1].strip()) in ("min", "max"):
        return OpbStatement(sense, _terms(source, words[1:]))
    # A line of names alone is more likely stray text than the first term of the next line.
    if all(_LITERAL.fullmatch(word) for at, word in words if at == line):
        raise source.error(line, f"{quoted(first)} has no coefficient; write +1 before it")
    place = next((i for i, (_, word) in enumerate(words) if word in _RELATIONS), len(words))
    terms, ending = _terms(source, words[:place]), words[place:]
    if not ending:
        raise source.error(words[-1][0], "the constraint has no >=, <=, = or !=")
    line, relation = ending[0]
    if len(ending) != 2 or (limit := coefficient(ending[1][1])) is None:
        raise source.error(line, f'one number and ";" must follow {relation}')
    if terms and not terms[-1][1]:
        raise source.error(line, f"the coefficient {words[place - 1][1]} has no variable")
    return OpbStatement(_RELATIONS[relation], terms, limit)


def _terms(source: Source, words: list[_Word]) -> list[Term]:
    """Parse a sum. Its last term may be a constant, as some tools end an objective with one."""
    terms: list[Term] = []
    sign, written = 0, ""
    for line, word in words:
        for part in _parts(word):
            if _LITERAL.fullmatch(part):
                if sign or not terms:
                    terms.append((sign or 1, []))
                terms[-1][1].append(part)
                sign = 0
            elif terms and not terms[-1][1]:
                raise source.error(line, f"the coefficient {written} has no variable")
            elif (weight := coefficient(part)) is not None:
                terms.append((-weight if sign < 0 else weight, []))
                sign, written = 0, part
            elif part in ("+", "-") and not sign:
                sign = -1 if part == "-" else 1
            else:
                cause = f"expected a number or a variable, not {quoted(word)}"
                raise source.error(line, cause)
    if sign:
        raise source.error(words[-1][0], f"no term follows {quoted(words[-1][1])}")
    return terms


def _parts(word: str) -> list[str]:
    """`-x` is a sign and a literal, and `3*x` is a coefficient and a literal."""
    parts = word.split("*")
    if len(parts) > 1 and not all(map(_LITERAL.fullmatch, parts[1:])):
        return [word]
    if word[0] in "+-" and _LITERAL.fullmatch(parts[0], 1):
        return [word[0], parts[0][1:], *parts[1:]]
    return parts
