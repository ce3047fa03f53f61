"""Reads MCNF: hard clauses after `h`, and weighted soft clauses after `o1` or `o 1`, and so on."""

import re

from paretosat.errors import InputError
from paretosat.formats.clauses.dimacs import Soft, check_counts, clause_model, statements
from paretosat.formats.source import Source
from paretosat.formats.text import quoted
from paretosat.model.model import Model

_OBJECTIVE = re.compile(r"o([1-9][0-9]{0,2})")


def read(source: Source) -> Model:
    hard: list[list[int]] = []
    objectives: list[list[Soft]] = []
    for statement in statements(source):
        if statement.head == "h":
            hard.append(statement.literals())
        elif match := _OBJECTIVE.fullmatch(statement.head):
            number = int(match[1])
            objectives += [[] for _ in range(number - len(objectives))]
            clause = statement.literals(start=1)
            weight = statement.weight(statement.words[0])
            objectives[number - 1].append((weight, clause))
        else:
            raise statement.error(
                f"a line starts with c, h or one of o1 to o999, not {quoted(statement.head)}"
            )
    check_counts(source, hard=len(hard), soft=sum(map(len, objectives)))
    if not objectives:
        raise InputError(f'{source.name}: it has no objective; add soft clauses, as in "o1 5 -2 0"')
    return clause_model(source, hard, objectives)
