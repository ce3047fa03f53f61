"""Models over x1, x2, ..., whose variables a file or a library knows by number."""

from collections.abc import Collection, Iterable
from copy import deepcopy

from paretosat.errors import LOG
from paretosat.model.expressions import Condition, Junction
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model, origin, scalars, set_origin
from paretosat.model.origin import Origin

# Unused variables keep a solution's list whole, but more would swamp every record.
_MOST_UNUSED = 100_000


class NumberedVariables:
    """A new model with x1 up to the highest, or with only those `used` if too many are not.

    `source` names the input in a warning, and `declared` is the number that it claims to have.
    """

    def __init__(self, source: str, used: Collection[int], declared: int = 0) -> None:
        highest = max(declared, max(used, default=0))
        numbers: Iterable[int] = range(1, highest + 1)
        self.model = Model()
        if highest - len(used) > _MOST_UNUSED:
            numbers = sorted(used)
            set_origin(self.model, Origin(highest_number=highest))
            LOG.warning(
                f"{source}: {highest - len(used):,} of the variables x1 to x{highest} are unused, "
                "and are left out of the solutions; the others keep their numbers"
            )
        self._literals: dict[int, Condition] = {}
        for number in numbers:
            self._literals[number] = self.model.bool(f"x{number}")
            self._literals[-number] = ~self._literals[number]

    def literal(self, literal: int) -> Condition:
        return self._literals[literal]

    def clause(self, literals: Iterable[int]) -> Condition:
        operands = tuple([self._literals[literal] for literal in literals])
        return operands[0] if len(operands) == 1 else Junction(False, operands)


def as_saved(model: Model, saved_hash: str) -> Model:
    """The model, with its unused variables put back if a result with this hash was of them all."""
    if origin(model).highest_number is None or fingerprint(model) == saved_hash:
        return model
    return with_unused_variables(model)


def with_unused_variables(model: Model) -> Model:
    """The model with the variables that were left out of it, if any were.

    A saved result may hold them all, in its hash and in its solutions.
    """
    highest = origin(model).highest_number
    if highest is None:
        return model
    full = Model()
    variables = {name: full.bool(name) for name in map("x{}".format, range(1, highest + 1))}
    if not all(each.kind == "bool" and each.name in variables for each in model.variables):
        return model
    copies = {id(variable): variables[variable.name] for variable in scalars(model)}
    for constraint in model.constraints:
        full.add(deepcopy(constraint.condition, copies), constraint.name)
    for objective in model.objectives:
        add = full.minimize if objective.sense == "min" else full.maximize
        add(deepcopy(objective.expression, copies), objective.name)
    return full
