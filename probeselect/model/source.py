"""A file that a user gave, wherever it is kept."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from probeselect.model.errors import InputError


@dataclass(frozen=True)
class Source:
    """`name` is what messages call it; `content` is its place on disk, or its bytes."""

    name: str
    content: Path | bytes

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> Source:
        return cls(os.fspath(path), Path(path))

    def open(self) -> BinaryIO:
        """The bytes as stored, still compressed if they were."""
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        try:
            return self.content.open("rb")
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read: {error.strerror}.") from error
