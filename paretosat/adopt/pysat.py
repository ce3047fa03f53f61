"""`from_pysat`: hard clauses, and a set of weighted soft clauses for each objective."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any

from paretosat.adopt.objectives import listed
from paretosat.errors import LOG, ModelError
from paretosat.model.expressions import Sum
from paretosat.model.limits import MOST_VARIABLES
from paretosat.model.model import Model
from paretosat.model.noise import NoiseFilter
from paretosat.model.numbered import NumberedVariables
from paretosat.model.numbers import Number, common_unit, exact, simplest

_AtMost = tuple[tuple[Number, ...], Number]
"""The weights of some literals, and the most that the true ones may add up to."""


def from_pysat(cnf: Any, minimize: Any) -> Model:
    """A model over x1, x2, ... that meets `cnf`: a `CNF`, a `Formula` or a list of clauses.

    `minimize` is a list of objectives, or a dict of them by name. Each is a `WCNF` or a list of
    `(weight, clause)`, and its value is the weight of the clauses that a solution breaks.
    """
    if hasattr(cnf, "soft"):
        raise ModelError("cnf is a WCNF: write ps.from_pysat([], [wcnf]), with it as an objective")
    formula = _Clauses()
    was_clausified = bool(getattr(cnf, "clauses", None))
    # A CNF is a Formula too. Any other keeps only its outermost clauses in `clauses`, if any.
    is_tree = hasattr(cnf, "clausify") and not hasattr(cnf, "nv")
    formula.require(_clauses_of(cnf) if is_tree else cnf, "cnf", "clauses", "atmosts")
    auxiliary = formula.used - {getattr(a, "name", a) for a in cnf.atoms()} if is_tree else set()
    in_cnf, formula.used = formula.used, set()
    objectives = []
    for where, name, softs in listed(minimize, "minimize"):
        if hasattr(softs, "soft"):
            formula.require(softs, where, "hard", "atms")
            if len(softs.wght) != len(softs.soft):
                raise ModelError(f"{where}: the WCNF needs one weight for each soft clause")
            softs = zip(softs.wght, softs.soft, strict=True)
        pairs = [formula.soft(pair, at) for at, pair in _items(softs, where, "(weight, clause)")]
        objectives.append((name, pairs))
    if not objectives:
        raise ModelError("minimize is empty: give a list of (weight, clause) for each objective")
    _check_auxiliary(auxiliary & formula.used, was_clausified)
    variables = NumberedVariables("from_pysat", in_cnf | formula.used, formula.declared)
    for literals, at_most in formula.hard:
        if at_most is None:
            variables.model.add(variables.clause(literals))
        else:
            weights, most = at_most
            variables.model.add(Sum(tuple(map(variables.literal, literals)), weights, 0) <= most)
    for name, pairs in objectives:
        broken = tuple([~variables.clause(clause) for _, clause in pairs])
        variables.model.minimize(Sum(broken, tuple([weight for weight, _ in pairs]), 0), name)
    formula.denoised.warn("from_pysat")
    return variables.model


def _clauses_of(tree: Any) -> list[Any]:
    """A long `XOr` looks its operands up in a pool of numbers, which lacks the two constants."""
    from pysat.formula import PYSAT_FALSE, PYSAT_TRUE, Formula

    known = Formula.export_vpool().id2obj
    lent = {each.name: each for each in (PYSAT_FALSE, PYSAT_TRUE) if each.name not in known}
    known.update(lent)
    try:
        return list(tree)
    finally:
        for name in lent:
            del known[name]


def _check_auxiliary(numbers: set[int], was_clausified: bool) -> None:
    """Refuse or warn of objective variables whose numbers PySAT also gave to subformulas."""
    if not numbers:
        return
    cause = f"minimize uses variable {min(numbers)}, which is PySAT's number for a part of cnf"
    advice = "for a variable of your own, make its Atom before the formula is clausified"
    if not was_clausified:
        raise ModelError(f"{cause}: {advice}")
    LOG.warning(f"{cause}, and is read as that part; {advice}")


class _Clauses:
    """Checks and gathers the input, since the variables to declare depend on all of it."""

    def __init__(self) -> None:
        self.hard: list[tuple[list[int], _AtMost | None]] = []
        self.used: set[int] = set()
        self.declared = 0
        self.denoised = NoiseFilter()

    def require(self, formula: Any, where: str, clauses: str, counts: str) -> None:
        """`clauses` and `counts` are the attributes in which this kind of formula keeps them."""
        self.declared = max(self.declared, _within_limit(getattr(formula, "nv", 0), where))
        items = _items(getattr(formula, clauses, formula), where, "clauses")
        self.hard += [(self._literals(clause, at), None) for at, clause in items]
        for at, (clause, most, *weighted) in _items(
            getattr(formula, counts, ()), f"{where}.{counts}", "at-most constraints"
        ):
            literals = self._literals(clause, at)
            weights = list(weighted[0]) if weighted else [1] * len(literals)
            if len(weights) != len(literals):
                raise ModelError(f"{at}: it needs one weight for each literal")
            self.hard.append((literals, self._at_most(weights, most)))

    def soft(self, pair: Any, where: str) -> tuple[Number, list[int]]:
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
        return self.denoised(number), self._literals(clause, where)

    def _at_most(self, weights: list[Any], most: Any) -> _AtMost:
        numbers = [self.denoised(exact(each), in_constraint=True) for each in (*weights, most)]
        # Removing noise may give fractions such as 1/3, and a model holds only decimals.
        unit = common_unit(numbers).denominator
        scale = unit if pow(10, unit.bit_length(), unit) else 1
        *scaled, limit = [simplest(scale * each) for each in numbers]
        return tuple(scaled), limit

    def _literals(self, clause: Any, where: str) -> list[int]:
        if not isinstance(clause, Iterable):
            raise ModelError(f"{where} is {clause!r:.60}: write a list of literals, as in [1, -2]")
        literals = []
        for literal in clause:
            if type(literal) is not int or abs(literal) not in self.used:
                if not isinstance(literal, Integral) or isinstance(literal, bool) or not literal:
                    raise ModelError(
                        f"{where} holds {literal!r:.60}: a literal is an integer other than 0"
                    )
                self.used.add(_within_limit(abs(int(literal)), where))
            literals.append(int(literal))
        return literals


def _within_limit(number: int, where: str) -> int:
    if number > MOST_VARIABLES:
        raise ModelError(f"{where}: variable {number} is past the limit of {MOST_VARIABLES:,}")
    return number


def _items(items: Any, where: str, kind: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(items, Iterable) or isinstance(items, str):
        raise ModelError(f"{where} is {items!r:.60}: write a list of {kind}")
    return ((f"{where}[{place}]", item) for place, item in enumerate(items))
