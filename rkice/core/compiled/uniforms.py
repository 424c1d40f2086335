"""Draw a numpy generator's uniform numbers inside kernels.

numba takes a generator, but is slow to convert it, and crashes if Ctrl-C comes meanwhile. So
numpy's default, PCG64, goes in as its four words of state and is stepped in lanes, for the same
numbers. Any other goes in as the addresses of its `next_double` and of its state.
"""

import ctypes
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import overload
from numpy.typing import NDArray

from rkice.core.compiled.arrays import Floats
from rkice.core.compiled.jit import LEAN_OPTIONS, entry_point, lean_kernel
from rkice.core.compiled.lanes import FEW_LANES, as_floats, intrinsic, load_few, splat_few, store

Source = NDArray[np.uint64] | tuple[int, int]
Result = TypeVar("Result")
Words = tuple[Any, Any]
"""A 128-bit number, high word first, or one in each lane."""

_MULTIPLIER = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)
_ZERO, _ONE = (np.uint64(0), np.uint64(0)), (np.uint64(0), np.uint64(1))
_SMALL = 2.0**-12
_BITS_OF_ONE, _BITS_OF_SMALL = np.array([1.0, _SMALL]).view(np.uint64)


def drawing_from(rng: np.random.Generator, call: Callable[..., Result], *arguments: Any) -> Result:
    """call(source, *arguments), after which `rng` goes on from where the source stopped."""
    generator = rng.bit_generator
    if type(generator) is not np.random.PCG64:
        interface = generator.ctypes
        next_double = ctypes.cast(interface.next_double, ctypes.c_void_p).value
        return call((next_double, interface.state_address), *arguments)
    saved = generator.state
    pcg = saved["state"]
    words = np.empty(4 + 2 * FEW_LANES, np.uint64)  # the rest is working memory
    words[:4] = *divmod(pcg["state"], 2**64), *divmod(pcg["inc"], 2**64)
    result = call(words, *arguments)
    pcg["state"] = int(words[0]) << 64 | int(words[1])
    generator.state = saved
    return result


def uniform(rng: np.random.Generator, rows: int, columns: int) -> Floats:
    """The same as `rng.random((rows, columns))`."""
    numbers = np.empty((rows, columns))
    drawing_from(rng, _fill_from_python, numbers.reshape(-1))
    return numbers


@entry_point
def _fill_from_python(source: Source, numbers: Floats) -> None:
    fill(source, numbers)


def fill(source: Source, numbers: Floats) -> None:
    """What `rng.random(out=numbers)` does."""
    raise NotImplementedError("only kernels can call this")


@overload(fill, strict=False, jit_options=LEAN_OPTIONS)
def _choose_fill(source: Any, numbers: Any) -> Callable[..., None]:
    return _fill_from_words if isinstance(source, types.Array) else _fill_from_generator


def _fill_from_generator(source: tuple[int, int], numbers: Floats) -> None:
    for i in range(len(numbers)):
        numbers[i] = _next_double(source[0], source[1])


@intrinsic
def _next_double(_: Any, function: Any, state: Any) -> Any:
    """Call the C function `double function(void *state)`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        prototype = ir.FunctionType(ir.DoubleType(), [cgutils.voidptr_t])
        address = builder.inttoptr(values[0], prototype.as_pointer())
        return builder.call(address, [builder.inttoptr(values[1], cgutils.voidptr_t)])

    return types.float64(function, state), emit


def _fill_from_words(source: NDArray[np.uint64], numbers: Floats) -> None:
    """Each lane starts a step after the one before, and then leaps over the other lanes' steps."""
    state, increment = (source[0], source[1]), (source[2], source[3])
    highs, lows = source[4 : 4 + FEW_LANES], source[4 + FEW_LANES :]
    leap, leap_increment = _ONE, _ZERO
    for lane in range(FEW_LANES):
        state = _multiply_add(state, _MULTIPLIER, increment)
        highs[lane], lows[lane] = state
        leap = _multiply_add(leap, _MULTIPLIER, _ZERO)
        leap_increment = _multiply_add(leap_increment, _MULTIPLIER, increment)
    states = load_few(highs, (0,)), load_few(lows, (0,))
    leaps = splat_few(leap[0]), splat_few(leap[1])
    increments = splat_few(leap_increment[0]), splat_few(leap_increment[1])
    first = 0
    while first + FEW_LANES < len(numbers):
        store(numbers, (first,), _output(states))
        states = _multiply_add_lanes(states, leaps, increments)
        first += FEW_LANES
    if len(numbers):
        store(highs, (0,), states[0])
        store(lows, (0,), states[1])
        source[0], source[1] = highs[len(numbers) - first - 1], lows[len(numbers) - first - 1]
        store(lows, (0,), _output(states))
        for lane in range(len(numbers) - first):
            numbers[first + lane] = np.uint64(lows[lane]).view(np.float64)


@lean_kernel
def _output(states: Words) -> Any:
    """PCG's XSL-RR, and its top 53 bits as a fraction."""
    mixed, turn = states[0] ^ states[1], states[0] >> splat_few(np.uint64(58))
    back = (splat_few(np.uint64(64)) - turn) & splat_few(np.uint64(63))
    bits = (mixed >> turn) | (mixed << back)
    # Vectors convert slowly, so 52 bits go into the mantissa of 1, and the last into that of 2⁻¹².
    upper = as_floats(bits >> splat_few(np.uint64(12)) | splat_few(_BITS_OF_ONE))
    last = as_floats(bits & splat_few(np.uint64(2**11)) | splat_few(_BITS_OF_SMALL))
    return (upper - splat_few(1.0 + _SMALL)) + last


@lean_kernel
def _multiply_add_lanes(left: Words, right: Words, more: Words) -> Words:
    """Vectors have no product wider than 64 bits, so the low words are multiplied by halves."""
    half, mask = splat_few(np.uint64(32)), splat_few(np.uint64(2**32 - 1))
    a, b, c, d = left[1] >> half, left[1] & mask, right[1] >> half, right[1] & mask
    lowest = b * d + (more[1] & mask)
    middle = a * d + (lowest >> half) + (more[1] >> half)
    other_middle = b * c + (middle & mask)
    carried = a * c + (middle >> half) + (other_middle >> half)
    high = left[0] * right[1] + left[1] * right[0] + more[0] + carried
    return high, (other_middle << half) | (lowest & mask)


@intrinsic
def _multiply_add(_: Any, left: Any, right: Any, more: Any) -> Any:
    """left · right + more, modulo 2¹²⁸."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word, wide = ir.IntType(64), ir.IntType(128)

        def join(pair: Any) -> Any:
            high, low = (builder.zext(part, wide) for part in cgutils.unpack_tuple(builder, pair))
            return builder.or_(builder.shl(high, wide(64)), low)

        new = builder.add(builder.mul(join(values[0]), join(values[1])), join(values[2]))
        words = [builder.trunc(part, word) for part in (builder.lshr(new, wide(64)), new)]
        return context.make_tuple(builder, signature.return_type, words)

    return left(left, right, more), emit
