"""A digest of all that goes into a kernel's machine code.

Numba builds a kernel's callees and constants into it, but watches only the kernel's own file.
"""

import hashlib
from collections.abc import Iterator
from functools import cache
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (bool, int, float, str, bytes, type(None), type(...), slice, np.generic, np.dtype)


@cache
def fingerprint(kernel: Any) -> str:
    return hashlib.sha256(b"\0".join(_parts(kernel.py_func)) + _options(kernel)).hexdigest()


def _options(kernel: Any) -> bytes:
    return repr(sorted(kernel.targetoptions.items())).encode()


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, _PLAIN):
        yield repr(value).encode()
    elif isinstance(value, np.ndarray):
        yield from (f"{value.dtype}{value.shape}".encode(), value.tobytes())
    elif isinstance(value, tuple):
        yield b"tuple of %d" % len(value)
        for item in value:
            yield from _parts(item)
    elif isinstance(value, frozenset):
        yield from _parts(tuple(sorted(value, key=repr)))
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _parts((value.co_consts, value.co_names, value.co_varnames))
    elif isinstance(value, FunctionType):
        names = sorted(_names(value.__code__) & value.__globals__.keys())
        enclosed = tuple(cell.cell_contents for cell in value.__closure__ or ())
        used = tuple(_looked_into(value.__globals__[name], value.__code__) for name in names)
        yield from _parts((value.__code__, value.__defaults__, enclosed, used))
    elif hasattr(value, "py_func"):
        yield fingerprint(value).encode()
    elif hasattr(value, "_defn"):  # an intrinsic
        yield from _parts(value._defn)
    elif isinstance(value, (type, ModuleType, BuiltinFunctionType)):
        yield repr((value.__name__, getattr(value, "_fields", ()))).encode()
    else:
        raise TypeError(f"a kernel uses a {type(value).__name__}, which has no fingerprint")


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _looked_into(value: Any, code: CodeType) -> Any:
    """For one of our own modules, what the code may take from it."""
    if isinstance(value, ModuleType) and value.__name__.startswith("probeselect."):
        return tuple(vars(value)[name] for name in sorted(_names(code) & vars(value).keys()))
    return value
