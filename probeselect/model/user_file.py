"""A file that a user gave, wherever it is kept."""

from __future__ import annotations

import io
import os
import stat
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from probeselect.model.errors import InputError

MOST_PIPED_BYTES = 1_000_000_000


@dataclass(frozen=True)
class UserFile:
    """`name` is what messages call it; `content` is its place on disk, or its bytes."""

    name: str
    content: Path | bytes

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> UserFile:
        """A pipe ("-" is standard input) gives its bytes only once, so they are taken now."""
        name = os.fspath(path)
        if name in ("-", "/dev/stdin"):
            return cls("standard input", _drain(0, "standard input"))
        try:
            mode = os.stat(name).st_mode
        except (OSError, ValueError):
            return cls(name, Path(name))  # `open` reports it
        piped = stat.S_ISFIFO(mode) or stat.S_ISCHR(mode)
        return cls(name, _drain(name, name) if piped else Path(name))

    @property
    def path(self) -> Path | None:
        return self.content if isinstance(self.content, Path) else None

    def open(self) -> BinaryIO:
        """The bytes as stored, still compressed if they were."""
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        try:
            return self.content.open("rb")
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read: {error.strerror}.") from error

    def size(self) -> int:
        """In bytes, as stored."""
        with self.open() as file:
            return file.seek(0, os.SEEK_END)


def _drain(pipe: str | int, name: str) -> bytes:
    taken = io.BytesIO()
    try:
        with open(pipe, "rb", closefd=isinstance(pipe, str)) as file:
            while chunk := file.read(1 << 20):
                if taken.tell() + len(chunk) > MOST_PIPED_BYTES:
                    raise InputError(
                        f"{name}: a pipe may carry at most {MOST_PIPED_BYTES // 10**6:,} MB. "
                        "Save the data as a file, or compress it."
                    )
                taken.write(chunk)
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}.") from error
    return taken.getvalue()
