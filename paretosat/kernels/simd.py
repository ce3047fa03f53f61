"""Vectors for kernels, written out in LLVM so that nothing rests on a loop being vectorised.

A vector is one row of an int32 array with `LANES` columns. LLVM splits it to suit the processor.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from paretosat.kernels.jit import Array

LANES = 32
BLOCK = 32
"""How many 64-bit values `reaching` compares at once."""

_LANES = ir.VectorType(ir.IntType(32), LANES)
_BLOCK = ir.VectorType(ir.IntType(64), BLOCK)
_CACHE_LINE = 64


class _VectorType(types.Type):  # type: ignore[misc]
    pass


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _LANES)


_VECTOR = _VectorType("lanes")


def vectors(count: int) -> Array:
    """An uninitialised array of `count` vectors, aligned to a cache line."""
    raw = np.empty(count * LANES + _CACHE_LINE // 4, np.int32)
    skip = -raw.__array_interface__["data"][0] % _CACHE_LINE // 4
    return raw[skip : skip + count * LANES].reshape(count, LANES)


def _operation(typing: Callable[..., Any]) -> Callable[..., Any]:
    operation: Callable[..., Any] = intrinsic(typing)
    return operation


def _data(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return context.make_array(kind)(context, builder, array)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = _data(context, builder, signature.args[0], arguments[0]).data
    return builder.gep(builder.bitcast(data, _LANES.as_pointer()), [arguments[1]])


def _repeated(builder: Any, kind: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(kind, None), value, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), kind.count), None)
    return builder.shuffle_vector(first, first, zeros)


@_operation
def load(_: Any, array: Any, row: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=4)

    return _VECTOR(array, types.int64), build


@_operation
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=4)

    return types.none(array, types.int64, _VECTOR), build


@_operation
def filled(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeated(builder, _LANES, arguments[0])

    return _VECTOR(types.int32), build


@_operation
def plus(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.add(*arguments)

    return _VECTOR(_VECTOR, _VECTOR), build


@_operation
def least(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.icmp_signed("<", *arguments), *arguments)

    return _VECTOR(_VECTOR, _VECTOR), build


@_operation
def both(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(*arguments)

    return _VECTOR(_VECTOR, _VECTOR), build


@_operation
def either(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.or_(*arguments)

    return _VECTOR(_VECTOR, _VECTOR), build


def _lanes_that_are(relation: str) -> Callable[..., Any]:
    def typing(_: Any, vector: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            lanes = builder.icmp_signed(relation, arguments[0], ir.Constant(_LANES, None))
            return builder.zext(builder.bitcast(lanes, ir.IntType(LANES)), ir.IntType(64))

        return types.int64(_VECTOR), build

    return _operation(typing)


occupied = _lanes_that_are("!=")
"""The bits of the lanes that are not zero."""
not_negative = _lanes_that_are(">=")
"""The bits of the lanes that are 0 or more."""


@_operation
def at_most(_: Any, left: Any, right: Any) -> Any:
    """Whether `left <= right` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        over = builder.bitcast(builder.icmp_signed(">", *arguments), ir.IntType(LANES))
        return builder.icmp_unsigned("==", over, ir.IntType(LANES)(0))

    return types.boolean(_VECTOR, _VECTOR), build


@_operation
def reaching(_: Any, array: Any, row: Any, start: Any, value: Any) -> Any:
    """The bits `i` below `BLOCK` for which `array[row, start + i] >= value`, in 64 bits."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.args[0]
        data = _data(context, builder, kind, arguments[0])
        first = cgutils.get_item_pointer(context, builder, kind, data, arguments[1:3])
        block = builder.load(builder.bitcast(first, _BLOCK.as_pointer()), align=8)
        reached = builder.icmp_signed(">=", block, _repeated(builder, _BLOCK, arguments[3]))
        return builder.zext(builder.bitcast(reached, ir.IntType(BLOCK)), ir.IntType(64))

    return types.int64(array, types.int64, types.int64, types.int64), build


@_operation
def lowest_bit(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), build


@_operation
def count_bits(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), build


@_operation
def unsigned(_: Any, index: Any) -> Any:
    """An index that needs no test for being negative."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return arguments[0]

    return types.uint64(types.int64), build
