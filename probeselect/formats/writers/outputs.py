"""Putting bytes where the user asked, whole or not at all."""

import gzip
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from probeselect.model.errors import InputError
from probeselect.model.standard_output import data_output

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")
_DESCRIPTORS = ("/dev/stderr", "/dev/fd/", "/proc/self/fd/")
_NOT_WRITTEN = ".xls .xlsm .xlsb .ods .zip .bz2 .xz .pdf .npy .npz .mtx"


def ending(path: Path | None) -> str:
    """The suffix in lower case, before any ".gz"."""
    return "" if path is None else Path(path.name.lower().removesuffix(".gz")).suffix


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before the work starts, a path that cannot be written or that is an input."""
    sources = {_identity(path) for path in inputs if path}
    taken = set()
    for path in filter(None, outputs):
        with _reporting(path):
            if _is_stream(path):
                continue
            fault = _fault(path)
            if _identity(path) in sources:
                fault = "is an input, which would be lost"
            elif _identity(path) in taken:
                fault = "is named for two outputs"
            if fault:
                raise InputError(f"{path}: {fault}. Choose another path.")
            taken.add(_identity(path))
            with _draft_of(path) as draft:
                draft.touch(exist_ok=False)


def write_file(path: Path | None, content: bytes) -> None:
    write_chunks(path, [content])


def write_chunks(path: Path | None, chunks: Iterable[bytes]) -> None:
    """Write to the path, or without one to standard output.

    A name that ends in .gz is compressed.
    """
    if path is None or str(path) in _STANDARD_OUTPUT:
        _to_standard_output(chunks)
        return
    with _reporting(path):
        if _is_stream(path):
            with path.open("ab") as file:
                _write(file, path, chunks)
            return
        if fault := _fault(path):
            raise InputError(f"{path}: {fault}. Choose another path.")
        with _draft_of(path) as draft:
            with draft.open("xb") as file:
                if path.exists():
                    shutil.copymode(path, draft)
                _write(file, path, chunks)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(os.path.realpath(path))


def _to_standard_output(chunks: Iterable[bytes]) -> None:
    """Write to standard output.

    A reader that has had enough, as `head` has, must not cost the other outputs.
    """
    output = data_output()
    try:
        output.flush()
        output.buffer.writelines(chunks)
        output.buffer.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or the flush at exit would fail again
            os.dup2(nowhere.fileno(), output.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"Standard output cannot be written: {error.strerror}.") from error


def _write(file: IO[bytes], path: Path, chunks: Iterable[bytes]) -> None:
    if path.suffix.lower() == ".gz":
        with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
            packed.writelines(chunks)
    else:
        file.writelines(chunks)


def _is_stream(path: Path) -> bool:
    """Whether a path is a pipe or a device.

    Such a path must be written in place: renaming over /dev/null would replace the device.
    """
    name = str(path)
    named = name in _STANDARD_OUTPUT or name.startswith(_DESCRIPTORS)
    return named or path.is_fifo() or path.is_char_device()


def _fault(path: Path) -> str | None:
    if path.is_dir():
        return "is a folder"
    if not Path(os.path.realpath(path)).parent.is_dir():
        return "its folder does not exist"
    if path.exists() and not os.access(path, os.W_OK):
        return "is read-only"
    if ending(path) in _NOT_WRITTEN.split():
        return f"{ending(path)} files are not written, but .csv, .tsv and .xlsx are"
    return None


def _identity(path: Path) -> object:
    """A key that is equal for any two names of one file, through links too."""
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """A name beside the file, so that a rename can put it in place. It is gone afterwards."""
    draft = Path(os.path.realpath(path)).with_name(f".probeselect-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror or error}. Choose another path."
        ) from error
