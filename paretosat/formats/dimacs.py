"""What MCNF and WCNF share: comment lines, and clauses of numbered variables that end in 0."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from paretosat.errors import InputError
from paretosat.formats.sizes import check_sizes
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.limits import MOST_VARIABLES
from paretosat.model.expressions import Condition, Junction, Sum
from paretosat.model.model import Model

INTEGER = re.compile(r"[+-]?[0-9]{1,1000}")
_INTEGERS = re.compile(f"(?:{INTEGER.pattern} )*+")
_COUNTS = re.compile(
    r"^c (?:\( )?((?:[0-9]{1,18} ){1,999}+)(?:\) )?(hard|soft) clauses *$", re.MULTILINE
)

Soft = tuple[int, list[int]]
"""What it costs to break a clause, and its literals."""


@dataclass(frozen=True, slots=True)
class Statement:
    """A clause or a header: its first word, and the rest."""

    source: Source
    line: int
    head: str
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source.name}, line {self.line}: {cause}")

    def integer(self, word: str, role: str) -> int:
        if not INTEGER.fullmatch(word):
            raise self.error(f"{role} must be an integer, not {quoted(word)}")
        return int(word)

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
        if highest > MOST_VARIABLES:
            raise self.error(f"variable {highest} is past the limit of {MOST_VARIABLES:,}")
        return literals


def statements(source: Source) -> Iterator[Statement]:
    """A clause runs on over lines of numbers until one ends in 0."""
    unfinished = None
    clauses = literals = 0
    for number, line in enumerate(source.text.split("\n"), 1):
        words = line.split()
        if not words or words[0][0] == "c":
            continue
        if unfinished and INTEGER.fullmatch(words[0]):
            unfinished.words.extend(words)
        else:
            if unfinished:
                yield unfinished
            unfinished = Statement(source, number, words[0], words[1:])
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
    """RustSAT's comments count the `hard` and `soft` clauses, and so give away a file cut short."""
    if "written by RustSAT" not in source.text:
        return
    for match in _COUNTS.finditer(source.text):
        declared, kind = sum(map(int, match[1].split())), match[2]
        if found[kind] < declared:
            line = source.text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"{source.name}, line {line}: it declares {declared} {kind} clauses, but the file "
                f"has {found[kind]}; if it was not cut short, delete this comment"
            )


def clause_model(
    hard: Sequence[list[int]], objectives: Sequence[Sequence[Soft]], variables: int = 0
) -> Model:
    """Variables x1, x2, ... up to the highest. An objective is the cost of its broken clauses."""
    clauses = [*hard, *(clause for softs in objectives for _, clause in softs)]
    highest = max((abs(literal) for clause in clauses for literal in clause), default=0)
    model = Model()
    conditions: dict[int, Condition] = {}
    for number in range(1, max(variables, highest) + 1):
        conditions[number] = model.bool(f"x{number}")
        conditions[-number] = ~conditions[number]

    def met(clause: list[int]) -> Condition:
        operands = tuple([conditions[literal] for literal in clause])
        return operands[0] if len(operands) == 1 else Junction(False, operands)

    model.add([met(clause) for clause in hard])
    for softs in objectives:
        broken = tuple([~met(clause) for _, clause in softs])
        model.minimize(Sum(broken, tuple([weight for weight, _ in softs]), 0))
    return model
