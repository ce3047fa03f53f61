"""Gives each expression a form, adding auxiliary variables that the user's determine."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import combinations
from operator import eq, le, lt, ne

from paretosat.errors import ModelError
from paretosat.lowering.builder import SMALL_DOMAIN, Builder, Poll, alone, combined, difference
from paretosat.lowering.forms import Form, Tabulator, negation, of_linear, of_literal, weighted
from paretosat.lowering.problem import Linear, Maximum, Piecewise, Product
from paretosat.lowering.quotients import divided, write_quotient
from paretosat.model.expressions import (
    Absolute,
    Comparison,
    Distinct,
    Division,
    DivisionKind,
    Expression,
    Greatest,
    Junction,
    Not,
    PiecewiseFunction,
    Relation,
    Sum,
    Table,
    Times,
    Variable,
    children,
)
from paretosat.model.limits import MOST_CONSTRAINTS
from paretosat.model.numbers import Number, common_unit, within_digits
from paretosat.model.walk import post_order

_HOLDS = {"<=": le, "<": lt, "==": eq, "!=": ne}


def _times(left: Number, right: Number) -> Number:
    return within_digits(left * right)


class Definer(Tabulator):
    def __init__(self, builder: Builder, poll: Poll) -> None:
        super().__init__(builder)
        self._poll = poll
        self._seen: set[int] = set()
        self._forms: dict[int, Form] = {}
        # Keyed by what defines them, so that an expression written twice is defined once.
        self._defined: dict[Hashable, int] = {}

    def form(self, expression: Expression) -> Form:
        for node in post_order([expression], children, self._seen):
            self._poll()
            operands = [self._forms[id(child)] for child in node.children()]
            self._forms[id(node)] = self._define(node, operands)
        return self._forms[id(expression)]

    def _define(self, node: Expression, operands: list[Form]) -> Form:
        match node:
            case Variable():
                if node.low == node.high:
                    return Form(node.offset + node.step * node.low)
                return Form(node.offset, {node.index: node.step})
            case Sum():
                _, weights, constant = node.flattened()
                return weighted(zip(weights, operands, strict=True), constant)
            case Times():
                return self.pointwise(_times, operands) or self._product(*operands)
            case Division():
                tabulated = self.pointwise(partial(divided, node.kind), operands)
                return tabulated or self._division(node.kind, *operands)
            case Absolute():
                both = [operands[0], weighted([(-1, operands[0])])]
                return self.pointwise(abs, operands) or self._maximum(both, absolute=True)
            case Greatest():
                return self.pointwise(lambda *each: max(each), operands) or self._maximum(operands)
            case Table():
                return self._entry(node, operands[0])
            case PiecewiseFunction():
                return self._piecewise(node, operands)
            case Comparison():
                return self._comparison(operands[0], node.relation)
            case Not():
                return negation(operands[0])
            case Junction(every=True):
                return self._all(operands)
            case Junction():
                return negation(self._all([negation(operand) for operand in operands]))
        assert isinstance(node, Distinct)
        # Each pair takes two rows for each side of it.
        if 2 * len(operands) ** 2 > MOST_CONSTRAINTS:
            raise ModelError(
                f"all_different of {len(operands):,} inside another condition passes the limit "
                f"of {MOST_CONSTRAINTS:,} constraints: make it a constraint of its own"
            )
        pairs = (weighted([(1, a), (-1, b)]) for a, b in combinations(operands, 2))
        return self._all([self._comparison(pair, "!=") for pair in pairs])

    def _product(self, left: Form, right: Form) -> Form:
        for factor, other in (left, right), (right, left):
            if factor.is_constant:
                return weighted([(factor.constant, other)]) if factor.constant else Form()
        (left_unit, (a,)), (right_unit, (b,)) = self.integral(left), self.integral(right)
        key = "product", frozenset([a, b])
        if key not in self._defined:
            corners = [x * y for x in self._builder.span(a) for y in self._builder.span(b)]
            within_digits(max(map(abs, corners)))
            low = max(0, min(corners)) if a == b else min(corners)
            self._defined[key] = self._builder.variable(low, max(corners))
            self._builder.products.append(Product(self._defined[key], a, b))
        return Form(0, {self._defined[key]: _times(left_unit, right_unit)})

    def _division(self, kind: DivisionKind, dividend: Form, divisor: Form) -> Form:
        unit, (above, below) = self.integral(dividend, divisor)
        least, greatest = self._builder.span(below)
        if least == greatest == 0:
            return Form(0)
        key = kind, above, below
        if key not in self._defined:
            if kind == "remainder":
                self._defined[key] = self._remainder(above, below)
            else:
                self._defined[key] = self._quotient(above, below, nearest=kind == "nearest")
        return Form(0, {self._defined[key]: unit if kind == "remainder" else 1})

    def _quotient(self, above: Linear, below: Linear, *, nearest: bool) -> int:
        least, greatest = self._builder.span(below)
        if greatest <= 0:
            above, below = combined([(-1, above)]), combined([(-1, below)])
        elif least < 0:
            sign = weighted([(2, self._at_most_zero(combined([(-1, below)])))], -1)
            above = self._whole(self._product(sign, of_linear(above)))
            both = [of_linear(below), of_linear(combined([(-1, below)]))]
            below = self._whole(self._maximum(both, absolute=True))
        return write_quotient(
            self._builder,
            (above, below),
            self._nonzero(below),
            lambda quotient: self._whole(self._product(Form(0, {quotient: 1}), of_linear(below))),
            nearest=nearest,
        )

    def _remainder(self, above: Linear, below: Linear) -> int:
        quotient = self._division("floor", of_linear(above), of_linear(below))
        rest = difference(above, self._whole(self._product(quotient, of_linear(below))))
        least, greatest = self._builder.span(below)
        target = self._builder.variable(min(0, least + 1), max(0, greatest - 1))
        nonzero = self._nonzero(below)
        self._builder.row(difference(alone(target), rest), 0, 0, nonzero)
        if nonzero is not None:
            self._builder.row(alone(target), 0, 0, ~nonzero)
        return target

    def _nonzero(self, divisor: Linear) -> int | None:
        """The literal for a divisor that is not 0, or None if it never is 0."""
        truth = self._comparison(of_linear(divisor), "!=")
        return None if truth.is_constant else self.literal(truth)

    def _whole(self, form: Form) -> Linear:
        """Of a form whose numbers are all whole."""
        return self.integral(form, Form(1))[1][0]

    def _maximum(self, operands: list[Form], absolute: bool = False) -> Form:
        if len(operands) == 1:
            return operands[0]
        unit, linears = self.integral(*operands)
        key = "maximum", frozenset(linears)
        if key not in self._defined:
            lows, highs = zip(*map(self._builder.span, linears), strict=True)
            low = max(0, *lows) if absolute else max(lows)
            self._defined[key] = self._builder.variable(low, max(highs))
            self._builder.maxima.append(Maximum(self._defined[key], tuple(linears)))
        return Form(0, {self._defined[key]: unit})

    def _piecewise(self, node: PiecewiseFunction, operands: list[Form]) -> Form:
        pairs = zip(operands, node.axes, strict=True)
        arguments = tuple(self._steps(operand, *axis) for operand, axis in pairs)
        target = self._builder.variable(*node.whole.span)
        self._builder.piecewise.append(Piecewise(target, arguments, node.whole))
        return Form(0, {target: node.unit})

    def _steps(self, form: Form, offset: Number, step: Number) -> int:
        """A variable for which the form is `offset + step * variable`."""
        _, (rise, one) = self.integral(weighted([(1, form)], -offset), Form(step))
        if not rise.constant and [weight for _, weight in rise.terms] == [one.constant]:
            return rise.terms[0][0]
        key = "steps", rise, one
        if key not in self._defined:
            least, greatest = (end // one.constant for end in self._builder.span(rise))
            variable = self._defined[key] = self._builder.variable(least, greatest)
            self._builder.row(combined([(1, rise), (-one.constant, alone(variable))]), 0, 0)
        return self._defined[key]

    def _entry(self, table: Table, index: Form) -> Form:
        keys = list(table.entries)
        limit = max(SMALL_DOMAIN, len(keys))
        if self.pointwise(abs, [index], limit) is None:
            index = self._as_one_variable(index, keys)
        entries = {
            key: self._forms[id(entry)] if isinstance(entry, Expression) else Form(entry)
            for key, entry in table.entries.items()
        }
        if not all(entry.is_constant for entry in entries.values()):
            return self._selection(index, entries)
        # An added variable's bounds may allow values that it never takes; any entry serves there.
        spare = entries[keys[0]]
        found = self.pointwise(lambda key: entries.get(key, spare).constant, [index], limit)
        assert found is not None
        return found

    def _as_one_variable(self, index: Form, keys: Sequence[Number]) -> Form:
        """An equal form over one variable, given the evenly spaced values that it may take."""
        if len(keys) == 1:
            return Form(keys[0])
        step = common_unit(key - keys[0] for key in keys)
        _, (place, one) = self.integral(weighted([(1, index)], -keys[0]), Form(step))
        key = "place", place, one, len(keys)
        if key not in self._defined:
            variable = self._defined[key] = self._builder.variable(0, len(keys) - 1)
            self._builder.row(combined([(1, place), (-one.constant, alone(variable))]), 0, 0)
        return Form(keys[0], {self._defined[key]: step})

    def _selection(self, index: Form, entries: dict[Number, Form]) -> Form:
        cases: dict[int, Form] = {}
        for key, entry in entries.items():
            chosen = self._comparison(weighted([(1, index)], -key), "==")
            if not chosen.is_constant:
                cases[self.literal(chosen)] = entry
            elif chosen.constant:
                return entry
        unit, linears = self.integral(*cases.values())
        lows, highs = zip(*map(self._builder.span, linears), strict=True)
        target = self._builder.variable(min(lows), max(highs))
        for literal, linear in zip(cases, linears, strict=True):
            self._builder.row(difference(alone(target), linear), 0, 0, literal)
        return Form(0, {target: unit})

    def _comparison(self, form: Form, relation: Relation) -> Form:
        self._poll()
        holds = _HOLDS[relation]
        if truth := self.pointwise(lambda value: int(holds(value, 0)), [form]):
            return truth
        _, (linear,) = self.integral(form)
        if relation == "<=":
            return self._at_most_zero(linear)
        negative = self._at_most_zero(Linear(linear.terms, linear.constant + 1))
        if relation == "<":
            return negative
        zero = self._all([self._at_most_zero(linear), negation(negative)])
        return zero if relation == "==" else negation(zero)

    def _at_most_zero(self, linear: Linear) -> Form:
        least, greatest = self._builder.span(linear)
        if greatest <= 0 or least > 0:
            return Form(int(greatest <= 0))
        if linear.terms[0][1] < 0:
            return negation(self._at_most_zero(combined([(-1, linear)], 1)))
        if linear not in self._defined:
            self._defined[linear] = self._builder.at_most_zero(linear)
        return of_literal(self._defined[linear])

    def _all(self, truths: list[Form]) -> Form:
        if any(truth.is_constant and not truth.constant for truth in truths):
            return Form(0)
        if truth := self.pointwise(lambda *each: int(all(each)), truths):
            return truth
        literals = sorted({self.literal(truth) for truth in truths if not truth.is_constant})
        key = "all", *literals
        if key not in self._defined:
            target = self._defined[key] = self._builder.variable()
            for literal in literals:
                self._builder.clause([literal], target)
            self._builder.clause([target, *[~literal for literal in literals]])
        return of_literal(self._defined[key])
