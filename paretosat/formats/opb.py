"""Reads the OPB of the Pseudo-Boolean Competitions, with a `min:` or `max:` for each objective."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from paretosat.errors import InputError
from paretosat.formats.dimacs import INTEGER
from paretosat.formats.sizes import check_sizes
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.limits import MOST_VARIABLES
from paretosat.model.expressions import Comparison, Condition, Junction, Sum
from paretosat.model.model import Model

_WORD = re.compile(r"(?:min|max|soft)\s*:|[<>=!]+|;|[^\s<>=!;]+")
_LITERAL = re.compile(r"~?[A-Za-z_][\w\[\]{}^.,()]*")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_SIZES = re.compile(r"\s*\*\s*#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})")
_RELATIONS = (">=", "<=", "=", ">", "<")

_Word = tuple[int, str]
"""A line number, and a word on that line."""


@dataclass(frozen=True, slots=True)
class _Statement:
    """A term is a coefficient times the product of its literals. `kind` is a sense or relation."""

    kind: str
    terms: list[tuple[int, list[str]]]
    limit: int = 0


def read(source: Source) -> Model:
    statements: list[_Statement] = []
    count = nonzeros = 0
    for words in _statements(source):
        statements.append(statement := _parsed(source, words))
        count += statement.kind in _RELATIONS
        nonzeros += sum(len(literals) for _, literals in statement.terms)
        check_sizes(source.name, constraints=count, nonzeros=nonzeros)
    if count == len(statements):
        raise InputError(f'{source.name}: it has no objective; add one, as in "min: +1 x1 ;"')
    model = Model()
    conditions: dict[str, Condition] = {}
    names = _names(statements, _declared_variables(source, count))
    check_sizes(source.name, variables=len(names))
    for name in names:
        conditions[name] = model.bool(name)
        conditions[f"~{name}"] = ~conditions[name]

    def product(literals: list[str]) -> Condition:
        factors = tuple([conditions[literal] for literal in literals])
        return factors[0] if len(factors) == 1 else Junction(True, factors)

    for statement in statements:
        kind = statement.kind
        sign = -1 if kind.startswith(">") else 1
        operands = tuple([product(literals) for _, literals in statement.terms])
        weights = tuple([sign * weight for weight, _ in statement.terms])
        total = Sum(operands, weights, -sign * statement.limit)
        if kind in _RELATIONS:
            model.add(Comparison(total, "==" if kind == "=" else "<=" if "=" in kind else "<"))
        else:
            (model.minimize if kind == "min" else model.maximize)(total)
    return model


def _error(source: Source, line: int, cause: str) -> InputError:
    return InputError(f"{source.name}, line {line}: {cause}")


def _statements(source: Source) -> Iterator[list[_Word]]:
    words: list[_Word] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        if line.lstrip().startswith("*"):
            continue
        for word in _WORD.findall(line):
            if word != ";":
                words.append((number, word))
            elif words:
                yield words
                words = []
    if words:
        raise _error(source, words[-1][0], 'the last statement does not end in ";"')


def _parsed(source: Source, words: list[_Word]) -> _Statement:
    line, first = words[0]
    if first.startswith("[") or (first.startswith("soft") and first.endswith(":")):
        raise _error(source, line, "soft constraints (WBO) are not supported")
    if first.endswith(":") and (sense := first[:-1].strip()) in ("min", "max"):
        return _Statement(sense, _terms(source, words[1:]))
    place = next((i for i, (_, word) in enumerate(words) if word in _RELATIONS), len(words))
    terms, ending = _terms(source, words[:place]), words[place:]
    if not ending:
        raise _error(source, words[-1][0], "the constraint has no >=, <= or =")
    line, relation = ending[0]
    if len(ending) != 2 or not INTEGER.fullmatch(ending[1][1]):
        raise _error(source, line, f'one integer and ";" must follow {relation}')
    if terms and not terms[-1][1]:
        raise _error(source, line, f"the coefficient {terms[-1][0]} has no variable")
    return _Statement(relation, terms, int(ending[1][1]))


def _terms(source: Source, words: list[_Word]) -> list[tuple[int, list[str]]]:
    """Only the last may have no literal: the constant that some tools end an objective with."""
    terms: list[tuple[int, list[str]]] = []
    for line, word in words:
        if INTEGER.fullmatch(word):
            if terms and not terms[-1][1]:
                raise _error(source, line, f"the coefficient {terms[-1][0]} has no variable")
            terms.append((int(word), []))
        elif not _LITERAL.fullmatch(word):
            raise _error(source, line, f"expected an integer or a variable, not {quoted(word)}")
        elif not terms:
            raise _error(source, line, f"{quoted(word)} has no coefficient; write +1 before it")
        else:
            terms[-1][1].append(word)
    return terms


def _declared_variables(source: Source, constraints: int) -> int:
    """By the opening comment, if there is one. It also gives away a file that was cut short."""
    if not (sizes := _SIZES.match(source.text)):
        return 0
    line = source.text.count("\n", 0, sizes.start(1)) + 1
    if constraints < int(sizes[2]):
        cause = f"it declares {sizes[2]} constraints, but the file has {constraints}"
        raise _error(source, line, cause)
    if int(sizes[1]) > MOST_VARIABLES:
        raise _error(source, line, f"{sizes[1]} variables are past the limit of {MOST_VARIABLES:,}")
    return int(sizes[1])


def _names(statements: list[_Statement], declared: int) -> list[str]:
    """In order of number if all are x1, x2, ..., else in order of appearance."""
    literals = (word for each in statements for _, words in each.terms for word in words)
    names = dict.fromkeys(literal.removeprefix("~") for literal in literals)
    if not all(map(_NUMBERED.fullmatch, names)):
        return list(names)
    numbers = sorted(int(name[1:]) for name in names)
    if max(numbers, default=0) <= declared:
        numbers = list(range(1, declared + 1))
    return [f"x{number}" for number in numbers]
