"""Rows of booleans stored as 64-bit words. Bit `i` is bit `i % 64` of word `i // 64`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
Array = NDArray[Any]


def words_for(count: int) -> int:
    return (count + 63) // 64


def pack(flags: Array) -> Bits:
    """Pack the last axis. Spare bits are zero."""
    count = flags.shape[-1]
    packed = np.zeros((*flags.shape[:-1], words_for(count) * 8), np.uint8)
    packed[..., : (count + 7) // 8] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(bits: Bits, count: int) -> NDArray[np.bool_]:
    octets = np.ascontiguousarray(bits).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=count, bitorder="little").view(bool)


def count_set(bits: Bits) -> NDArray[np.int64]:
    """The number of set bits in each row."""
    return np.bitwise_count(bits).sum(axis=-1, dtype=np.int64)
