"""Arrays by their address, and the loops over rows of a tableau as vector code.

A node has a dozen short arrays. Slicing them out of the arena would cost more than a pivot, and
the compiler's own vector loops pay only on long rows. Each `count` here is a multiple of `LANES`.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from paretosat.kernels.jit import Function, inlined

# Floats in a vector of 256 bits.
LANES = 4
WORD = 8
"""The bytes of a float, and of an integer."""

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ZERO = ir.Constant(_VECTOR, [0.0] * LANES)
_PAIR = types.UniTuple(types.float64, 2)


def routine(function: Function) -> Function:
    """Called and not inlined, which compiles faster. It rounds as IEEE 754 says."""
    compiled: Any = inlined(function)
    compiled.targetoptions.update(forceinline=False, fastmath=False)
    return cast(Function, compiled)


def _pointer_to(element: Any) -> Callable[[int], Any]:
    def typing(_: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

        return types.CPointer(element)(types.int64), build

    return cast(Callable[[int], Any], intrinsic(typing))


floats, integers = _pointer_to(types.float64), _pointer_to(types.int64)


def _copy(_: Any, target: Any, source: Any, size: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        ends = [builder.inttoptr(address, cgutils.voidptr_t) for address in arguments[:2]]
        cgutils.raw_memcpy(builder, *ends, arguments[2], 1)

    return types.void(types.int64, types.int64, types.int64), build


def _for_vectors(builder: Any, addresses: Any, count: Any, body: Callable[..., None]) -> None:
    starts = [builder.inttoptr(address, _VECTOR.as_pointer()) for address in addresses]
    with cgutils.for_range(builder, builder.udiv(count, count.type(LANES))) as loop:
        body(*[builder.gep(start, [loop.index], source_etype=_VECTOR) for start in starts])


def _load(builder: Any, place: Any) -> Any:
    return builder.load(place, align=WORD, typ=_VECTOR)


def _add_multiple(_: Any, target: Any, source: Any, factor: Any, count: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factors = _ZERO
        for lane in range(LANES):
            factors = builder.insert_element(factors, arguments[2], cgutils.int32_t(lane))

        def body(into: Any, place: Any) -> None:
            product = builder.fmul(factors, _load(builder, place), flags=["contract"])
            total = builder.fadd(_load(builder, into), product, flags=["contract"])
            builder.store(total, into, align=WORD)

        _for_vectors(builder, arguments[:2], arguments[3], body)

    return types.void(types.int64, types.int64, types.float64, types.int64), build


def _least(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _greatest(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _sum(builder: Any, left: Any, right: Any) -> Any:
    return builder.fadd(left, right)


def _fold(terms: Callable[..., Any], *joins: Callable[..., Any]) -> Any:
    """A function of two rows and a count. It joins each of two terms over the rows, from 0."""

    def typing(_: Any, left: Any, right: Any, count: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            totals = [cgutils.alloca_once_value(builder, _ZERO) for _ in joins]

            def body(*places: Any) -> None:
                pair = terms(builder, *[_load(builder, place) for place in places])
                for total, join, term in zip(totals, joins, pair, strict=True):
                    builder.store(join(builder, builder.load(total), term), total)

            _for_vectors(builder, arguments[:2], arguments[2], body)
            results = []
            for total, join in zip(totals, joins, strict=True):
                vector = builder.load(total)
                a, b, c, d = (builder.extract_element(vector, cgutils.int32_t(i)) for i in range(4))
                results.append(join(builder, join(builder, a, b), join(builder, c, d)))
            return context.make_tuple(builder, _PAIR, results)

        return _PAIR(types.int64, types.int64, types.int64), build

    return intrinsic(typing)


def _signed_products(builder: Any, left: Any, right: Any) -> Any:
    product = builder.fmul(left, right)
    return _least(builder, product, _ZERO), _greatest(builder, product, _ZERO)


def _squares(builder: Any, entries: Any, mask: Any) -> Any:
    square, chosen = builder.fmul(entries, entries), builder.fcmp_ordered("!=", mask, _ZERO)
    return builder.select(chosen, square, _ZERO), square


copy: Any = intrinsic(_copy)
"""`copy(target, source, bytes)`."""
add_multiple: Any = intrinsic(_add_multiple)
"""`add_multiple(target, source, factor, count)`."""
product_sums = _fold(_signed_products, _sum, _sum)
"""The sum of the negative products of two rows, and of the positive ones."""
product_extremes = _fold(_signed_products, _least, _greatest)
"""The least product of two rows, or 0, and the greatest, or 0."""
square_sums = _fold(_squares, _sum, _sum)
"""The sum of a row's squares where a second row is not 0, and everywhere."""
