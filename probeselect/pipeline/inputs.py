"""Everything that a user hands to a run, apart from settings."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from probeselect.formats.reading import ParsedInput, read_frame, read_input, says_genotypes
from probeselect.formats.sequences.bundles import Bundles, is_folder
from probeselect.model.bits import Array
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.settings.targets import TargetSettings
from probeselect.model.side_files import SIDE_FILES
from probeselect.model.targets import TargetSequences
from probeselect.model.user_file import UserFile

IN_MEMORY = "the matrix"


@dataclass(frozen=True, eq=False)
class Inputs:
    """The main input and the side files. `locked` and `banned` add to the files `require` and
    `exclude`, by name or by sequence."""

    data: tuple[UserFile, ...] | pd.DataFrame | Array
    classes: UserFile | dict[str, str] | None = None
    require: tuple[UserFile, ...] = ()
    exclude: tuple[UserFile, ...] = ()
    background: tuple[UserFile, ...] = ()
    candidates: tuple[UserFile, ...] = ()
    locked: tuple[str, ...] = ()
    banned: tuple[str, ...] = ()
    start: tuple[str, ...] = ()  # the names in a panel from which to go on searching

    def __post_init__(self) -> None:
        """Where several files may be given, one or None will do too."""
        for name, side in SIDE_FILES.items():
            if side.repeatable and not isinstance(given := getattr(self, name), tuple):
                object.__setattr__(self, name, () if given is None else (given,))

    @classmethod
    def of(cls, data: Any, sides: Mapping[str, Sequence[UserFile]], **others: Any) -> Inputs:
        """Build from the files given for each key of `SIDE_FILES`."""
        for name, files in sides.items():
            if SIDE_FILES[name].repeatable:
                others[name] = tuple(files)
            elif len(files) > 1:
                raise InputError(f"{option(name)} takes one file, not {len(files)}. Join them.")
            elif files:
                others[name] = files[0]
        return cls(data, **others)

    def files(self, side: str) -> tuple[UserFile, ...]:
        """The files given for a key of `SIDE_FILES`."""
        given = getattr(self, side)
        return given if isinstance(given, tuple) else (given,) * isinstance(given, UserFile)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(s.name for s in self.data) if isinstance(self.data, tuple) else (IN_MEMORY,)

    def paths(self) -> list[Path]:
        """The files on disk that a run reads, so that no output overwrites one."""
        sides = [file for name in SIDE_FILES for file in self.files(name)]
        files = (*self._stored_files(), *sides, *_with_folders_opened(self.background))
        return [file.path for file in files if file.path]

    def implied_settings(self) -> dict[str, Any]:
        """The settings that the main file gives for itself, on which others' defaults depend."""
        alone = isinstance(self.data, tuple) and len(self.data) == 1 and not is_folder(self.data[0])
        return {"genotypes": True} if alone and says_genotypes(self.data[0]) else {}

    def read(self, settings: Settings, monitor: Monitor) -> ParsedInput:
        """Read the main input, with its folders and archives opened up."""
        if isinstance(self.data, tuple):
            bundles = Bundles(settings, monitor)
            parsed = read_input(bundles.files(self.data), settings, monitor)
            parsed = parsed._replace(
                notes=(*parsed.notes, *bundles.notes),
                warnings=(*bundles.warnings, *parsed.warnings),
            )
        else:
            parsed = read_frame(self.data, settings, IN_MEMORY)
        if not isinstance(parsed.content, TargetSequences):
            _refuse_target_settings(self.names[0], settings)
        if settings.missing_call and not getattr(parsed.content, "genotypes", None):
            raise InputError(f"{option('missing_call')} needs {option('genotypes')}.")
        return parsed

    def sha256(self, parsed: ParsedInput) -> str:
        """The checksum of the main files as stored, in order, or of a matrix's cells in memory."""
        digest = hashlib.sha256()
        if isinstance(self.data, tuple):
            for user_file in self._stored_files():
                with user_file.open() as file:
                    while chunk := file.read(1 << 20):
                        digest.update(chunk)
        elif isinstance(parsed.content, TargetSequences):
            for record in parsed.content.records:
                digest.update(b">%b\n%b\n" % (record.header.encode(), record.bases))
        else:
            for plane in ("binds", "clear"):
                digest.update(np.ascontiguousarray(getattr(parsed.content, plane)).tobytes())
            if parsed.content.genotypes:
                digest.update(parsed.content.genotypes.codes.tobytes())
        return digest.hexdigest()

    def _stored_files(self) -> Iterator[UserFile]:
        """The main files, with each folder replaced by those of its files that are read."""
        return _with_folders_opened(self.data if isinstance(self.data, tuple) else ())


def _with_folders_opened(files: Sequence[UserFile]) -> Iterator[UserFile]:
    for given in files:
        yield from Bundles(Settings(), Monitor()).files([given]) if is_folder(given) else [given]


def _refuse_target_settings(matrix: str, settings: Settings) -> None:
    given = [
        option(name)
        for name, spec in TargetSettings.specs().items()
        if getattr(settings, name) != spec.default
    ]
    if given:
        raise InputError(
            f"{', '.join(given)}: only for sequences, and {matrix} is a matrix, which already "
            "says what its targets are. Leave that out, or give the targets' sequences."
        )
