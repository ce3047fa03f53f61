"""Writes the constraints and expressions that depend on reals as linear rows.

A maximum, a product, a look-up or a condition gets a column of its own. That column is tied to its
true value only from the side on which an error would pay, so a convex use needs no binaries.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import partial

from paretosat.errors import ModelError
from paretosat.lowering.builder import Builder, Poll, alone, combined
from paretosat.lowering.definer import Definer
from paretosat.lowering.linear_sums import LinearSums
from paretosat.lowering.lower import Claim, ConstraintWriter, opened
from paretosat.lowering.mixed.origins import origin_of
from paretosat.lowering.mixed.rows import Affine, Extreme, FloatRow, Switched, added, column
from paretosat.model.expressions import (
    Absolute,
    Comparison,
    Condition,
    Expression,
    Greatest,
    Junction,
    Real,
    Sum,
    Table,
    Times,
    Variable,
    children,
)
from paretosat.model.numbers import Number
from paretosat.model.walk import post_order

_MOST_FACTOR_VALUES = 1024
"""Of a variable that multiplies a real. With more, a solver's tolerance on a bit would show."""


class RealWriter:
    """Columns are the builder's variables. A `side` is 1 to allow too much, and -1 too little."""

    def __init__(
        self, builder: Builder, variables: Sequence[Variable], reals: Container[int], poll: Poll
    ) -> None:
        """`reals` holds the ids of the nodes that depend on a real."""
        self._builder, self._reals, self._poll = builder, reals, poll
        self.definer = Definer(builder, poll)
        self._discrete = ConstraintWriter(builder, self.definer, LinearSums(variables), poll)
        self._real_columns = {each.index for each in variables if type(each) is Real}
        self.origins = {
            each.index: at
            for each in variables
            if type(each) is Real and (at := origin_of(each.least, each.most, 0))
        }
        """By column, for those that are counted from another number than 0."""
        self._origins_known = 0
        self._unlike_columns = {
            each.index
            for each in variables
            if each.step != 1 or each.offset or each.low == each.high
        } - self._real_columns
        """The variables whose value is not simply their column's."""
        self.note_origins(builder.bounds)
        self._unlike_columns.update(self.origins)
        self.rows: list[FloatRow] = []
        self.products: list[Switched] = []
        self.extremes: list[Extreme] = []
        self.continuous: list[int] = []
        """The continuous columns that it has added."""
        self.nodes: dict[int, Expression] = {}
        """The node that an added column stands for."""
        self._columns: dict[int, int] = {}
        self._tied: set[tuple[int, int]] = set()
        self._bits: dict[int, list[int]] = {}
        self._waiting: list[Callable[[], None]] = []
        self._made: list[Expression] = []  # Kept alive, as the definer knows nodes by their ids.
        self._place, self._in_objective = "", False

    def objective(self, expression: Expression, sign: int, place: str) -> Affine:
        """`sign * expression`, which is minimised. Objectives must come before constraints."""
        self._place, self._in_objective = place, True
        affine = added([(sign, self._affine(expression, sign))])
        self._finish()
        return affine

    def require(self, condition: Condition, place: str) -> None:
        if id(condition) not in self._reals:
            self._discrete.require(condition)
            return
        self._place, self._in_objective = place, False
        if type(condition) is Comparison:
            self._poll()
            self._comparison(condition, True, None)
        else:
            self._claim((condition, True), None)
        self._finish()

    def shifted(self, terms: Iterable[tuple[int, Number]], constant: Number) -> Affine:
        """A sum of the model's values, as a sum of columns."""
        self.note_origins(self._builder.bounds)
        floats = {}
        for index, weight in terms:
            floats[index] = float(weight)
            if index in self.origins:
                constant += weight * self.origins[index]
        return Affine(floats, float(constant))

    def note_origins(self, bounds: Sequence[tuple[int, int]]) -> None:
        """Of the integer columns that are new. A real's bounds there are 0."""
        for index in range(self._origins_known, len(bounds)):
            if at := origin_of(*bounds[index], 1):
                self.origins[index] = at
        self._origins_known = max(self._origins_known, len(bounds))

    def _finish(self) -> None:
        while self._waiting:
            self._poll()
            self._waiting.pop()()

    def _refusal(self, node: Expression, cause: str) -> ModelError:
        """`cause` has `{x}` for the name of one of the node's reals."""
        return ModelError(f"{self._place} {cause.format(x=first_real(node))}")

    def _row(self, affine: Affine, guard: int | None = None, *, equal: bool = False) -> None:
        self.rows.append(FloatRow(affine, equal, guard, self._place))

    def _claim(self, claim: Claim, guard: int | None) -> None:
        for node, wanted in opened(claim, every=True):
            self._poll()
            if id(node) not in self._reals or isinstance(node, Junction):
                self._any(list(opened((node, wanted), every=False)), guard)
            elif isinstance(node, Comparison):
                self._comparison(node, wanted, guard)
            else:
                raise self._refusal(
                    node, "has all_different of the real {x}: keep each pair apart by a margin"
                )

    def _comparison(self, node: Comparison, wanted: bool, guard: int | None) -> None:
        if (node.relation in ("<=", "==")) != wanted:
            raise self._refusal(node, _open_cause(node, wanted))
        if node.relation in ("==", "!="):
            self._affine(node.difference, -1)
            self._row(self._affine(node.difference, 1), guard, equal=True)
        elif wanted:
            self._row(self._affine(node.difference, 1), guard)
        else:
            self._row(added([(-1, self._affine(node.difference, -1))]), guard)

    def _any(self, options: list[Claim], guard: int | None) -> None:
        literals = [] if guard is None else [~guard]
        bodies = [option for option in options if id(option[0]) in self._reals]
        for option in options:
            if id(option[0]) not in self._reals:
                truth = self._discrete.truth(option)
                if not truth.is_constant:
                    literals.append(self.definer.literal(truth))
                elif truth.constant:
                    return
        if len(bodies) == 1 and len(literals) <= 1:
            self._waiting.append(
                partial(self._claim, bodies[0], ~literals[0] if literals else None)
            )
            return
        for node, wanted in bodies:
            target = self._column(node, -1 if wanted else 1)
            literals.append(target if wanted else ~target)
        self._builder.clause(literals)

    def _affine(self, expression: Expression, side: int) -> Affine:
        if id(expression) not in self._reals:
            form = self.definer.without_tables(self.definer.form(expression))
            return self.shifted(form.terms.items(), form.constant)
        if not isinstance(expression, Sum):
            return self.shifted([(self._column(expression, side), 1)], 0)
        if (indices := expression.indices()) and self._unlike_columns.isdisjoint(indices):
            return self._linear(expression, indices)
        operands, weights, constant = expression.flattened()
        terms, others = defaultdict[int, Number](int), []
        for operand, weight in zip(operands, weights, strict=True):
            if type(operand) is Real:
                terms[operand.index] += weight
            elif id(operand) in self._reals:
                others.append((float(weight), self._affine(operand, side if weight > 0 else -side)))
            else:
                form = self.definer.without_tables(self.definer.form(operand))
                constant += weight * form.constant
                for index, factor in form.terms.items():
                    terms[index] += weight * factor
        direct = self.shifted([each for each in terms.items() if each[1]], constant)
        return added([(1, direct), *others]) if others else direct

    def _linear(self, linear: Sum, indices: Sequence[int]) -> Affine:
        """The reals come first, as in any other row."""
        weights, constant, below = linear.scaled()
        floats, reals = [weight / below for weight in weights], self._real_columns
        terms = dict.fromkeys(filter(reals.__contains__, indices), 0.0)
        terms.update(zip(indices, floats, strict=True))
        if not all(floats) and not reals.issuperset(indices):
            terms = {index: term for index, term in terms.items() if term}
        return Affine(terms, constant / below)

    def _column(self, node: Expression, side: int) -> int:
        if isinstance(node, Real):
            return node.index
        if id(node) not in self._columns:
            is_truth = isinstance(node, Condition)
            self._columns[id(node)] = self._builder.variable() if is_truth else self._real(node)
        if (id(node), side) not in self._tied:
            self._tied.add((id(node), side))
            self._waiting.append(partial(self._tie, node, self._columns[id(node)], side))
        return self._columns[id(node)]

    def _real(self, node: Expression) -> int:
        self.continuous.append(self._builder.variable(0, 0))
        self.nodes[self.continuous[-1]] = node
        return self.continuous[-1]

    def _tie(self, node: Expression, target: int, side: int) -> None:
        """Make the column at least the node's value if `side` is 1, and else at most."""
        match node:
            case Condition() if self._in_objective:
                raise self._refusal(
                    node,
                    "counts a condition on the real {x}, which is not linear: count a Boolean b "
                    "instead, and add a constraint such as implies(~b, {x} <= 0)",
                )
            case Condition():
                self._claim((node, side < 0), target if side < 0 else ~target)
            case Greatest():
                self._greatest(target, [self._affine(each, side) for each in node.operands], side)
            case Absolute():
                falling = added([(-1, self._affine(node.operand, -side))])
                self.extremes.append(
                    Extreme(target, [Affine(), falling, added([(-1, falling)])], True)
                )
                self._greatest(target, [self._affine(node.operand, side), falling], side)
            case Times():
                self._product(node, target, side)
            case Table() if id(node.index) not in self._reals:
                self._entry(node, target, side)
            case _:
                raise self._refusal(
                    node,
                    "picks a value by a condition on the real {x}, which is not linear: "
                    "pick it by a Boolean b, and add a constraint such as implies(b, {x} >= 1)",
                )

    def _greatest(self, target: int, operands: list[Affine], side: int) -> None:
        self.extremes.append(Extreme(target, operands, True))
        guards: list[int | None] = [None] * len(operands)
        if side < 0 and len(operands) == 2:
            first = self._builder.variable()
            guards = [first, ~first]
        elif side < 0 and len(operands) > 2:
            selectors = [self._builder.variable() for _ in operands]
            self._builder.row(combined((1, alone(each)) for each in selectors), 1, 1)
            guards = [*selectors]
        for operand, guard in zip(operands, guards, strict=True):
            self._row(added([(side, operand), (-side, column(target))]), guard)

    def _entry(self, table: Table, target: int, side: int) -> None:
        operands = []
        for key, entry in table.entries.items():
            self._poll()
            self._made.append(Comparison(Sum((table.index,), (1,), -key), "=="))
            truth = self.definer.form(self._made[-1])
            if truth.is_constant and not truth.constant:
                continue
            operands.append(
                self._affine(entry, side)
                if isinstance(entry, Expression)
                else Affine({}, float(entry))
            )
            guard = None if truth.is_constant else self.definer.literal(truth)
            self._row(added([(side, operands[-1]), (-side, column(target))]), guard)
        self.extremes.append(Extreme(target, operands, False))

    def _product(self, node: Times, target: int, side: int) -> None:
        whole, real = sorted(node.children(), key=lambda factor: id(factor) in self._reals)
        if id(whole) in self._reals:
            raise self._refusal(
                node,
                "is not linear, as it multiplies {x} by a term that is real too: make one factor "
                "a Boolean or a small integer, or write the curve as the max of some lines",
            )
        multiplier = self._affine(whole, side)
        least = greatest = start = multiplier.constant
        for variable, weight in multiplier.terms.items():
            low, high = (
                end - self.origins.get(variable, 0) for end in self._builder.bounds[variable]
            )
            start += weight * low
            least += min(weight * low, weight * high)
            greatest += max(weight * low, weight * high)
        factor = self._affine(real, side if greatest > 0 else -side)
        if least < 0 < greatest:
            self._affine(real, -side)
        if (id(node), 0) in self._tied:
            return
        self._tied.add((id(node), 0))
        summands = [(-1.0, column(target)), (start, factor)]
        for variable, weight in multiplier.terms.items():
            if self._builder.size(variable) > _MOST_FACTOR_VALUES:
                raise self._refusal(
                    node,
                    "is not linear, as it multiplies the real {x} by an integer of over "
                    f"{_MOST_FACTOR_VALUES:,} values: narrow that integer, or give it a step",
                )
            for place, bit in enumerate(self._bits_of(variable)):
                summand = self._real(node)
                self.products.append(Switched(summand, bit, factor, self._place))
                self.extremes.append(Extreme(summand, [Affine(), factor], False))
                summands.append((weight * 2**place, column(summand)))
        self._row(added(summands), equal=True)

    def _bits_of(self, variable: int) -> list[int]:
        """0/1 columns that count, lowest bit first, how far the variable is above its least."""
        low, high = self._builder.bounds[variable]
        if (low, high) == (0, 1):
            return [variable]
        if variable not in self._bits:
            bits = [self._builder.variable() for _ in range((high - low).bit_length())]
            count = [(-(2**place), alone(bit)) for place, bit in enumerate(bits)]
            self._builder.row(combined([(1, alone(variable)), *count]), low, low)
            self._bits[variable] = bits
        return self._bits[variable]


def first_real(node: Expression, prefer: Callable[[int], bool] = lambda _: True) -> str:
    """The name of one of its reals: if possible, one whose index is preferred."""
    reals = [each for each in post_order([node], children) if isinstance(each, Real)]
    return max(reals, key=lambda real: prefer(real.index)).name


def _open_cause(node: Comparison, wanted: bool) -> str:
    reason = "so a best value may not exist"
    if not wanted:
        return (
            f"negates a condition on the real {{x}}, or has it as a premise, {reason}: write the "
            "opposite with <= or >=, or let a Boolean imply it, as in implies(b, {x} >= 1)"
        )
    if node.relation == "<":
        return f"has < or > on the real {{x}}, {reason}: write <= or >=, with a margin if need be"
    return f"has != on the real {{x}}, {reason}: write a margin, as in ({{x}} <= 1) | ({{x}} >= 2)"
