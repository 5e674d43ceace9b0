"""The fields of the headers, or columns of a genotype table, that look like classes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from probeselect.formats.side_files.classes import read_classes
from probeselect.formats.side_files.header_fields import FIELD_NUMBER, header_field
from probeselect.model.errors import InputError
from probeselect.model.incidence import Incidence
from probeselect.model.settings import Settings
from probeselect.model.targets import TargetSequences
from probeselect.model.wording import listed

MOST_SUGGESTED = 3
_MOST_FIELDS, _SHOWN_VALUES, _SAMPLED = 12, 6, 2000
_KEY = re.compile(r"(?<![^\s|;,=\[])([A-Za-z][A-Za-z_]*?)(?:[=:]|__)")
_SPAN = re.compile(r"\d+-\d+")  # of bases, as in the names of an alignment's rows


class ClassField(NamedTuple):
    """A value for `class_field`, the number of classes that it gives, and the largest of them."""

    field: str
    classes: int
    largest: tuple[str, ...]

    @property
    def title(self) -> str:
        if self.field == "-1":
            return "the last field"
        return f"field {self.field}" if FIELD_NUMBER.fullmatch(self.field) else f'"{self.field}"'

    def __str__(self) -> str:
        values = listed(self.largest, _SHOWN_VALUES) + ", …" * (self.classes > len(self.largest))
        return f"{self.title[0].upper()}{self.title[1:]} has {self.classes:,} values: {values}"


def class_fields(
    content: Incidence | TargetSequences, settings: Settings
) -> tuple[ClassField, ...]:
    """The first few fields that a run would accept, and whose values many targets share."""
    if isinstance(content, TargetSequences):
        fields, names = _likely_fields(content), content.names
    else:
        fields, names = list(content.genotypes.labels if content.genotypes else ()), content.targets
    found: dict[tuple[int, ...], ClassField] = {}
    for field in fields:
        try:
            labels = read_classes(None, content, replace(settings, class_field=field)).labels or ()
        except InputError:
            continue
        pairs = zip(names, labels, strict=True)
        values = ["" if label == f"{name} (no class)" else label for name, label in pairs]
        if _look_like_classes(values):
            sizes = Counter(filter(None, values))
            largest = tuple(value for value, _ in sizes.most_common(_SHOWN_VALUES))
            found.setdefault(_grouping(values), ClassField(field, len(sizes), largest))
        if len(found) == MOST_SUGGESTED:
            break
    return tuple(found.values())


def _likely_fields(content: TargetSequences) -> list[str]:
    """Fields are tried on some of the headers first, as there may be very many."""
    targets = content.targets[:: len(content.targets) // _SAMPLED + 1]
    headers = [target.records[0].header for target in targets if target.records]
    keys = list(dict.fromkeys(key for header in headers[:20] for key in _KEY.findall(header)))
    numbers = ["2", "-1"]  # in a description, the genus and the last word
    if all(re.search(r"[|;]", header) or " " not in header for header in headers):
        numbers = [*map(str, range(1, _MOST_FIELDS + 1)), "-1"]
    fields = []
    for field in (*keys[:_MOST_FIELDS], *numbers):
        try:
            values = header_field(headers, field, "class_field").values
        except InputError:
            continue
        if len(targets) < len(content.targets):  # in a sample, fewer share a value
            likely = 1 < len(set(values)) < 0.9 * len(values)
        else:
            likely = _look_like_classes(values)
        fields += [field] * likely
    return fields


def _look_like_classes(values: Sequence[str]) -> bool:
    """Whether most targets have a value, most share theirs, and no value is nearly everyone's."""
    sizes = Counter(filter(None, values))
    given = sizes.total()
    return (
        given >= 0.8 * len(values)
        and not all(map(_SPAN.fullmatch, sizes))
        and 2 <= len(sizes) <= given / 2
        and max(sizes.values()) <= 0.95 * given
    )


def _grouping(values: Sequence[str]) -> tuple[int, ...]:
    """The same for any two fields that group the targets alike."""
    numbers: dict[str, int] = {}
    return tuple(numbers.setdefault(value, len(numbers)) for value in values)
