"""What MCNF and WCNF share: comment lines, and clauses of numbered variables that end in 0."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from paretosat.errors import LOG, InputError
from paretosat.formats.clauses.coefficients import INTEGER, coefficient
from paretosat.formats.clauses.counting import check_clauses
from paretosat.formats.sizes import check_sizes, check_variable_number
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.expressions import Sum
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbered import NumberedVariables
from paretosat.model.numbers import Number

_INTEGERS = re.compile(f"(?:{INTEGER.pattern} )*+")
_COUNTS = re.compile(
    r"^c (?:\( )?((?:[0-9]{1,18} ){1,999}+)(?:\) )?(hard|soft) clauses *$", re.MULTILINE
)
_OFFSETS = re.compile(
    r"^[^\S\n]*+c[^\S\n]+objective offsets?:[^\S\n]*\(?"
    r"((?:[^\S\n]*[-+]?[0-9]{1,1000}+){1,999}+)"
    r"[^\S\n]*\)?[^\S\n]*$",
    re.MULTILINE,
)

Soft = tuple[Number, list[int]]
"""What it costs to break a clause, and its literals."""


@dataclass(frozen=True, slots=True)
class DimacsStatement:
    """A clause or a header: its first word, and the rest."""

    source: Source
    line: int
    head: str
    words: list[str]

    def error(self, cause: str) -> InputError:
        return self.source.error(self.line, cause)

    def integer(self, word: str, role: str) -> int:
        if not INTEGER.fullmatch(word):
            raise self.error(f"{role} must be an integer, not {quoted(word)}")
        return int(word)

    def weight(self, word: str) -> Number:
        if (weight := coefficient(word)) is None:
            raise self.error(f"a weight must be a number, not {quoted(word)}")
        return weight

    def literals(self, start: int = 0, variables: int | None = None) -> list[int]:
        """The clause from this word on. `variables` is the number that a header declared."""
        words = self.words[start:]
        if not _INTEGERS.fullmatch(" ".join([*words, ""])):
            for word in words:
                self.integer(word, "a literal")
        literals = list(map(int, words))
        if not literals or literals.pop():
            raise self.error("the clause does not end in 0")
        if 0 in literals:
            raise self.error("the clause goes on after its 0; start each on a line of its own")
        highest = max(map(abs, literals), default=0)
        if variables is not None and highest > variables:
            raise self.error(f"variable {highest} is past the {variables} that the p line declares")
        check_variable_number(f"{self.source.name}, line {self.line}", highest)
        return literals


def statements(source: Source) -> Iterator[DimacsStatement]:
    """Yield the clauses and headers. A clause may span lines, until one ends in 0."""
    check_clauses(source)
    unfinished = None
    clauses = literals = 0
    for number, line in enumerate(source.lines(), 1):
        words = line.split()
        if not words or words[0][0] == "c":
            continue
        if unfinished and INTEGER.fullmatch(words[0]):
            unfinished.words.extend(words)
        else:
            if unfinished:
                yield unfinished
            if words[0] == "o":
                words[:2] = ["".join(words[:2])]
            unfinished = DimacsStatement(source, number, words[0], words[1:])
        if unfinished.head == "p" or unfinished.words[-1:] == ["0"]:
            if unfinished.head != "p":
                clauses += 1
                literals += len(unfinished.words) - 1 - unfinished.head.startswith("o")
                check_sizes(source.name, constraints=clauses, nonzeros=literals)
            yield unfinished
            unfinished = None
    if unfinished:
        yield unfinished


def check_counts(source: Source, **found: int) -> None:
    """Refuse a truncated file, which has fewer clauses than its RustSAT comments declare."""
    if "written by RustSAT" not in source.text:
        return
    for match in _COUNTS.finditer(source.text):
        declared, kind = sum(map(int, match[1].split())), match[2]
        if found[kind] < declared:
            line = source.text.count("\n", 0, match.start()) + 1
            cause = f"it declares {declared} {kind} clauses, but the file has {found[kind]}"
            raise source.error(line, f"{cause}; if it was not cut short, delete this comment")


def _offsets(source: Source) -> list[int]:
    """The objectives' constants, up to the last that is not 0. RustSAT puts them in a comment."""
    match = _OFFSETS.search(source.text) if "objective offset" in source.text else None
    offsets = [int(word) for word in INTEGER.findall(match[1])] if match else []
    warn_of_offsets(source, offsets)
    while offsets and not offsets[-1]:
        offsets.pop()
    return offsets


def warn_of_offsets(source: Source, offsets: Sequence[int]) -> None:
    if any(offsets):
        LOG.warning(
            f"{source.name}: the offsets in its comments ({', '.join(map(str, offsets))}) are "
            "added to the objectives; delete those comments to leave them out"
        )


def clause_model(
    source: Source,
    hard: Sequence[list[int]],
    objectives: Sequence[Sequence[Soft]],
    declared: int = 0,
    most_offsets: int | None = None,
) -> Model:
    """An objective is the cost of its broken clauses, plus its offset."""
    offsets = _offsets(source)[:most_offsets]
    clauses = chain(hard, (clause for softs in objectives for _, clause in softs))
    used = set(map(abs, chain.from_iterable(clauses)))
    variables = NumberedVariables(source.name, used, declared)
    model, denoised = variables.model, NoiseFilter()
    model.add([variables.clause(clause) for clause in hard])
    for softs, offset in zip_longest(objectives, offsets):
        broken = tuple([~variables.clause(clause) for _, clause in softs or ()])
        weights = tuple([denoised(weight) for weight, _ in softs or ()])
        model.minimize(Sum(broken, weights, offset or 0))
    denoised.warn(source.name)
    return model
