"""The sequences of related targets."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Family:
    """Records as read: unique names, and upper-case IUPAC DNA without gaps.

    `aligned` holds the same records with `-` for gaps, all of one length, if the file was an
    alignment. `headers` holds each record's whole description line.
    """

    names: tuple[str, ...]
    sequences: tuple[bytes, ...]
    headers: tuple[str, ...]
    aligned: tuple[bytes, ...] | None = None
