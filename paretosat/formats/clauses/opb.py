"""Reads the OPB of the Pseudo-Boolean Competitions, with a `min:` or `max:` for each objective."""

import re

from paretosat.errors import LOG, InputError
from paretosat.formats.clauses.counting import check_opb
from paretosat.formats.clauses.dimacs import warn_of_offsets
from paretosat.formats.clauses.opb_statements import OpbStatement, statements
from paretosat.formats.sizes import check_sizes
from paretosat.formats.source import Source
from paretosat.model.expressions import Comparison, Condition, Junction, Relation, Sum
from paretosat.model.limits import MOST_VARIABLES
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbered import NumberedVariables
from paretosat.model.numbers import over_one_denominator

_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_SIZES = re.compile(r"\s*\*\s*#variable( ?)=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})")
_AGAINST_ZERO: dict[str, tuple[int, Relation]] = {
    "<=": (1, "<="),
    "<": (1, "<"),
    ">=": (-1, "<="),
    ">": (-1, "<"),
    "==": (1, "=="),
    "!=": (1, "!="),
}


def read(source: Source) -> Model:
    check_opb(source)
    declared = _declared_variables(source)
    found: list[OpbStatement] = []
    count = nonzeros = 0
    for statement in statements(source):
        found.append(statement)
        count += not statement.is_objective
        nonzeros += sum(len(literals) for _, literals in statement.terms)
        check_sizes(source.name, constraints=count, nonzeros=nonzeros)
    if count == len(found):
        raise InputError(f'{source.name}: it has no objective; add one, as in "min: +1 x1 ;"')
    _check_count(source, count)
    model, conditions = _variables(source, found, declared)
    conditions |= {f"~{name}": ~variable for name, variable in conditions.items()}
    denoised = NoiseFilter()

    def product(literals: list[str]) -> Condition:
        factors = tuple([conditions[literal] for literal in literals])
        return factors[0] if len(factors) == 1 else Junction(True, factors)

    for statement in found:
        operands = tuple([product(literals) for _, literals in statement.terms])
        numbers = [weight for weight, _ in statement.terms]
        if statement.is_objective:
            total = Sum(operands, tuple(map(denoised, numbers)), statement.offset)
            (model.minimize if statement.kind == "min" else model.maximize)(total)
            continue
        sign, relation = _AGAINST_ZERO[statement.kind]
        numbers = [denoised(each, in_constraint=True) for each in (*numbers, statement.limit)]
        *weights, limit = [sign * each for each in over_one_denominator(numbers)[0]]
        model.add(Comparison(Sum(operands, tuple(weights), -limit), relation))
    denoised.warn(source.name)
    warn_of_offsets(source, [each.offset for each in found if each.is_objective])
    return model


def _declared_variables(source: Source) -> int:
    """The count in the opening comment. It is ignored if RustSAT wrote it (a space before "=")."""
    sizes = _SIZES.match(source.text)
    if not sizes or sizes[1]:
        return 0
    if int(sizes[2]) > MOST_VARIABLES:
        cause = f"{sizes[2]} variables are past the limit of {MOST_VARIABLES:,}"
        raise source.error(sizes[0].count("\n") + 1, cause)
    return int(sizes[2])


def _check_count(source: Source, constraints: int) -> None:
    """Detect a truncated file, which has fewer constraints than its opening comment declares."""
    sizes = _SIZES.match(source.text)
    if sizes and constraints < int(sizes[3]):
        cause = f"it declares {sizes[3]} constraints, but the file has {constraints}"
        error = source.error(sizes[0].count("\n") + 1, cause)
        if not sizes[1]:
            raise error
        # A file with RustSAT's comment has always opened, and must go on doing so.
        LOG.warning(f"{error}; it may have been cut short")


def _variables(
    source: Source, found: list[OpbStatement], declared: int
) -> tuple[Model, dict[str, Condition]]:
    """Declare the variables: by number if all are x1, x2, ..., else in order of appearance."""
    literals = (word for each in found for _, words in each.terms for word in words)
    names = list(dict.fromkeys(literal.removeprefix("~") for literal in literals))
    check_sizes(source.name, variables=len(names))
    if all(map(_NUMBERED.fullmatch, names)):
        numbers = sorted(int(name[1:]) for name in names)
        if max(numbers, default=0) <= declared:
            variables = NumberedVariables(source.name, numbers, declared)
            return variables.model, {f"x{number}": variables.literal(number) for number in numbers}
        names = [f"x{number}" for number in numbers]
    model = Model()
    return model, {name: model.bool(name) for name in names}
