"""`from_pysat`: hard clauses, and a set of weighted soft clauses for each objective."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

from paretosat.adopt.objectives import listed
from paretosat.errors import ModelError
from paretosat.limits import MOST_VARIABLES
from paretosat.model.expressions import Condition, Junction, Sum
from paretosat.model.model import Model
from paretosat.model.numbers import Number, exact


def from_pysat(cnf: Any, minimize: Any) -> Model:
    """A model over x1, x2, ... that meets every clause of `cnf`, a `CNF` or a list of clauses.

    `minimize` is a list of objectives, or a dict of them by name. Each is a `WCNF` or a list of
    `(weight, clause)`, and its value is the weight of the clauses that a solution breaks.
    """
    if hasattr(cnf, "soft"):
        raise ModelError("cnf is a WCNF: write ps.from_pysat([], [wcnf]), with it as an objective")
    formula = _Formula()
    formula.require(cnf, "cnf", "clauses", "atmosts")
    objectives = []
    for where, name, softs in listed(minimize, "minimize"):
        if hasattr(softs, "soft"):
            formula.require(softs, where, "hard", "atms")
            if len(softs.wght) != len(softs.soft):
                raise ModelError(f"{where}: the WCNF needs one weight for each soft clause")
            softs = zip(softs.wght, softs.soft, strict=True)
        pairs = [formula.soft(pair, at) for at, pair in _items(softs, where, "(weight, clause)")]
        objectives.append((name, tuple(w for w, _ in pairs), tuple(~met for _, met in pairs)))
    if not objectives:
        raise ModelError("minimize is empty: give a list of (weight, clause) for each objective")
    for name, weights, broken in objectives:
        formula.model.minimize(Sum(broken, weights, 0), name)
    return formula.model


class _Formula:
    def __init__(self) -> None:
        self.model = Model()
        self._literals: dict[int, Condition] = {}

    def require(self, formula: Any, where: str, clauses: str, counts: str) -> None:
        """`clauses` and `counts` are the attributes in which this kind of formula keeps them."""
        self._declare(getattr(formula, "nv", 0), where)
        items = _items(getattr(formula, clauses, formula), where, "clauses")
        self.model.add([self._clause(clause, at) for at, clause in items])
        for at, (literals, most, *weighted) in _items(
            getattr(formula, counts, ()), f"{where}.{counts}", "at-most constraints"
        ):
            operands = self._conditions(literals, at)
            weights = tuple(map(exact, weighted[0])) if weighted else (1,) * len(operands)
            if len(weights) != len(operands):
                raise ModelError(f"{at}: it needs one weight for each literal")
            self.model.add(Sum(operands, weights, 0) <= most)

    def soft(self, pair: Any, where: str) -> tuple[Number, Condition]:
        """`WCNF.append` takes the clause first, so that order is read too."""
        both = list(pair) if isinstance(pair, Iterable) else []
        clauses = [isinstance(each, Iterable) for each in both]
        if clauses not in ([False, True], [True, False]):
            raise ModelError(f"{where} is {pair!r:.60}: write (weight, clause), as in (5, [1, -2])")
        weight, clause = both if clauses[1] else reversed(both)
        try:
            number = exact(weight)
        except ModelError as error:
            raise ModelError(f"{where}: {error}") from None
        return number, self._clause(clause, where)

    def _clause(self, clause: Any, where: str) -> Condition:
        operands = self._conditions(clause, where)
        return operands[0] if len(operands) == 1 else Junction(False, operands)

    def _conditions(self, clause: Any, where: str) -> tuple[Condition, ...]:
        if not isinstance(clause, Iterable):
            raise ModelError(f"{where} is {clause!r:.60}: write a list of literals, as in [1, -2]")
        conditions = []
        for literal in clause:
            if type(literal) is not int or literal not in self._literals:
                if not isinstance(literal, Integral) or isinstance(literal, bool) or not literal:
                    raise ModelError(
                        f"{where} holds {literal!r:.60}: a literal is an integer other than 0"
                    )
                self._declare(abs(int(literal)), where)
            conditions.append(self._literals[int(literal)])
        return tuple(conditions)

    def _declare(self, highest: int, where: str) -> None:
        if highest > MOST_VARIABLES:
            raise ModelError(f"{where}: variable {highest} is past the limit of {MOST_VARIABLES:,}")
        for number in range(len(self._literals) // 2 + 1, highest + 1):
            variable = self._literals[number] = self.model.bool(f"x{number}")
            self._literals[-number] = ~variable


def _items(items: Any, where: str, kind: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(items, Iterable) or isinstance(items, str):
        raise ModelError(f"{where} is {items!r:.60}: write a list of {kind}")
    return ((f"{where}[{place}]", item) for place, item in enumerate(items))
