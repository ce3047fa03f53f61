"""Checks a solution on the user's own model, in Python integers.

It shares no logic with the lowering, so that a fault there is caught here.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod
from operator import add, eq, floordiv, getitem, index, itemgetter, le, lt, mod, mul, ne
from reprlib import repr as brief
from typing import TYPE_CHECKING, Any

from paretosat.errors import InputError, ModelError, SolverError
from paretosat.lazy import lazy
from paretosat.model.adopted import solution_type
from paretosat.model.choice import option_key
from paretosat.model.collector import collector_paused
from paretosat.model.expressions import (
    Absolute,
    Bool,
    Comparison,
    Distinct,
    Division,
    Expression,
    Greatest,
    Junction,
    Not,
    PiecewiseFunction,
    Sum,
    Table,
    Times,
    Variable,
    children,
    linear_rows,
)
from paretosat.model.model import Declaration, Model, nested, piecewise_functions, scalars
from paretosat.model.numbers import Number, as_decimal, exact, simplest
from paretosat.model.opaque import Opaque
from paretosat.model.reals import has_reals
from paretosat.model.walk import post_order

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from paretosat.model.batch import LinearBatch

Cells = list[int]
"""Each node's value times that node's denominator, which makes it whole. Variables come first."""

_Row = tuple[Callable[[Any, Any], Any], Callable[[Cells], Any], Sequence[int], int]
"""A relation to 0, a reader of cells, their weights, and a constant."""

_RELATIONS = {"<=": le, "<": lt, "==": eq, "!=": ne}
_DIVISIONS: dict[str, Callable[[int, int], int]] = {
    "floor": floordiv,
    "remainder": mod,
    "nearest": lambda dividend, divisor: round(Fraction(dividend, divisor)),
}


class Evaluator:
    """Compiles the model once into steps, each of which appends one node's cell."""

    @collector_paused()
    def __init__(self, model: Model) -> None:
        if has_reals(model):
            raise ModelError("the model has real variables, which cannot be evaluated exactly")
        self._model = model.copy()
        self._variables = scalars(model)
        self._constraints = model.constraints
        self._declarations = model.variables
        self._solution_type = solution_type(model)
        self._lows = [variable.low for variable in self._variables]
        self._highs = [variable.high for variable in self._variables]
        self._places: dict[int, int] = {}
        self._denominators: dict[int, int] = {}
        conditions = [constraint.condition for constraint in self._constraints]
        goals = [objective.expression for objective in model.objectives]
        clauses = list(map(_as_clause, conditions))
        self._clauses = [clause for clause in clauses if clause is not None]
        self._clause_places = [place for place, clause in enumerate(clauses) if clause is not None]
        self._opaque = [each for each in conditions if isinstance(each, Opaque)]
        self._other_places = [
            place
            for place, clause in enumerate(clauses)
            if clause is None and not isinstance(conditions[place], Opaque)
        ]
        others = [conditions[place] for place in self._other_places]
        self._compile([*others, *goals, *piecewise_functions(model)])
        self._truths = self._reader(others)
        self._goals = self._reader(goals)
        self._goal_denominators = [self._denominators[id(goal)] for goal in goals]

    def objectives(self, values: Sequence[int]) -> tuple[Number, ...]:
        """The point of these raw values. Raises SolverError unless they are a solution."""
        cells = self._checked(values)
        for opaque in self._opaque:
            if (part := opaque.broken_part(cells)) is not None:
                raise SolverError(f"the back end's solution breaks constraint {part!r}")
        if self._clauses:
            true = {place if value else ~place for place, value in enumerate(cells)}
            if any(broken := list(map(true.isdisjoint, self._clauses))):
                raise self._breach(self._clause_places[broken.index(True)])
        if self._rescale:
            cells = list(map(add, map(mul, self._strides, cells), self._offsets))
        if self._rows:
            cells += [
                holds(sum(map(mul, weights, read(cells)), constant), 0)
                for holds, read, weights, constant in self._rows
            ]
        if self._tables:
            cells += map(getitem, self._tables, self._table_indices(cells))
        if self._slopes:
            cells += map(add, map(mul, self._slopes, self._line_inputs(cells)), self._intercepts)
        for step in self._steps:
            cells.append(step(cells))
        if not all(truths := self._truths(cells)):
            raise self._breach(self._other_places[list(truths).index(0)])
        goals = zip(self._goals(cells), self._goal_denominators, strict=True)
        return tuple([+n if d == 1 else simplest(Fraction(n, d)) for n, d in goals])

    def objectives_of_many(
        self, values: "Sequence[Sequence[int]] | NDArray[Any]"
    ) -> list[tuple[Number, ...]]:
        """`objectives` of each row of raw values. On a linear model, this is far quicker."""
        points = self._batch.objectives(values) if self._batch else None
        if points is None:
            rows = values if isinstance(values, Sequence) else values.tolist()
            return [self.objectives(each) for each in rows]
        return points

    def solution(self, values: Sequence[int]) -> dict[str, Any]:
        """These raw values in the user's names, shapes, units and options."""
        names, starts, others = self._layout
        if not others:
            return self._solution_type(zip(names, map(index, values), strict=True))
        raw = list(map(index, values))
        firsts = map(raw.__getitem__, starts) if raw else starts
        named = self._solution_type(zip(names, firsts, strict=True))
        for declaration, place in others:
            shown = shown_values(declaration, raw[place])
            named[declaration.name] = nested(shown, declaration.shape)
        return named

    @lazy
    def _layout(self) -> tuple[list[str], list[int], list[tuple[Declaration, slice]]]:
        """Each name and its raw value's place. Then the variables that are not shown as that."""
        starts, others, start = [], [], 0
        for declaration in self._declarations:
            end = start + prod(declaration.shape)
            starts.append(start if start < end else 0)
            if declaration.shape or declaration.kind == "choice" or declaration.step != 1:
                others.append((declaration, slice(start, end)))
            start = end
        return [declaration.name for declaration in self._declarations], starts, others

    @lazy
    def _batch(self) -> "LinearBatch | None":
        # NumPy is slow to import, and most uses of a model do without it.
        from paretosat.model.batch import LinearBatch, NotLinear

        try:
            return LinearBatch(self._model)
        except NotLinear:
            return None

    def values(self, solution: Mapping[str, Any]) -> tuple[int, ...]:
        """The inverse of `solution`. Raises InputError for a missing, extra or impossible value."""
        raw: list[int] = []
        for declaration, given in given_values(self._declarations, solution):
            raw += raw_values(declaration, given)
        return tuple(raw)

    def plain_values(self, solution: Mapping[str, Any]) -> tuple[int, ...]:
        """Far quicker than `values`, but empty unless all are raw integers. Bounds are not read."""
        names, _, others = self._layout
        values: tuple[Any, ...] = () if others or self._rescale else tuple(map(solution.get, names))
        return values if len(solution) == len(names) and set(map(type, values)) == {int} else ()

    def _breach(self, place: int) -> SolverError:
        broken = self._constraints[place]
        name = place + 1 if broken.name is None else repr(broken.name)
        return SolverError(f"the back end's solution breaks constraint {name}")

    def _checked(self, values: Sequence[int]) -> Cells:
        try:
            cells = list(map(index, values))
        except TypeError:
            raise SolverError("the back end gave a value that is not an integer") from None
        if len(cells) != len(self._lows):
            raise SolverError(
                f"the back end gave {len(cells)} values for {len(self._lows)} variables"
            )
        if not (all(map(le, self._lows, cells)) and all(map(le, cells, self._highs))):
            pairs = zip(self._variables, cells, strict=True)
            name = next(v.name for v, value in pairs if not v.low <= value <= v.high)
            raise SolverError(f"the back end's solution puts {name} outside its domain")
        return cells

    def _compile(self, roots: list[Expression]) -> None:
        """Linear rows, and tables and lines of one variable, are many. Each kind is one batch."""
        self._strides, self._offsets = [], []
        for variable in self._variables:
            denominator = lcm(variable.step.denominator, variable.offset.denominator)
            self._place(variable, denominator)
            self._strides.append(int(variable.step * denominator))
            self._offsets.append(int(variable.offset * denominator))
        self._rescale = any(self._offsets) or any(stride != 1 for stride in self._strides)
        self._rows = self._linear_rows(roots)

        nodes = list(post_order(roots, children, set(self._places)))
        simple = [n for n in nodes if len(c := n.children()) == 1 and isinstance(c[0], Variable)]
        tables = [node for node in simple if isinstance(node, Table)]
        self._tables = [self._numbers(table) for table in tables]
        self._table_indices = self._reader([table.index for table in tables])
        lines = [node for node in simple if isinstance(node, Sum)]
        parts = [self._whole_weights(line) for line in lines]
        self._slopes = [weights[0] for weights, _ in parts]
        self._intercepts = [constant for _, constant in parts]
        self._line_inputs = self._reader([line.children()[0] for line in lines])
        self._steps = [self._step(node) for node in nodes if id(node) not in self._places]

    def _linear_rows(self, roots: list[Expression]) -> list[_Row]:
        """Places the comparisons of variables whose cells are their values."""
        scaled = {each.index for each in self._variables if self._denominators[id(each)] != 1}
        rows: list[_Row] = []
        for root in roots:
            for row in linear_rows(root):
                indices = row.difference.indices() or ()
                if len(indices) < 2 or id(row) in self._places:
                    continue
                if scaled and not scaled.isdisjoint(indices):
                    continue
                weights, constant, _ = row.difference.scaled()
                self._place(row)
                rows.append((_RELATIONS[row.relation], itemgetter(*indices), weights, constant))
        return rows

    def _place(self, node: Expression, denominator: int = 1) -> None:
        self._places[id(node)] = len(self._places)
        self._denominators[id(node)] = denominator

    def _reader(self, nodes: Sequence[Expression]) -> Callable[[Cells], Sequence[int]]:
        places = [self._places[id(node)] for node in nodes]
        first = places[0] if places else 0
        if places == list(range(first, first + len(places))):
            return itemgetter(slice(first, first + len(places)))
        return itemgetter(*places)

    def _aligned(self, nodes: Sequence[Expression]) -> tuple[Callable[[Cells], Any], int]:
        """A reader of the nodes' values over one denominator, and that denominator."""
        read = self._reader(nodes)
        own = [self._denominators[id(node)] for node in nodes]
        common = lcm(*own)
        factors = [common // denominator for denominator in own]
        if all(factor == 1 for factor in factors):
            return read, common
        return (lambda cells: map(mul, factors, read(cells))), common

    def _whole_weights(self, node: Sum) -> tuple[list[int], int]:
        operands, weights, constant = node.flattened()
        below = [self._denominators[id(operand)] for operand in operands]
        shares = [w if d == 1 else Fraction(w, d) for w, d in zip(weights, below, strict=True)]
        common = lcm(constant.denominator, *{share.denominator for share in shares})
        self._place(node, common)
        whole = [share.numerator * (common // share.denominator) for share in shares]
        return whole, int(constant * common)

    def _numbers(self, node: Table) -> dict[int, int]:
        """Places the table, and gives its plain entries as cells, keyed by the index's cell."""
        plain = {key: e for key, e in node.entries.items() if not isinstance(e, Expression)}
        scale, *others = [self._denominators[id(child)] for child in node.children()]
        common = lcm(*others, *[entry.denominator for entry in plain.values()])
        self._place(node, common)
        return {int(key * scale): int(entry * common) for key, entry in plain.items()}

    def _table_step(self, node: Table) -> Callable[[Cells], int]:
        numbers = self._numbers(node)
        at, scale = self._places[id(node.index)], self._denominators[id(node.index)]
        common = self._denominators[id(node)]
        others = {
            int(key * scale): (self._places[id(entry)], common // self._denominators[id(entry)])
            for key, entry in node.entries.items()
            if isinstance(entry, Expression)
        }

        def step(cells: Cells) -> int:
            if cells[at] in numbers:
                return numbers[cells[at]]
            place, factor = others[cells[at]]
            return cells[place] * factor

        return step

    def _piecewise_step(self, node: PiecewiseFunction) -> Callable[[Cells], int]:
        read = self._reader(node.operands)
        below = [self._denominators[id(operand)] for operand in node.operands]
        common = node.unit.denominator
        self._place(node, common)

        def step(cells: Cells) -> int:
            at = [n if d == 1 else Fraction(n, d) for n, d in zip(read(cells), below, strict=True)]
            if not (places := node.index.meeting(at, at)):
                raise SolverError(
                    "the back end's solution lies in no piece of a piecewise function"
                )
            piece = node.pieces[places[0]]
            value = common * sum(map(mul, piece.slopes, at), piece.intercept)
            assert value.denominator == 1
            return value.numerator

        return step

    def _division_step(self, node: Division) -> Callable[[Cells], int]:
        aligned, denominator = self._aligned(node.children())
        self._place(node, denominator if node.kind == "remainder" else 1)
        divide = _DIVISIONS[node.kind]

        def step(cells: Cells) -> int:
            dividend, divisor = aligned(cells)
            return divide(dividend, divisor) if divisor else 0

        return step

    def _step(self, node: Expression) -> Callable[[Cells], int]:
        operands = node.children()
        match node:
            case Sum():
                read = self._reader(operands)
                weights, constant = self._whole_weights(node)
                if all(weight == 1 for weight in weights):
                    return lambda cells: sum(read(cells), constant)
                return lambda cells: sum(map(mul, weights, read(cells)), constant)
            case Table():
                return self._table_step(node)
            case PiecewiseFunction():
                return self._piecewise_step(node)
            case Division():
                return self._division_step(node)
            case Times():
                read = self._reader(operands)
                self._place(node, prod(self._denominators[id(factor)] for factor in operands))
                return lambda cells: prod(read(cells))
        aligned, denominator = self._aligned(operands)
        self._place(node, denominator if isinstance(node, Absolute | Greatest) else 1)
        match node:
            case Absolute():
                return lambda cells: abs(aligned(cells)[0])
            case Greatest():
                return lambda cells: max(aligned(cells))
            case Comparison():
                holds, at = _RELATIONS[node.relation], self._places[id(node.difference)]
                return lambda cells: holds(cells[at], 0)
            case Not():
                return lambda cells: not aligned(cells)[0]
            case Junction():
                join = all if node.every else any
                return lambda cells: join(aligned(cells))
        assert isinstance(node, Distinct)
        return lambda cells: len(set(aligned(cells))) == len(operands)


def _as_clause(node: Expression) -> list[int] | None:
    """Of an "any" over 0/1 variables: their indices, inverted for those that are negated."""
    if not isinstance(node, Junction) or node.every:
        return None
    indices = []
    for operand in node.children():
        variable = operand.operand if isinstance(operand, Not) else operand
        if not isinstance(variable, Bool):
            return None
        indices.append(variable.index if variable is operand else ~variable.index)
    return indices


def given_values(
    declarations: Sequence[Declaration], solution: Mapping[str, Any]
) -> Iterator[tuple[Declaration, Any]]:
    """Each variable with its value. Raises InputError for a value that is missing or extra."""
    for declaration in declarations:
        if declaration.name not in solution:
            raise InputError(f"the solution has no value for {declaration.name}")
        yield declaration, solution[declaration.name]
    if len(solution) > len(declarations):
        known = {declaration.name for declaration in declarations}
        extra = next(name for name in solution if name not in known)
        raise InputError(f"the solution has a value for {brief(extra)}, which is no variable")


def shown_values(declaration: Declaration, raw: list[int]) -> list[Any]:
    if declaration.kind == "choice":
        return [declaration.options[place] for place in raw]
    step = declaration.step
    if step == 1:
        return raw
    offset = declaration.low % step
    return [as_decimal(offset + step * value) for value in raw]


def raw_values(declaration: Declaration, given: Any) -> list[int]:
    low, high, step = declaration.low, declaration.high, declaration.step
    places = {option_key(option): place for place, option in enumerate(declaration.options)}

    def raw(value: Any) -> int | None:
        try:
            if places:
                return places.get(option_key(value))
            number = exact(value)
        except ModelError:
            return None
        return number // step if low <= number <= high and (number - low) % step == 0 else None

    values = []
    for name, items in innermost_lists(declaration.name, given, declaration.shape):
        for place, item in enumerate(items):
            if (value := raw(item)) is None:
                where = f"{name}[{place}]" if declaration.shape else name
                shown = brief(item) if isinstance(item, str) else f"{item!s:.40}"
                raise InputError(
                    f"the solution gives {where} the value {shown}, outside its domain"
                )
            values.append(value)
    return values


def innermost_lists(
    name: str, given: Any, shape: tuple[int, ...]
) -> Iterator[tuple[str, Sequence[Any]]]:
    """The innermost lists of an array, each with its name. A lone variable is a list of one."""
    if not shape:
        yield name, [given]
    elif not isinstance(given, list | tuple) or len(given) != shape[0]:
        raise InputError(f"the solution must give {name} a list of {shape[0]} entries")
    elif len(shape) == 1:
        yield name, given
    else:
        for place, row in enumerate(given):
            yield from innermost_lists(f"{name}[{place}]", row, shape[1:])
