"""Eight floats that compiled code treats as one number, so that a formula written once runs on eight elements.

`as_lanes(a)` views a float array of shape (..., 8) as an array of such numbers. They add, multiply and divide with each
other and with plain floats. LLVM maps them onto whatever vector registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def zeros(*shape: int) -> NDArray[np.float64]:
    """An array of shape (*shape, 8) that starts on a cache line."""
    size = int(np.prod(shape)) * WIDTH
    raw = np.zeros(size + WIDTH)
    skip = -raw.ctypes.data % (8 * WIDTH) // 8
    return raw[skip : skip + size].reshape(*shape, WIDTH)


def batched(values: NDArray[Any]) -> NDArray[np.float64]:
    """From [element, ...] to [batch, ..., lane]. The number of elements must be a multiple of 8."""
    out = zeros(len(values) // WIDTH, *values.shape[1:])
    out[:] = np.moveaxis(values.reshape(-1, WIDTH, *values.shape[1:]), 1, -1)
    return out


@intrinsic
def as_lanes(_context: Any, array: Any) -> Any:
    """View a float array of shape (..., 8) as an array of lanes.

    The view does not keep the array alive: use it on a kernel's arguments only.
    """
    if array.layout != "C" or array.dtype != types.float64:
        return None
    viewed = types.Array(_LANES, array.ndim - 1, "C", aligned=False)

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        source = context.make_array(array)(context, builder, args[0])
        view = context.make_array(viewed)(context, builder)
        populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=cgutils.unpack_tuple(builder, source.shape)[:-1],
            strides=cgutils.unpack_tuple(builder, source.strides)[:-1],
            itemsize=8 * WIDTH,
            meminfo=None,
        )
        return view._getvalue()

    return viewed(array), generate


@intrinsic
def part(_context: Any, array: Any, index: Any, shape: Any) -> Any:
    """`array[index]` as lanes of this shape. Sizes that are constants let every address be worked out in advance."""
    if array.layout != "C" or array.dtype != types.float64:
        return None
    viewed = types.Array(_LANES, len(shape), "C", aligned=False)

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, args[2]), shape, strict=True)
        sizes = [context.cast(builder, size, kind, types.intp) for size, kind in given]
        strides = [context.get_constant(types.intp, 8 * WIDTH)]
        for size in reversed(sizes):
            strides.insert(0, builder.mul(strides[0], size))
        start = builder.mul(strides[0], context.cast(builder, args[1], index, types.intp))
        view = context.make_array(viewed)(context, builder)
        data = cgutils.pointer_add(builder, context.make_array(array)(context, builder, args[0]).data, start)
        data = builder.bitcast(data, view.data.type)
        populate_array(view, data=data, shape=sizes, strides=strides[1:], itemsize=8 * WIDTH, meminfo=None)
        return view._getvalue()

    return viewed(array, index, shape), generate


@intrinsic
def flat(_context: Any, array: Any) -> Any:
    """A contiguous array as one row. Unlike `ravel`, slices of it cost no reference counting."""
    if array.layout != "C":
        return None
    viewed = types.Array(array.dtype, 1, "C")

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        source = context.make_array(array)(context, builder, args[0])
        view = context.make_array(viewed)(context, builder)
        size = source.itemsize
        populate_array(view, data=source.data, shape=[source.nitems], strides=[size], itemsize=size, meminfo=None)
        return view._getvalue()

    return viewed(array), generate


@intrinsic
def prefetch(_context: Any, address: Any) -> Any:
    """Start to bring the memory at an address into the second-level cache. Any address is safe."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> None:
        pointer = builder.inttoptr(args[0], cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INDEX, _INDEX, _INDEX])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [pointer, _INDEX(0), _INDEX(2), _INDEX(1)])

    return types.void(types.int64), generate


@intrinsic(prefer_literal=True)
def scratch(_context: Any, rows: Any, columns: Any) -> Any:
    """An unset rows × columns array of lanes on the stack. Both sizes must be constants."""
    if not (isinstance(rows, types.IntegerLiteral) and isinstance(columns, types.IntegerLiteral)):
        return None
    kind = types.Array(_LANES, 2, "C")
    m, n = rows.literal_value, columns.literal_value

    def generate(context: Any, builder: Any, _signature: Any, _args: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        shape, strides = ([context.get_constant(types.intp, k) for k in ks] for ks in ((m, n), (64 * n, 64)))
        data = builder.bitcast(cgutils.alloca_once(builder, ir.ArrayType(_VECTOR, m * n)), array.data.type)
        populate_array(array, data=data, shape=shape, strides=strides, itemsize=8 * WIDTH, meminfo=None)
        return array._getvalue()

    return kind(rows, columns), generate


def _operation(emit: Callable[..., Any], result: Any = _LANES) -> Callable[[Any], Any]:
    """Types a call whose arguments are lanes or numbers, and spreads each number over the lanes."""

    def typed(kinds: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            vectors = []
            for kind, value in zip(kinds, args, strict=True):
                if kind != _LANES:
                    number = context.cast(builder, value, kind, types.float64)
                    first = builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0))
                    value = builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)([0] * WIDTH))
                vectors.append(value)
            return emit(builder, *vectors)

        return result(*kinds), generate

    return typed


def _unary(emit: Callable[..., Any], result: Any = _LANES) -> Any:
    return intrinsic(lambda _context, a: _operation(emit, result)((a,)))


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _context, a, b: _operation(emit)((a, b)))


def _llvm(name: str) -> Callable[..., Any]:
    """An emitter of a call to the LLVM intrinsic of this name, on vectors."""

    def emit(builder: Any, *args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(args))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), args)

    return emit


def _greater(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _reduction(combine: Callable[..., Any]) -> Callable[..., Any]:
    """An emitter that combines a vector's eight lanes into one number, pair by pair."""

    def emit(builder: Any, vector: Any) -> Any:
        for half in (4, 2, 1):
            order = ir.VectorType(_INDEX, WIDTH)([k ^ half for k in range(WIDTH)])
            vector = combine(builder, vector, builder.shuffle_vector(vector, vector, order))
        return builder.extract_element(vector, _INDEX(0))

    return emit


spread = _unary(lambda _builder, a: a)
"""The same number in every lane."""
sqrt = _unary(_llvm("sqrt"))
power = _binary(_llvm("pow"))
maximum = _binary(_greater)
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
exceeds = _binary(lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(">", a, b), _VECTOR))
"""1 in the lanes where a > b, else 0."""
total = _unary(_reduction(lambda builder, a, b: builder.fadd(a, b)), types.float64)
largest = _unary(_reduction(_greater), types.float64)


def _overload_operators(instruction: str, *operators: Any) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))

    def choose(a, b):  # type: ignore[no-untyped-def]
        if _LANES in (a, b) and all(kind == _LANES or isinstance(kind, types.Number) for kind in (a, b)):
            return lambda a, b: apply(a, b)
        return None

    for each in operators:
        overload(each, jit_options={"forceinline": True})(choose)


_overload_operators("fadd", operator.add, operator.iadd)
_overload_operators("fsub", operator.sub, operator.isub)
_overload_operators("fmul", operator.mul, operator.imul)
_overload_operators("fdiv", operator.truediv)
