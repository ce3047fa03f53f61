"""Reads the WCNF of the MaxSAT Evaluations, with a `p wcnf` line or with `h` for hard clauses."""

from paretosat.errors import InputError
from paretosat.formats.clauses.dimacs import (
    DimacsStatement,
    Soft,
    check_counts,
    clause_model,
    statements,
)
from paretosat.formats.source import Source
from paretosat.model.limits import MOST_VARIABLES
from paretosat.model.model import Model
from paretosat.model.noise import without_noise
from paretosat.model.numbers import Number


def read(source: Source) -> Model:
    hard: list[list[int]] = []
    soft: list[Soft] = []
    header = variables = clauses = top = None
    for statement in statements(source):
        if statement.head == "p":
            if header or hard or soft:
                raise statement.error("the p line must come once, before every clause")
            header = statement
            variables, clauses, top = _sizes(statement)
        elif statement.head == "h":
            hard.append(statement.literals(variables=variables))
        else:
            weight = statement.weight(statement.head)
            clause = statement.literals(variables=variables)
            if top is not None and without_noise(weight) >= without_noise(top):
                hard.append(clause)
            else:
                soft.append((weight, clause))
    check_counts(source, hard=len(hard), soft=len(soft))
    count = len(hard) + len(soft)
    if header and count != clauses:
        raise header.error(f"the p line declares {clauses} clauses, but the file has {count}")
    if not header and not count:
        raise InputError(f"{source.name}: it has no clauses")
    return clause_model(source, hard, [soft], variables or 0, most_offsets=1)


def _sizes(header: DimacsStatement) -> tuple[int, int, Number | None]:
    """The numbers of variables and clauses, and the weight from which a clause is hard."""
    if header.words[:1] != ["wcnf"] or len(header.words) not in (3, 4):
        raise header.error('write the p line as "p wcnf VARIABLES CLAUSES TOP"')
    variables, clauses = (header.integer(word, "a size") for word in header.words[1:3])
    if not 0 <= variables <= MOST_VARIABLES:
        raise header.error(f"the number of variables must be from 0 to {MOST_VARIABLES:,}")
    return variables, clauses, header.weight(header.words[3]) if header.words[3:] else None
