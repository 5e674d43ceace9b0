"""Bit operations for use inside compiled kernels."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from probeselect.model.bits import Bits
from probeselect.model.compiling.cache import compiled

kernel = compiled()
# For kernels that make no arrays. Counting references to those passed in would cost more than the
# work of a small function.
lean_kernel = compiled(_nrt=False)
inlined = compiled(stored=False, _nrt=False, forceinline=True, no_cpython_wrapper=True)
ONE = np.uint64(1)
ZERO = np.uint64(0)


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@intrinsic
def lowest_bit(context: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.uint64), generate


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """Start loading an element of a contiguous array, counted as if it were flat."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        byte, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, number, number, number])
        address = builder.bitcast(builder.gep(data, [arguments[1]]), byte)
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        builder.call(function, [address, number(0), number(3), number(1)])

    return types.void(array, types.int64), generate


@kernel
def bit(index: int) -> np.uint64:
    """The mask of bit `index` within its word."""
    return ONE << np.uint64(index & 63)


@kernel
def scramble(value: np.uint64) -> np.uint64:
    """The SplitMix64 mixing function: the same random numbers on every machine and thread."""
    value = np.uint64(value) + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel
def transpose(bits: Bits, width: int) -> Bits:
    """Turn rows of `width` bits into `width` rows, a 64 x 64 block at a time."""
    rows = bits.shape[0]
    result = np.zeros((width, (rows + 63) // 64), np.uint64)
    block = np.zeros(64, np.uint64)
    for down in range(result.shape[1]):
        for across in range((width + 63) // 64):
            anything = ZERO
            for row in range(64):
                block[row] = bits[down * 64 + row, across] if down * 64 + row < rows else ZERO
                anything |= block[row]
            if not anything:
                continue
            span, mask = 32, np.uint64(0xFFFFFFFF)
            while span:
                shift = np.uint64(span)
                for base in range(0, 64, 2 * span):
                    for row in range(base, base + span):
                        swapped = ((block[row] >> shift) ^ block[row + span]) & mask
                        block[row] ^= swapped << shift
                        block[row + span] ^= swapped
                span >>= 1
                mask ^= mask << np.uint64(span)
            for row in range(min(64, width - across * 64)):
                result[across * 64 + row, down] = block[row]
    return result
