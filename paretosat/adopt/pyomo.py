"""`from_pyomo`: a concrete Pyomo model."""

from collections.abc import Iterable, Iterator
from functools import partial
from math import inf
from typing import Any
from weakref import ReferenceType

from paretosat.adopt.algebraic import AlgebraicModel
from paretosat.adopt.objectives import Goal, goals_of, reversed_sense
from paretosat.adopt.polynomials import Polynomial, constant
from paretosat.adopt.pyomo_expressions import Polynomials, evaluated
from paretosat.adopt.readings import adopt
from paretosat.errors import ModelError, UnsupportedError
from paretosat.formats.linear.program import OrderedSet
from paretosat.model.model import Model
from paretosat.model.numbers import Number

# The kinds of component that are read, or that ask nothing of a solution.
_KNOWN = {
    *("Block", "Var", "Constraint", "SOSConstraint", "Objective", "Expression", "Param"),
    *("Set", "SetOf", "RangeSet", "ContinuousSet", "Suffix", "BuildAction", "BuildCheck"),
    *("BooleanVar", "Port", "ExternalFunction"),
}


def from_pyomo(model: Any, minimize: Any = (), maximize: Any = ()) -> Model:
    """The Pyomo model as it stands now, which is left unchanged.

    `minimize` and `maximize` are lists of its expressions, or dicts of them by name; the minimised
    come first. Without them, every `Objective` counts, active or not, in the order declared.
    """
    _refuse_kernel(model)
    if not is_pyomo(model):
        raise ModelError(f"from_pyomo takes a Pyomo ConcreteModel, not {type(model).__name__}")
    if not model.is_constructed():
        raise ModelError("the Pyomo model is abstract: give from_pyomo model.create_instance(...)")
    goals = goals_of(_members(minimize), _members(maximize)) or [
        (f"objective {each.name}", each.name, each, not each.is_minimizing())
        for each in _objectives(model)
    ]
    if not goals:
        raise ModelError(
            "the Pyomo model has no Objective: declare some, or write minimize=[...] or "
            "maximize=[...]"
        )
    return adopt("the Pyomo model", lambda parts: _PyomoReader(model, parts).read(goals))


def is_pyomo(model: Any) -> bool:
    is_block = hasattr(model, "component_data_objects") and not _is_kernel(model)
    return is_block and not model.is_indexed()


def _is_kernel(part: Any) -> bool:
    return any(kind.__module__.startswith("pyomo.core.kernel") for kind in type(part).__mro__)


def _refuse_kernel(part: Any) -> None:
    if _is_kernel(part):
        raise UnsupportedError(
            f"a {type(part).__name__} of pyomo.kernel cannot be adopted: build the model with "
            "pyomo.environ, or write it as an LP file and load that"
        )


def pyomo_variables(model: Any) -> Iterator[Any]:
    """All of them: an active constraint may use one of a deactivated block or of a disjunct."""
    from pyomo.core import Var

    return _everywhere(model, Var)


def pyomo_booleans(model: Any) -> Iterator[tuple[Any, Any]]:
    """Each Boolean variable for which a binary one stands, with that one."""
    from pyomo.core import BooleanVar

    for boolean in _everywhere(model, BooleanVar):
        # Asked for one that a transformation left out, Pyomo would add it to the model.
        if isinstance(boolean._associated_binary, ReferenceType):
            yield boolean, boolean.get_associated_binary()


def _everywhere(model: Any, kind: type) -> Iterator[Any]:
    from pyomo.core import Block

    blocks = [model.model()]
    for block in blocks:
        for component in block.component_objects(descend_into=False):
            if component.ctype is kind:
                yield from component.values()
            elif isinstance(component, Block) and not component.is_reference():
                blocks += component.values()


def _objectives(block: Any) -> Iterator[Any]:
    from pyomo.core import Block, Objective

    for component in block.component_objects((Objective, Block), descend_into=False):
        for each in () if component.is_reference() else component.values():
            yield from [each] if component.ctype is Objective else _objectives(each)


def _members(objectives: Any) -> Any:
    if hasattr(objectives, "is_indexed"):  # Iterating over a component would give its indices.
        return list(objectives.values()) if objectives.is_indexed() else [objectives]
    return objectives


