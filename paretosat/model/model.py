"""A model as its user writes it: variables, constraints and objectives."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Container, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import inf, prod
from numbers import Integral
from typing import Any, Literal

from paretosat.errors import ModelError
from paretosat.model.choice import Choice, Key, Option, as_option, is_collection, option_key, show
from paretosat.model.divisors import may_divide, nonzero_divisors
from paretosat.model.expressions import (
    Bool,
    Condition,
    Expression,
    PiecewiseFunction,
    Real,
    Variable,
    as_condition,
    as_expression,
    children,
    given_numbers,
)
from paretosat.model.functions import loose
from paretosat.model.limits import MOST_NESTING, MOST_VALUES, MOST_VARIABLES
from paretosat.model.noise import exact_and_marked, warn_of_floats
from paretosat.model.numbers import Number, any_fractions, exact, simplest
from paretosat.model.origin import Origin
from paretosat.model.walk import post_order

Size = int | tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Declaration:
    """A variable, or an array of them. A choice runs from 0 over the places of its options.

    A real has a step of 0, and a bound that it lacks is an infinite float.
    """

    name: str
    kind: Literal["bool", "integer", "choice", "real"]
    shape: tuple[int, ...]
    low: Any
    high: Any
    step: Number = 1
    options: tuple[Option, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """A condition that every solution meets, and its name if it was given one."""

    name: str | None
    condition: Condition


@dataclass(frozen=True, slots=True, eq=False)
class Objective:
    """An expression to minimise or maximise, and its name in a result."""

    name: str
    sense: Literal["min", "max"]
    expression: Expression


class Model:
    """Declare variables, add constraints, and name what to minimise or maximise.

    A `size` is a count or a shape; an array is a plain list, nested by that shape.
    """

    def __init__(self) -> None:
        self._declarations: dict[str, Declaration] = {}
        self._scalars: list[Variable] = []
        self._constraints: list[Constraint] = []
        self._constraint_names: set[str] = set()
        self._objectives: dict[str, Objective] = {}
        self._origin = Origin()
        self._piecewise_functions: list[PiecewiseFunction] = []
        self._warned_of_floats = False
        self._objectives_divisors: list[Constraint] = []
        self._adds_divisors = True

    def __repr__(self) -> str:
        return (
            f"<Model: variables {len(self._scalars)}, constraints {len(self._constraints)}, "
            f"objectives {len(self._objectives)}>"
        )

    @property
    def variables(self) -> tuple[Declaration, ...]:
        """Each variable or array of them, in the order declared."""
        return tuple(self._declarations.values())

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        """Those added, and then one for each objective that could divide by 0."""
        return (*self._constraints, *self._objectives_divisors)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """In the order added, which is the order of a point's values."""
        return tuple(self._objectives.values())

    def copy(self) -> Model:
        """A model with the same variables. What is then added to one stays out of the other."""
        twin = copy(self)
        vars(twin).update({name: copy(part) for name, part in vars(self).items()})
        return twin

    def bool(self, name: str) -> Condition:
        """A variable that is 0 or 1, and serves as a condition too."""
        variable: Condition = self._bools(name, ())
        return variable

    def bools(self, name: str, size: Size) -> list[Any]:
        """An array of variables, each as `bool` makes it."""
        return list(self._bools(name, _shape(name, size)))

    def integer(self, name: str, low: Any, high: Any, *, step: Any = 1) -> Expression:
        """A variable that is one of `low`, `low + step`, ..., up to and including `high`."""
        variable: Expression = self._integers(name, (), low, high, step)
        return variable

    def integers(self, name: str, size: Size, low: Any, high: Any, *, step: Any = 1) -> list[Any]:
        """An array of variables, each as `integer` makes it."""
        return list(self._integers(name, _shape(name, size), low, high, step))

    def real(self, name: str, low: Any = None, high: Any = None) -> Expression:
        """A continuous variable: any number from `low` to `high`, where None is no bound."""
        variable: Expression = self._reals(name, (), low, high)
        return variable

    def reals(self, name: str, size: Size, low: Any = None, high: Any = None) -> list[Any]:
        """An array of variables, each as `real` makes it."""
        return list(self._reals(name, _shape(name, size), low, high))

    def choice(self, name: str, options: Iterable[Any]) -> Choice:
        """A variable that is one of the options, which are strings or numbers."""
        variable: Choice = self._choices(name, (), options)
        return variable

    def choices(self, name: str, size: Size, options: Iterable[Any]) -> list[Any]:
        """An array of variables, each as `choice` makes it."""
        return list(self._choices(name, _shape(name, size), options))

    def add(
        self, constraint: Condition | builtins.bool | Iterable[Any], name: str | None = None
    ) -> None:
        """Require a condition, or each of several."""
        conditions = [as_condition(item) for item in loose([constraint])]
        functions, divides = self._check_own(conditions, in_constraint=True)
        if divides:
            needs = zip(map(nonzero_divisors, conditions), conditions, strict=True)
            conditions = [each if need is None else need & each for need, each in needs]
            functions, _ = self._check_own(conditions, in_constraint=True)
        if isinstance(name, Expression):
            raise ModelError("the second argument is a name: for two, write model.add([a, b])")
        if name is not None:
            _check_name(name, "constraint", self._constraint_names)
            self._constraint_names.add(name)
        self._hold(functions)
        several = name is not None and is_collection(constraint)
        for place, condition in enumerate(conditions):
            self._constraints.append(Constraint(f"{name}[{place}]" if several else name, condition))

    def minimize(self, expression: Any, name: str | None = None) -> None:
        """Add an objective. Unless named, they are f1, f2, ... in the order added."""
        self._add_objective(expression, name, "min")

    def maximize(self, expression: Any, name: str | None = None) -> None:
        """Add an objective. Unless named, they are f1, f2, ... in the order added."""
        self._add_objective(expression, name, "max")

    def _add_objective(self, value: Any, name: str | None, sense: Literal["min", "max"]) -> None:
        if isinstance(name, Expression):
            raise ModelError(
                f"the second argument is a name: call model.{sense}imize once for each objective"
            )
        if name is None:
            name = f"f{len(self._objectives) + 1}"
        _check_name(name, "objective", self._objectives)
        expression = as_expression(value)
        functions, divides = self._check_own([expression], in_constraint=False)
        if divides and (need := nonzero_divisors(expression)) is not None:
            functions, _ = self._check_own([expression, need], in_constraint=False)
            self._objectives_divisors.append(Constraint(f"{name} does not divide by 0", need))
        self._hold(functions)
        self._objectives[name] = Objective(name, sense, expression)

    def _hold(self, functions: list[PiecewiseFunction]) -> None:
        if functions:
            self._piecewise_functions = list(
                {id(f): f for f in self._piecewise_functions + functions}.values()
            )

    def _check_floats(self, numbers: Iterable[object], *, in_constraint: builtins.bool) -> None:
        if not self._warned_of_floats:
            self._warned_of_floats = warn_of_floats(numbers, in_constraint=in_constraint)

    def _check_own(
        self, expressions: Sequence[Expression], *, in_constraint: builtins.bool
    ) -> tuple[list[PiecewiseFunction], builtins.bool]:
        """To save a traversal, returns the piecewise functions, and whether to seek divisors."""
        own, functions, divides = self._scalars, [], False
        for node in post_order(expressions, children):
            if type(node) is PiecewiseFunction:
                functions.append(node)
            if not isinstance(node, Variable):
                divides = divides or may_divide(node)
                if numbers := given_numbers(node):
                    self._check_floats(numbers, in_constraint=in_constraint)
            elif node.index >= len(own) or own[node.index] is not node:
                raise ModelError(
                    f"{node.name} is a variable of another model: declare it in this one, "
                    "or start from other.copy()"
                )
        return functions, divides and self._adds_divisors

    def _bools(self, name: str, shape: tuple[int, ...]) -> Any:
        declaration = Declaration(name, "bool", shape, 0, 1)
        return nested(self._declare(declaration, Bool), shape)

    def _integers(self, name: str, shape: tuple[int, ...], low: Any, high: Any, step: Any) -> Any:
        first, last = _domain_number(name, "low", low), _domain_number(name, "high", high)
        stride = _domain_number(name, "step", step)
        self._check_floats((first, last, stride), in_constraint=False)
        if stride <= 0:
            raise ModelError(f"{name}: the step is {step}: write one above 0")
        if first > last:
            raise ModelError(f"{name} has no values from {low} to {high}: write low, then high")
        if isinstance(stride, int) and not isinstance(first, int):
            raise ModelError(
                f"{name}: low is {low}, which is not whole: round it, or give a decimal step"
            )
        if (last - first) // stride >= MOST_VALUES:
            raise ModelError(
                f"{name}: its domain passes the limit of {MOST_VALUES:.0e} values: narrow it"
            )
        last = simplest(last - (last - first) % stride)
        declaration = Declaration(name, "integer", shape, first, last, stride)
        return nested(self._declare(declaration, Variable), shape)

    def _reals(self, name: str, shape: tuple[int, ...], low: Any, high: Any) -> Any:
        least, most = _real_bound(name, "low", low, -inf), _real_bound(name, "high", high, inf)
        ends = -inf if least is None else least, inf if most is None else most
        if ends[0] > ends[1]:
            raise ModelError(f"{name} has no values from {low} to {high}: write low, then high")
        declaration = Declaration(name, "real", shape, *ends, step=0)
        return nested(self._register(declaration, Real, (least, most)), shape)

    def _choices(self, name: str, shape: tuple[int, ...], options: Iterable[Any]) -> Any:
        # A set's order changes from run to run, and the model's hash would change with it.
        unordered = isinstance(options, set | frozenset)
        labels = tuple(map(as_option, options)) if is_collection(options) else ()
        if unordered or not labels:
            raise ModelError(f"{name}: write the options as a list of one or more: ['a', 'b']")
        places: dict[Key, int] = {}
        for place, key in enumerate(map(option_key, labels)):
            if places.setdefault(key, place) != place:
                raise ModelError(f"{name}: the option {show(key)} is repeated: list it once")
        declaration = Declaration(name, "choice", shape, 0, len(labels) - 1, options=labels)
        positions = self._declare(declaration, Variable)
        return nested([Choice(position, places) for position in positions], shape)

    def _declare(self, declaration: Declaration, make: Callable[..., Variable]) -> list[Variable]:
        step = declaration.step
        low, offset = divmod(declaration.low, step)
        domain = low, declaration.high // step, step, simplest(offset)
        return self._register(declaration, make, domain)

    def _register(
        self, declaration: Declaration, make: Callable[..., Variable], domain: tuple[Any, ...]
    ) -> list[Variable]:
        name = declaration.name
        _check_name(name, "variable", self._declarations)
        check_capacity(self, name, declaration.shape)
        if declaration.shape:
            subscripts = product(*[[f"[{i}]" for i in range(size)] for size in declaration.shape])
            made = [
                make(name + "".join(subscript), index, *domain)
                for index, subscript in enumerate(subscripts, len(self._scalars))
            ]
        else:
            made = [make(name, len(self._scalars), *domain)]
        self._declarations[name] = declaration
        self._scalars += made
        return made


