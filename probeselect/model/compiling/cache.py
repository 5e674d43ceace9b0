"""Compiled kernels on disk, in place of Numba's own cache.

That one goes stale when a callee in another file changes, fails on a cut-off file and where no
folder can be written, and loads the whole compiler to read a file. Here each version of a kernel is
one file with a checksum, named by its content, so processes can fill a folder side by side.
"""

from __future__ import annotations

import hashlib
import logging
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from probeselect.model.compiling.fingerprints import fingerprint

_CHECKSUM_BYTES = hashlib.sha256().digest_size
# Each is told of a kernel that is not stored, and of its argument types. It may store it.
on_miss: list[Callable[[Any, tuple], None]] = []


def compiled(stored: bool = True, **options: Any) -> Callable[[Any], Any]:
    """A decorator like `njit`, for a kernel that lets other threads run."""

    def decorate(function: Any) -> Any:
        shared = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        kernel = numba.njit(**shared, **options)(function)
        if kernel is function:  # under NUMBA_DISABLE_JIT
            return kernel
        if stored:
            kernel._cache = StoredKernel(kernel)
        # Numba would compile a callee anew for each constant that it is called with.
        template = kernel.get_call_template
        kernel.get_call_template = lambda kinds, named: template(
            tuple(map(numba.types.unliteral, kinds)), named
        )
        return kernel

    return decorate


@cache
def folders() -> tuple[Path, ...]:
    """Where kernels are looked for. They are written to the first that allows it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return (Path(chosen, "probeselect"),)
    import platformdirs

    beside_the_source = Path(__file__).parents[2] / "__pycache__" / "kernels"
    with suppress(RuntimeError):  # an account may have no home
        return beside_the_source, platformdirs.user_cache_path("probeselect", False) / "kernels"
    return (beside_the_source,)


@cache
def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    logging.getLogger("probeselect").warning(
        "Compiled code cannot be stored in %s, so every run compiles it again. Set "
        "NUMBA_CACHE_DIR to a folder that can be written.",
        " or ".join(map(str, folders())),
    )
    return None


def name_of(kernel: Any) -> str:
    return f"{kernel.__module__}.{kernel.__name__}".removeprefix("probeselect.")


class StoredKernel(NullCache):
    def __init__(self, kernel: Any) -> None:
        self.kernel = kernel

    def load_overload(self, signature: tuple, context: Any) -> Any:
        found = self._load(signature, context)
        for tell in tuple(on_miss) if found is None else ():
            tell(self.kernel, signature)
            found = found or self._load(signature, context)
        if found is None:
            context.refresh()
        return found

    def save_overload(self, signature: tuple, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise TypeError(f"{name_of(self.kernel)} holds an address, so it cannot be stored")
        if (folder := writable_folder()) is None:
            return
        content = dumps(result._reduce())
        path = folder / self._file_name(signature, result.target_context)
        part = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):  # on a full disk it is compiled again next time
            try:
                part.write_bytes(hashlib.sha256(content).digest() + content)
                part.replace(path)
            finally:
                part.unlink(missing_ok=True)
            for other in folder.glob(f"{name_of(self.kernel)}-*-{path.stem[-16:]}.*"):
                if other.stem != path.stem:  # of an earlier version
                    other.unlink()

    def _load(self, signature: tuple, context: Any) -> Any:
        name = self._file_name(signature, context)
        for folder in folders():
            try:
                stored = (folder / name).read_bytes()
            except OSError:
                continue
            content = stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() == stored[:_CHECKSUM_BYTES]:
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def _file_name(self, signature: tuple, context: Any) -> str:
        machine = (sys.version, numba.__version__, np.__version__, context.codegen().magic_tuple())
        checks = numba.config.BOUNDSCHECK
        variant = repr((machine, checks, [*map(_described, signature)])).encode()
        digests = fingerprint(self.kernel), hashlib.sha256(variant).hexdigest()
        return f"{name_of(self.kernel)}-{digests[0][:16]}-{digests[1][:16]}.kernel"


def _described(kind: Any) -> Any:
    """A type's name does not say what a named tuple's fields are called, or in which order."""
    members = kind.types if isinstance(kind, numba.types.BaseTuple) else ()
    return str(kind), getattr(kind, "fields", ()), [*map(_described, members)]
