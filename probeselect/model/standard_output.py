"""Keeping standard output for data, whatever a library prints."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import BinaryIO, TextIO

_for_data: list[TextIO] = []


def take_standard_output() -> BinaryIO:
    """The real standard output. What is written to its descriptor now goes to standard error."""
    sys.stdout.flush()
    data = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return data


@contextmanager
def diverting_prints() -> Iterator[None]:
    """`print` writes to standard error, and only `data_output` reaches standard output."""
    _for_data.append(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _for_data.pop()


def data_output() -> TextIO:
    return _for_data[-1] if _for_data else sys.stdout