def scalars(model: Model) -> Sequence[Variable]:
    """The variables one by one, in the order declared, with arrays row by row."""
    return tuple(model._scalars)


def add_linear(model: Model, condition: Condition, name: str) -> None:
    """As `Model.add`, for rows that a reader made of the model's own variables. None is walked."""
    _check_name(name, "constraint", model._constraint_names)
    model._constraint_names.add(name)
    model._constraints.append(Constraint(name, condition))


def piecewise_functions(model: Model) -> Sequence[PiecewiseFunction]:
    """The piecewise functions in use. Any use of one restricts its arguments to its pieces."""
    return tuple(model._piecewise_functions)


def check_capacity(model: Model, name: str, shape: tuple[int, ...]) -> None:
    """Refuse an array of this shape, before it is made, if it would pass a limit."""
    if len(shape) > MOST_NESTING:
        raise ModelError(f"{name}: its shape passes the limit of {MOST_NESTING} levels")
    # An empty array still has a list for each of its rows.
    if len(model._scalars) + prod([size or 1 for size in shape]) > MOST_VARIABLES:
        raise ModelError(f"{name}: the model would pass the limit of {MOST_VARIABLES:,} variables")


def origin(model: Model) -> Origin:
    return model._origin


def set_origin(model: Model, new: Origin) -> None:
    model._origin = new


