"""Short vectors for kernels: a row of numbers that the processor adds or multiplies at once.

The compiler makes poor work of a loop of eleven modes, or of one whose sum should stay in
registers. These say so outright, and it then uses whichever vector instructions there are. Lanes
take +, −, × and ÷ with each other and with numbers. Indices are not checked, and the last axis of
an array must be contiguous and long enough: `padded` makes it so.

Kernels are cached by their own file alone, so empty that cache after a change here.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16  # numbers in the vector that `load` gives
LINE_BYTES = 64  # in a line of the processor's cache

_FLAGS = ("contract", "nsz")
_INDEX = ir.IntType(32)


def padded(array: np.ndarray) -> np.ndarray:
    """A copy whose last axis is filled up with zeros to whole lanes."""
    *others, length = array.shape
    whole = aligned_zeros((*others, -(-length // LANES) * LANES))
    whole[..., :length] = array
    return whole


def aligned_zeros(shape: tuple[int, ...], dtype: Any = np.float64) -> np.ndarray:
    """Zeros that begin on a cache line. A load across two lines takes twice as long."""
    return _aligned(np.zeros, shape, dtype)


def aligned_empty(shape: tuple[int, ...], dtype: Any = np.float64) -> np.ndarray:
    return _aligned(np.empty, shape, dtype)


def _aligned(allocate: Callable[..., np.ndarray], shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    raw = allocate(np.dtype(dtype).itemsize * math.prod(shape) + 64, np.uint8)
    return np.ndarray(shape, dtype, raw, -raw.ctypes.data % 64)


class _Lanes(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"lanes({count} x {dtype})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of the first argument's element at the second, a tuple of indices."""
    kind, index_kinds = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    given = zip(cgutils.unpack_tuple(builder, arguments[1]), index_kinds, strict=True)
    indices = [context.cast(builder, index, its_kind, types.intp) for index, its_kind in given]
    return cgutils.get_item_pointer(context, builder, kind, array, indices)


def _is_indexed(array: Any, index: Any) -> bool:
    return array.layout == "C" and isinstance(index, types.BaseTuple) and len(index) == array.ndim


