"""Eight floats that compiled code handles as one number.

The kernel's loops are too short for the compiler to vectorize unaided. ``load`` takes eight
neighbouring entries of an array, ``+ - * /``, ``max`` and ``min`` act on all eight, and ``store``
puts them back. LLVM maps this onto whatever vector registers the processor has.

An intrinsic is given the types of its arguments. It returns its signature, and a function that
emits its LLVM instructions.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from replicator._kernel.jit import inlined, intrinsic

LANES = 8
_FLOAT_BYTES = 8  # Lanes may begin at any entry, so they are aligned only as one float is.
_FRACTION_BITS = 52  # In a float, below its exponent.
_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(64), LANES)


class _LanesType(types.Type):
    pass


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _shuffle(builder: Any, value: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(ir.IntType(32), LANES)(order))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _FLOATS:
        return value
    first = builder.insert_element(_FLOATS(None), value, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * LANES)


def _on_lanes(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Give ``operation(builder, *operands)`` the form that Numba calls, spreading any floats."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = [_spread(builder, argument) for argument in arguments]
        return operation(builder, *operands)

    return emit


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Point at ``array[index]``, the first two arguments, as at what the call reads or writes."""
    kind = signature.args[0]
    index = arguments[1]
    array = context.make_array(kind)(context, builder, arguments[0])
    indices = cgutils.unpack_tuple(builder, index) if kind.ndim > 1 else [index]
    entry = cgutils.get_item_pointer(context, builder, kind, array, indices)
    is_wide = _lanes in (signature.return_type, *signature.args)
    return builder.bitcast(entry, _FLOATS.as_pointer()) if is_wide else entry


@intrinsic
def at(typing: Any, array: Any, index: Any) -> Any:
    """Read ``array[index]``, without Python's test for a negative index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments))

    return array.dtype(array, index), emit


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Read the entries from ``array[index]`` on, along the last axis."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=_FLOAT_BYTES)

    return _lanes(array, index), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Write ``value`` from ``array[index]`` on, along the last axis."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], address, align=_FLOAT_BYTES)

    return types.void(array, index, value), emit


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """Repeat a number in every lane."""
    return _lanes(types.float64), _on_lanes(lambda builder, value: value)


def _add(builder: Any, a: Any, b: Any) -> Any:
    return builder.fadd(a, b, flags=["contract"])


def _larger(builder: Any, a: Any, b: Any, order: str = ">") -> Any:
    return builder.select(builder.fcmp_ordered(order, a, b), a, b)


def _define(operation: Any, emit: Callable[..., Any]) -> None:
    """Teach Numba a binary operation on lanes, either side of which may be a float."""
    pairs = [(_lanes, _lanes), (_lanes, types.float64), (types.float64, _lanes)]

    def result_type(a: Any, b: Any) -> Any:
        return _lanes if (a, b) in pairs else None

    type_callable(operation)(lambda context: result_type)
    for pair in pairs:
        lower_builtin(operation, *pair)(_on_lanes(emit))


_define(operator.add, _add)
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=["contract"]))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=["contract"]))
_define(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_define(max, _larger)
_define(min, partial(_larger, order="<"))


def _reduction(combine: Callable[..., Any]) -> Any:
    """Make a function that combines the lanes into one number."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = arguments[0]
        half = LANES // 2
        while half:
            swapped = _shuffle(builder, value, [lane ^ half for lane in range(LANES)])
            value = combine(builder, value, swapped)
            half //= 2
        return builder.extract_element(value, ir.IntType(32)(0))

    return intrinsic(lambda typing, value: (types.float64(_lanes), emit))


total = _reduction(_add)
largest = _reduction(_larger)


@intrinsic
def _low_bits_as_exponent(typing: Any, value: Any) -> Any:
    def shift(builder: Any, value: Any) -> Any:
        bits = builder.bitcast(value, _INTEGERS)
        return builder.bitcast(builder.shl(bits, _INTEGERS([_FRACTION_BITS] * LANES)), _FLOATS)

    return _lanes(_lanes), _on_lanes(shift)


# Adding this rounds to a whole number k and leaves the exponent field of 2**k in the low bits.
_ROUNDER = 1.5 * 2.0**_FRACTION_BITS + 1023
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12))


@inlined
def exp(y: Any) -> Any:
    """Compute e**y = 2**k e**r to 13 digits, with y held to [-300, 300] to avoid subnormals."""
    y = min(max(y, -300.0), 300.0)
    rounded = y * (1 / math.log(2)) + _ROUNDER
    r = y - (rounded - _ROUNDER) * math.log(2)
    c = _TAYLOR
    r2 = r * r
    r4 = r2 * r2
    # Three short polynomials run side by side, where Horner's rule would make one long chain.
    low = (c[0] + c[1] * r) + (c[2] + c[3] * r) * r2
    middle = (c[4] + c[5] * r) + (c[6] + c[7] * r) * r2
    high = (c[8] + c[9] * r) + (c[10] + c[11] * r) * r2
    return (low + (middle + high * r4) * r4) * _low_bits_as_exponent(rounded)