class _PyomoReader:
    """Works expressions out exactly, so the only float noise is what they were built with."""

    def __init__(self, model: Any, parts: AlgebraicModel) -> None:
        from pyomo import core

        self.parts, self._model, self._core = parts, model, core
        self._names: dict[int, str] = {}
        self._in_row, self._in_goal = (
            Polynomials(
                partial(self._variable, in_constraint=in_constraint),
                partial(parts.number, in_constraint=in_constraint),
            )
            for in_constraint in (True, False)
        )

    def read(self, goals: list[Goal]) -> None:
        self._read_constraints()
        self._read_suffixes()
        for place, name, expression, is_maximized in goals:
            if name is None and hasattr(expression, "parent_block"):
                name = expression.name
            with self.parts.reading(place):
                self.parts.add_objective(name, self._in_goal(expression), maximize=is_maximized)
        for declared in _objectives(self._model):
            senses = {
                is_maximized: f"{place}, {declared.name},"
                for place, _, expression, is_maximized in goals
                if expression is declared or expression is declared.expr
            }
            if list(senses) == [maximize := declared.is_minimizing()]:
                self.parts.program.warn(reversed_sense(senses[maximize], maximize=maximize))

    def _read_constraints(self) -> None:
        core, parts = self._core, self.parts
        self._refuse_unknown_components()
        for variable in self._model.component_data_objects(core.Var, active=True):
            self._name(variable)
        for row in self._model.component_data_objects(core.Constraint, active=True):
            with parts.reading(f"constraint {row.name}"):
                low, body, high = row.to_bounded_expression()
                limits = self._limit(low, -inf), self._limit(high, inf)
                parts.add_constraint(row.name, self._in_row(body), *limits)
        for members in self._model.component_data_objects(core.SOSConstraint, active=True):
            with parts.reading(f"constraint {members.name}"):
                self._add_set(members.name, members.level, members.get_items())

    def _refuse_unknown_components(self) -> None:
        for component in self._model.component_objects(active=True):
            kind = component.ctype.__name__
            if kind in _KNOWN:
                continue
            members = component.values() if hasattr(component, "values") else [component]
            if any(getattr(each, "active", True) for each in members):
                raise UnsupportedError(
                    f"the Pyomo model, {component.name}: a {kind} cannot be adopted: turn it into "
                    "constraints with one of Pyomo's transformations, or deactivate it"
                )

    def _read_suffixes(self) -> None:
        """Ordered sets as AMPL states them: `sosno`, above 0 for type 1, and a weight `ref`."""
        if not self.parts.restores:
            return
        if self._suffix("sos") and self._suffix("sosref"):
            raise UnsupportedError(
                "the Pyomo model: the suffixes sos and sosref cannot be adopted: write an "
                "SOSConstraint, or the suffixes sosno and ref"
            )
        sets: dict[Number, list[tuple[Any, Any]]] = {}
        numbers = self._suffix("sosno")
        weights = self._suffix("ref") if numbers else {}
        with self.parts.reading("suffix sosno"):
            for variable, value in numbers.items():
                if number := self.parts.number(evaluated(value), in_constraint=False):
                    sets.setdefault(number, []).append((variable, weights.get(variable, 0)))
            for number, members in sets.items():
                self._add_set(f"sosno {number}", 1 if number > 0 else 2, members)
                self.parts.has_restored = True

    def _suffix(self, name: str) -> Any:
        """Its value for each variable, as a solver would get it."""
        from pyomo.common.collections import ComponentMap

        given = ComponentMap()
        suffixes = self._model.component_objects(self._core.Suffix, active=True)
        for suffix in reversed([each for each in suffixes if each.local_name == name]):
            if suffix.export_enabled():
                given.update(suffix)
            elif len(suffix):
                self.parts.program.warn(
                    f"the suffix {suffix.name} is ignored, as it is not exported; "
                    "for an ordered set, give it direction=Suffix.EXPORT"
                )
        keys = [key for key in given if getattr(key, "ctype", None) is self._core.Var]
        return ComponentMap(
            (member, given.get(member, given[key]))
            for key in keys
            for member in (key.values() if key.is_indexed() else [key])
        )

    def _add_set(self, title: str, size: int, members: Iterable[tuple[Any, Any]]) -> None:
        if size not in (1, 2):
            raise UnsupportedError(f"it is an SOS of type {size}: write type 1 or 2")
        program = self.parts.program
        ordered = OrderedSet(title, f"constraint {title}", size)
        for variable, weight in members:
            name = self._name(variable)
            if name in self.parts.fixed:  # It still takes its place among the neighbours.
                value = self.parts.fixed.pop(name)
                self.parts.add_variable(name, value, value, integer=value.denominator == 1)
            program.add_member(
                ordered, name, self.parts.number(evaluated(weight), in_constraint=True)
            )
        program.sets.append(ordered)

    def _name(self, variable: Any) -> str:
        """The variable's name. It is declared when it is first met."""
        if id(variable) in self._names:
            return self._names[id(variable)]
        _refuse_kernel(variable)
        name: str = variable.name
        if variable.model() is not self._model.model():
            raise ModelError(f"{name} is a variable of another model")
        if name in self.parts.fixed or name in self.parts.program.columns:
            raise ModelError(f"two variables are named {name}: give each its own name")
        self._names[id(variable)] = name
        with self.parts.reading(f"variable {name}"):
            if variable.fixed:
                self.parts.fixed[name] = self._fixed(variable, in_constraint=False, fractions=False)
                return name
            start, _, step = variable.domain.get_interval() or (None, None, None)
            if step not in (0, 1) or (step and start is not None and start % 1):
                raise UnsupportedError(
                    f"its domain {variable.domain} is not a range of integers or of reals"
                )
            self.parts.add_variable(name, *variable.bounds, integer=step == 1)
        return name

    def _limit(self, limit: Any, none: float) -> Number | None:
        if limit is None:
            return None
        if not self._core.is_fixed(limit):
            raise UnsupportedError("a limit of its range has a variable: write two constraints")
        return None if evaluated(limit) == none else self._in_row(limit).get((), 0)

    def _variable(self, variable: Any, *, in_constraint: bool) -> Polynomial:
        name = self._name(variable)
        if variable.fixed:
            return constant(self._fixed(variable, in_constraint=in_constraint, fractions=True))
        return {(name,): 1}

    def _fixed(self, variable: Any, *, in_constraint: bool, fractions: bool) -> Number:
        parts = self.parts
        value = parts.number(evaluated(variable), in_constraint=in_constraint, fractions=fractions)
        return parts.fixed_integer(variable.name, value) if variable.is_integer() else value
