"""Names that come from a browser. They are only ever shown: none is part of a path."""

LONGEST = 200


def clean_name(name: str) -> str:
    """One line of printable characters, cut in the middle so that a file's ending survives."""
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    half = LONGEST // 2
    return name if len(name) <= LONGEST else f"{name[: half - 1]}…{name[-half:]}"


def clean_file_name(name: str) -> str:
    return clean_name(name.replace("\\", "/").rpartition("/")[2]) or "upload"
