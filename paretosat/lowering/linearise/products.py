"""A product as long multiplication: one partial product for each bit of the narrower factor."""

from collections.abc import Callable
from math import gcd

from paretosat.lowering.builder import Builder, Poll, alone, combined, never_stop
from paretosat.lowering.problem import Linear, Problem, Product


def without_products(problem: Problem, poll: Poll = never_stop) -> Problem:
    if not problem.products:
        return problem
    builder = Builder(problem)
    builder.products.clear()
    bits: dict[Linear, list[int]] = {}
    for product in problem.products:
        poll()
        _multiply(builder, product, bits)
    return builder.finish()


def _multiply(builder: Builder, product: Product, bits: dict[Linear, list[int]]) -> None:
    factors = product.left, product.right
    narrow, wide = sorted(factors, key=lambda each: strides_of(each, builder.span)[2])
    low, stride, _ = strides_of(narrow, builder.span)
    if narrow not in bits:
        bits[narrow] = _bits(builder, narrow)
    excess = combined([(1, alone(product.target)), (-low, wide)])
    if len(bits[narrow]) == 1:
        (bit,) = bits[narrow]
        builder.row(combined([(1, excess), (-stride, wide)]), 0, 0, bit)
        builder.row(excess, 0, 0, ~bit)
        return
    least, greatest = builder.span(wide)
    summands = [(1, excess)]
    for place, bit in enumerate(bits[narrow]):
        partial = alone(builder.variable(min(0, least), max(0, greatest)))
        builder.row(combined([(1, partial), (-1, wide)]), 0, 0, bit)
        builder.row(partial, 0, 0, ~bit)
        summands.append((-(stride << place), partial))
    builder.row(combined(summands), 0, 0)


def strides_of(factor: Linear, span: Callable[[Linear], tuple[int, int]]) -> tuple[int, int, int]:
    """The factor's least value, the stride of its values, and how many strides it spans."""
    low, high = span(factor)
    stride = gcd(*[coefficient for _, coefficient in factor.terms]) or 1
    return low, stride, (high - low) // stride


def _bits(builder: Builder, factor: Linear) -> list[int]:
    """Literals that count, lowest bit first, the strides from the factor's least value."""
    low, stride, strides = strides_of(factor, builder.span)
    if len(factor.terms) == 1:
        ((variable, coefficient),) = factor.terms
        if builder.bounds[variable] == (0, 1):
            return [variable if coefficient > 0 else ~variable]
    bits = [builder.variable() for _ in range(strides.bit_length())]
    count = Linear(tuple((bit, stride << place) for place, bit in enumerate(bits)))
    builder.row(combined([(1, factor), (-1, count)]), low, low)
    return bits