def with_only_variables(model: Model) -> Model:
    """A copy with no constraints and no objectives, to which some of them can be added again.

    What rules out a division by 0 is among those constraints, so it is not derived anew.
    """
    bare = model.copy()
    bare._constraints, bare._constraint_names, bare._objectives = [], set(), {}
    bare._objectives_divisors, bare._adds_divisors = [], False
    return bare


def with_parts(
    model: Model,
    declarations: Iterable[Declaration],
    variables: Iterable[Variable],
    constraints: Iterable[Constraint],
    objectives: Iterable[Objective],
) -> Model:
    """A copy with these in place of its own. Each variable must keep its index."""
    twin = model.copy()
    twin._declarations = {each.name: each for each in declarations}
    twin._scalars, twin._constraints = list(variables), list(constraints)
    twin._objectives_divisors = []
    twin._objectives = {each.name: each for each in objectives}
    return twin


def nested(items: list[Any], shape: tuple[int, ...]) -> Any:
    """The items as lists of that shape. The empty shape is the one item itself."""
    if len(shape) <= 1:
        return items if shape else items[0]
    width = len(items) // (shape[0] or 1)
    return [nested(items[row * width : (row + 1) * width], shape[1:]) for row in range(shape[0])]


def _shape(name: str, size: Any) -> tuple[int, ...]:
    sizes = tuple(size) if isinstance(size, tuple | list) else (size,)
    if not sizes or not all(isinstance(n, Integral) and int(n) >= 0 for n in sizes):
        raise ModelError(f"{name}: the size is {size!r:.60}: write a count, or a shape like (3, 4)")
    return tuple(map(int, sizes))


def _domain_number(name: str, role: str, value: Any) -> Number:
    if type(value) is int:
        return value
    try:
        return exact_and_marked(value)
    except ModelError:
        raise ModelError(
            f"{name}: {role} is {value!r:.60}: write a finite decimal number, "
            "as every variable must be bounded unless it is real"
        ) from None


def _real_bound(name: str, role: str, value: Any, infinite: float) -> Number | None:
    if type(value) is int:
        return value
    if value is None or (isinstance(value, float | Decimal) and value == infinite):
        return None
    try:
        with any_fractions():
            return exact(value)
    except ModelError:
        raise ModelError(
            f"{name}: {role} is {value!r:.60}: write a number, or None for no bound"
        ) from None


def _check_name(name: Any, role: str, taken: Container[str]) -> None:
    if not isinstance(name, str) or not name.strip():
        raise ModelError(f"the {role} name is {name!r:.60}: write a string that is not empty")
    if name in taken:
        raise ModelError(f"the {role} name {name!r} is repeated: give each its own name")
