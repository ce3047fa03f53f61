"""From a Model to a Problem: bounded integers, and objectives that are minimised and integral."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import gcd

from paretosat.errors import ModelError
from paretosat.lowering.builder import Builder, Poll, combined, never_stop
from paretosat.lowering.definer import Definer
from paretosat.lowering.forms import Form, negation
from paretosat.lowering.linear_sums import LinearSums
from paretosat.lowering.problem import Linear, Problem, Terms
from paretosat.model.collector import collector_paused
from paretosat.model.expressions import Bool, Comparison, Condition, Distinct, Junction, Not
from paretosat.model.model import Model, Objective, piecewise_functions, scalars
from paretosat.model.numbers import Number, decimal_places, shifted
from paretosat.model.opaque import Opaque
from paretosat.model.reals import has_reals

Claim = tuple[Condition, bool]
"""A condition, and whether it is to be true or false."""


@dataclass(frozen=True, slots=True)
class Scale:
    """The user's value is `(factor * lowered + offset) / 10**places`."""

    factor: int
    offset: int
    places: int

    def to_user(self, value: int) -> int | Decimal:
        digits = self.factor * value + self.offset
        return shifted(digits, self.places) if self.places else digits

    def limit(self, value: int | Fraction) -> int:
        """The largest lowered value that is at least as good as the user's `value`."""
        return int((value * 10**self.places - self.offset) // self.factor)


@dataclass(frozen=True, slots=True)
class Lowered:
    problem: Problem
    scales: tuple[Scale, ...]


@collector_paused()
def lower(model: Model, poll: Poll = never_stop) -> Lowered:
    """The model's solutions and the problem's correspond one to one."""
    check_objectives(model)
    if has_reals(model):
        raise ModelError("the model has real variables: this needs a model that is all discrete")
    # Equal domains are one object, so that rows find them in the processor's cache.
    domains = [(variable.low, variable.high) for variable in scalars(model)]
    bounds = tuple(map({domain: domain for domain in domains}.__getitem__, domains))
    builder = Builder(Problem(bounds, len(bounds), ()))
    definer = Definer(builder, poll)
    sums = LinearSums(scalars(model))
    writer = ConstraintWriter(builder, definer, sums, poll)
    for function in piecewise_functions(model):
        definer.form(function)
    opaque = None
    for constraint in model.constraints:
        if type(constraint.condition) is Comparison:
            writer.require(constraint.condition)
        elif isinstance(constraint.condition, Opaque):
            opaque = constraint.condition
        elif (literals := _plain_clause(constraint.condition)) is None:
            writer.require(constraint.condition)
        else:
            poll()
            builder.clause(literals)
    goals = [_minimised(each, definer, sums, poll) for each in model.objectives]
    objectives, scales = zip(*goals, strict=True)
    return Lowered(replace(builder.finish(), objectives=objectives, opaque=opaque), scales)


def check_objectives(model: Model) -> None:
    if not model.objectives:
        raise ModelError("the model has no objective: call model.minimize or model.maximize")


def _plain_clause(condition: Condition) -> list[int] | None:
    """Its literals, if it is a clause of 0/1 variables. Such clauses come by the million."""
    is_any = type(condition) is Junction and not condition.every
    literals = []
    for option in condition.children() if is_any else (condition,):
        if type(option) is Bool:
            literals.append(option.index)
        elif type(option) is Not and type(option.operand) is Bool:
            literals.append(~option.operand.index)
        else:
            return None
    return literals


def _minimised(
    objective: Objective, definer: Definer, sums: LinearSums, poll: Poll
) -> tuple[Terms, Scale]:
    poll()
    unit: Number
    constant: Number
    if whole := sums.whole(objective.expression):
        linear, scale = whole
        divisor = gcd(*[weight for _, weight in linear.terms]) or scale
        unit, constant = Fraction(divisor, scale), Fraction(linear.constant, scale)
    else:
        form = definer.without_tables(definer.form(objective.expression))
        unit, (linear,) = definer.integral(Form(0, form.terms))
        divisor, constant = 1, form.constant
    sign = 1 if objective.sense == "min" else -1
    places = max(decimal_places(unit), decimal_places(constant))
    terms = tuple([(variable, sign * weight // divisor) for variable, weight in linear.terms])
    return terms, Scale(int(sign * unit * 10**places), int(constant * 10**places), places)


class ConstraintWriter:
    """Writes constraints as rows and clauses directly, where no variable need stand for them."""

    def __init__(self, builder: Builder, definer: Definer, sums: LinearSums, poll: Poll) -> None:
        self._builder, self._definer, self._sums, self._poll = builder, definer, sums, poll
        self._posted: set[tuple[int, bool, int | None]] = set()

    def require(self, constraint: Condition) -> None:
        """Write the constraint. A claim with a guard need hold only if that literal is true."""
        if type(constraint) is Comparison and constraint.relation != "!=":
            self._poll()
            if (key := (id(constraint), True, None)) not in self._posted:
                self._posted.add(key)
                self._row(constraint, True, None)
            return
        waiting: list[tuple[Claim, int | None]] = [((constraint, True), None)]
        while waiting:
            self._poll()
            claim, guard = waiting.pop()
            for node, wanted in opened(claim, every=True):
                if (id(node), wanted, guard) not in self._posted:
                    self._posted.add((id(node), wanted, guard))
                    waiting += self._post(node, wanted, guard)

    def _post(
        self, node: Condition, wanted: bool, guard: int | None
    ) -> list[tuple[Claim, int | None]]:
        """Write a claim that is not a conjunction, or return the claims that replace it."""
        self._poll()
        if isinstance(node, Comparison) and _is_row((node, wanted)):
            self._row(node, wanted, guard)
        elif isinstance(node, Comparison) and guard is None:
            self._nonzero(self._definer.form(node.difference))
        elif isinstance(node, Distinct) and wanted and guard is None:
            _, operands = self._definer.integral(*map(self._definer.form, node.operands))
            if len(operands) > 1:
                self._builder.all_different.append(tuple(operands))
        else:
            options = list(opened((node, wanted), every=False))
            if guard is None and len(options) == 2:
                other, body = sorted(options, key=_cost_as_literal)
                if _cost_as_literal(body):
                    truth = self.truth(other)
                    if truth.is_constant:
                        return [] if truth.constant else [(body, None)]
                    return [(body, ~self._definer.literal(truth))]
            self._clause([self.truth(option) for option in options], guard)
        return []

    def truth(self, claim: Claim) -> Form:
        node, wanted = claim
        form = self._definer.form(node)
        return form if wanted else negation(form)

    def _clause(self, truths: list[Form], guard: int | None) -> None:
        if not any(truth.is_constant and truth.constant for truth in truths):
            open_truths = [truth for truth in truths if not truth.is_constant]
            self._builder.clause(map(self._definer.literal, open_truths), guard)

    def _row(self, node: Comparison, wanted: bool, guard: int | None) -> None:
        if whole := self._sums.whole(node.difference):
            linear = whole[0]
        else:
            _, (linear,) = self._definer.integral(self._definer.form(node.difference))
        if node.relation in ("==", "!="):
            self._builder.row(linear, 0, 0, guard)
            return
        most = 0 if node.relation == "<=" else -1
        low, high = (None, most) if wanted else (most + 1, None)
        self._builder.row(linear, low, high, guard)

    def _nonzero(self, form: Form) -> None:
        if truth := self._definer.pointwise(lambda value: int(value != 0), [form]):
            self._clause([truth], None)
            return
        _, (linear,) = self._definer.integral(form)
        least, greatest = self._builder.span(linear)
        if least >= 0:
            self._builder.row(linear, 1, None)
        elif greatest <= 0:
            self._builder.row(linear, None, -1)
        else:
            rest = combined([(-1, Linear(linear.terms[1:], linear.constant))])
            self._builder.all_different.append((Linear(linear.terms[:1]), rest))


def opened(claim: Claim, every: bool) -> Iterator[Claim]:
    """Flatten the claim into its conjuncts if `every`, else disjuncts. Negations move inwards."""
    waiting, seen = [claim], set()
    while waiting:
        node, wanted = waiting.pop()
        if (id(node), wanted) in seen:
            continue
        seen.add((id(node), wanted))
        if isinstance(node, Not):
            waiting.append((node.operand, not wanted))
        elif isinstance(node, Junction) and (node.every == wanted) == every:
            waiting += [(operand, wanted) for operand in reversed(node.children())]
        else:
            yield node, wanted


def _is_row(claim: Claim) -> bool:
    node, wanted = claim
    return isinstance(node, Comparison) and node.relation != ("!=" if wanted else "==")


def _cost_as_literal(claim: Claim) -> int:
    """A rough rank of what is saved by putting a guard on the claim. 0 if nothing is."""
    node, _ = claim
    if isinstance(node, Comparison) and _is_row(claim):
        return 1 if len(node.difference.children()) <= 1 else 2
    return 2 if isinstance(node, Junction) else 0
