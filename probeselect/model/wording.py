"""Small pieces of the sentences shown to users."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """ "1 probe", "4,800 probes"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, quoted, and how many more there are."""
    shown = ", ".join(f'"{name}"' for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
