"""The side files: classes of targets and lists of probes."""

import csv
from collections.abc import Sequence

import pandas as pd

from probeselect.formats.reading import read_text
from probeselect.model.errors import InputError
from probeselect.model.family import Family
from probeselect.model.incidence import Incidence, probe_table
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.source import Source
from probeselect.model.wording import listed


def read_classes(
    classes: Source | dict[str, str] | None, content: Incidence | Family, settings: ReadingSettings
) -> tuple[tuple[str, ...] | None, tuple[str, ...]]:
    """The class of each target, or None if there are no classes, and any warnings."""
    if classes is None:
        return None, ()
    known = classes if isinstance(classes, dict) else {r[0]: r[-1] for r in _rows(classes)}
    targets = content.names if isinstance(content, Family) else content.targets
    if missing := [target for target in targets if target not in known]:
        raise InputError(f"--classes: no class is given for {listed(missing)}.")
    return tuple(known[target] for target in targets), ()


def read_probe_list(source: Source, settings: ReadingSettings) -> pd.DataFrame:
    """A panel or list of probes, as the columns `probe`, `sequence` and `virtual`."""
    header, *rows = _rows(source)
    if "probe" not in header:
        return probe_table([row[0] for row in (header, *rows)])
    found = pd.DataFrame(rows, columns=header)
    table = probe_table(found["probe"], found.get("sequence"))
    return table.assign(virtual=found["virtual"] == "true") if "virtual" in found else table


def _rows(source: Source) -> list[Sequence[str]]:
    lines = read_text(source).splitlines()
    return [row for row in csv.reader(lines, delimiter="\t" if "\t" in lines[0] else ",") if row]
