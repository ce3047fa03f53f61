"""Variables that equal a function of others, and the rows for each half of that equation."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from paretosat.lowering.builder import alone, combined, difference
from paretosat.lowering.linearise.products import strides_of
from paretosat.lowering.milp.writer import Implication, ProgramWriter, negated
from paretosat.lowering.problem import Linear, Terms, total

MOST_SECANTS = 32
"""A square with more values than this takes fewer rows by long multiplication."""


@dataclass(frozen=True)
class Definition(ABC):
    target: int

    @abstractmethod
    def value(self, values: Sequence[int]) -> int:
        """The function's value, given that of each variable."""

    @abstractmethod
    def span(self, writer: ProgramWriter) -> tuple[int, int]:
        """The function's values lie between these."""

    @abstractmethod
    def rises_with(self, writer: ProgramWriter) -> list[Terms]:
        """The function does not rise unless one of these sums does."""

    @abstractmethod
    def write(self, writer: ProgramWriter, at_least: bool, at_most: bool, one_to_one: bool) -> None:
        """Make the target at least the function's value, at most that, or both."""


@dataclass(frozen=True)
class Truth(Definition):
    """1 if `terms <= high`, and else 0. The implications say the same."""

    terms: Terms
    high: int
    if_one: tuple[Implication, ...]
    if_zero: tuple[Implication, ...]

    def value(self, values: Sequence[int]) -> int:
        return int(total(self.terms, values) <= self.high)

    def span(self, writer: ProgramWriter) -> tuple[int, int]:
        return 0, 1

    def rises_with(self, writer: ProgramWriter) -> list[Terms]:
        return [negated(self.terms)]

    def write(self, writer: ProgramWriter, at_least: bool, at_most: bool, one_to_one: bool) -> None:
        writer.implications(self.if_zero * at_least + self.if_one * at_most)


@dataclass(frozen=True)
class GreatestOperand(Definition):
    operands: tuple[Linear, ...]

    def value(self, values: Sequence[int]) -> int:
        return max([each.constant + total(each.terms, values) for each in self.operands])

    def span(self, writer: ProgramWriter) -> tuple[int, int]:
        lows, highs = zip(*map(writer.span, self.operands), strict=True)
        # The mean of the operands shows that an absolute value is not negative.
        least_sum = writer.span(combined((1, each) for each in self.operands))[0]
        return max(*lows, -(-least_sum // len(lows))), max(highs)

    def rises_with(self, writer: ProgramWriter) -> list[Terms]:
        return [each.terms for each in self.operands]

    def write(self, writer: ProgramWriter, at_least: bool, at_most: bool, one_to_one: bool) -> None:
        leads = [difference(alone(self.target), each) for each in self.operands]
        if at_most and self._is_disjunction(writer):
            writer.row(
                combined([(-1, alone(self.target)), *((1, o) for o in self.operands)]), 0, None
            )
        elif at_most:
            chosen = [writer.variable() for _ in leads]
            writer.row(Linear(tuple((each, 1) for each in chosen)), 1, 1)
            writer.implications(
                Implication(each, lead.terms, -lead.constant)
                for each, lead in zip(chosen, leads, strict=True)
            )
            if one_to_one:
                # Of equal operands the first is chosen, so the target is above all earlier ones.
                for place, lead in enumerate(leads):
                    writer.poll()
                    later = Linear(tuple((each, 1) for each in chosen[place + 1 :]))
                    leads[place] = difference(lead, later)
        if at_least:
            for lead in leads:
                writer.row(lead, 0, None)

    def _is_disjunction(self, writer: ProgramWriter) -> bool:
        spans = [writer.bounds[self.target], *map(writer.span, self.operands)]
        return all(low >= 0 and high <= 1 for low, high in spans)


@dataclass(frozen=True)
class Multiplication(Definition):
    left: Linear
    right: Linear

    def value(self, values: Sequence[int]) -> int:
        left, right = (
            each.constant + total(each.terms, values) for each in (self.left, self.right)
        )
        return left * right

    def span(self, writer: ProgramWriter) -> tuple[int, int]:
        corners = [a * b for a in writer.span(self.left) for b in writer.span(self.right)]
        return max(0, min(corners)) if self.left == self.right else min(corners), max(corners)

    def rises_with(self, writer: ProgramWriter) -> list[Terms]:
        sums = []
        for factor, other in (self.left, self.right), (self.right, self.left):
            least, greatest = writer.span(other)
            sums += [factor.terms] * (greatest > 0) + [negated(factor.terms)] * (least < 0)
        return sums

    def write(self, writer: ProgramWriter, at_least: bool, at_most: bool, one_to_one: bool) -> None:
        factors = self.left, self.right
        narrow, wide = sorted(factors, key=lambda each: strides_of(each, writer.span)[2])
        low, stride, steps = strides_of(narrow, writer.span)
        target = alone(self.target)
        if narrow == wide and not at_most and 0 < steps <= MOST_SECANTS:
            for value in range(low, low + steps * stride, stride):
                secant = combined([(2 * value + stride, narrow)], -value * (value + stride))
                writer.row(difference(target, secant), 0, None)
            return
        _envelope(writer, target, narrow, wide, at_least, at_most)
        if steps <= 1:
            return
        least, greatest = writer.span(wide)
        digits, summands = [(-1, narrow)], [(-1, target), (low, wide)]
        for place in range(steps.bit_length()):
            bit = alone(writer.variable())
            summand = alone(writer.variable(min(0, least), max(0, greatest)))
            _envelope(writer, summand, bit, wide, at_least, at_most)
            digits.append((stride << place, bit))
            summands.append((stride << place, summand))
        writer.row(combined(digits, low), 0, 0)
        writer.row(combined(summands), 0, 0)


def _envelope(
    writer: ProgramWriter,
    product: Linear,
    left: Linear,
    right: Linear,
    at_least: bool,
    at_most: bool,
) -> None:
    """McCormick's rows, which are exact where a factor is at one end of its span."""
    for left_is_high, left_end in enumerate(writer.span(left)):
        for right_is_high, right_end in enumerate(writer.span(right)):
            summands = [(1, product), (-left_end, right), (-right_end, left)]
            gap = combined(summands, left_end * right_end)
            if left_is_high == right_is_high and at_least:
                writer.row(gap, 0, None)
            elif left_is_high != right_is_high and at_most:
                writer.row(gap, None, 0)