def _load(lanes: _Lanes) -> Callable[..., Any]:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        pointer = context.get_value_type(lanes).as_pointer()
        return builder.load(builder.bitcast(address, pointer), align=4)

    return build


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`LANES` numbers along the last axis, from the element at the tuple `index` on."""
    lanes = _Lanes(array.dtype, LANES)
    return (lanes(array, index), _load(lanes)) if _is_indexed(array, index) else None


@intrinsic
def load_like(_: Any, array: Any, index: Any, like: Any) -> Any:
    """`load`, for as many lanes as the vector `like` has."""
    suits = _is_indexed(array, index) and like.dtype == array.dtype
    return (like(array, index, like), _load(like)) if suits else None


@intrinsic
def zeros(_: Any, array: Any) -> Any:
    """A vector of `LANES` zeros, in the precision of `array`."""
    lanes = _Lanes(array.dtype, LANES)
    return lanes(array), lambda context, *_: context.get_value_type(lanes)(None)


@intrinsic
def zero_lines(_: Any, array: Any, lines: Any) -> Any:
    """Zeros that fill a line of the cache for each item of the tuple `lines`."""
    lanes = _Lanes(array.dtype, len(lines) * 8 * LINE_BYTES // array.dtype.bitwidth)
    return lanes(array, lines), lambda context, *_: context.get_value_type(lanes)(None)


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write a vector along the last axis, from the element at the tuple `index` on."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, values = _address(context, builder, signature, arguments), arguments[2]
        builder.store(values, builder.bitcast(address, values.type.as_pointer()), align=4)
        return context.get_dummy_value()

    suits = _is_indexed(array, index) and lanes.dtype == array.dtype
    return (types.void(array, index, lanes), build) if suits else None


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring an element into the cache. An index out of bounds does no harm."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INDEX, _INDEX, _INDEX])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, kind.args[0]), *map(_INDEX, (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(array, index), build


def _spread(context: Any, builder: Any, value: Any, kind: Any, lanes: _Lanes) -> Any:
    """A number in every lane. Lanes stay as they are."""
    if kind == lanes:
        return value
    vector = context.get_value_type(lanes)(ir.Undefined)
    first = builder.insert_element(
        vector, context.cast(builder, value, kind, lanes.dtype), _INDEX(0)
    )
    return builder.shuffle_vector(first, vector, ir.VectorType(_INDEX, lanes.count)(None))


def _of_two(instruction: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        lanes = a if isinstance(a, _Lanes) else b

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = zip(arguments, signature.args, strict=True)
            return instruction(builder, *(_spread(context, builder, *p, lanes) for p in pairs))

        return (result or lanes)(a, b), build

    return apply


def _define(symbol: Any, name: str) -> None:
    apply = _of_two(lambda builder, a, b: getattr(builder, name)(a, b, flags=_FLAGS))

    @overload(symbol)
    def _for_lanes(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202  (Numba compares them)
        if isinstance(a, _Lanes) or isinstance(b, _Lanes):
            return lambda a, b: apply(a, b)
        return None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _bits_above(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(a.type.count))
    return builder.zext(bits, ir.IntType(64))


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


larger = _of_two(_larger)
smaller = _of_two(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
bits_above = _of_two(_bits_above, types.int64)
"""An integer whose bit i says whether lane i of the first is above that of the second."""


def _picks(lanes: range) -> Any:
    return ir.VectorType(_INDEX, len(lanes))(list(lanes))


def _of_all(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def reduce(_: Any, lanes: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = arguments[0]
            while half := values.type.count // 2:
                picks = (_picks(range(i, i + half)) for i in (0, half))
                halves = (builder.shuffle_vector(values, values, pick) for pick in picks)
                values = instruction(builder, *halves)
            return builder.extract_element(values, _INDEX(0))

        return lanes.dtype(lanes), build

    return reduce


# The sum of all lanes, and the largest of them.
total, largest = _of_all(lambda builder, a, b: builder.fadd(a, b)), _of_all(_larger)


@intrinsic
def interpolate(_: Any, array: Any, places: Any) -> Any:
    """A flat array at fractional indices, from 0 to under its length less one."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, at = context.make_array(array)(context, builder, arguments[0]).data, arguments[1]
        whole = builder.fptosi(at, ir.VectorType(_INDEX, places.count))
        pair = ir.VectorType(at.type.element, 2).as_pointer()
        firsts = (builder.extract_element(whole, _INDEX(lane)) for lane in range(places.count))
        parts = [
            builder.load(builder.bitcast(builder.gep(data, [i]), pair), align=4) for i in firsts
        ]
        while len(parts) > 1:
            both = _picks(range(2 * parts[0].type.count))
            parts = [
                builder.shuffle_vector(*two, both)
                for two in zip(parts[::2], parts[1::2], strict=True)
            ]
        left, right = (
            builder.shuffle_vector(parts[0], parts[0], _picks(range(side, 2 * places.count, 2)))
            for side in (0, 1)
        )
        along = builder.fsub(at, builder.sitofp(whole, at.type))
        rise = builder.fmul(along, builder.fsub(right, left), flags=_FLAGS)
        return builder.fadd(left, rise, flags=_FLAGS)

    suits = array.layout == "C" and array.ndim == 1 and array.dtype == places.dtype
    return (places(array, places), build) if suits else None


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The place of the lowest bit that is set."""
    return types.int64(bits), lambda _, builder, __, given: builder.cttz(given[0], cgutils.true_bit)


@intrinsic
def bit_count(_: Any, bits: Any) -> Any:
    return types.int64(bits), lambda _, builder, __, given: builder.ctpop(given[0])
