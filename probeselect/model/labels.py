"""Names that people can say: a label for each probe of a panel, and short names for targets."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from probeselect.model.bits import unpack
from probeselect.model.incidence import Incidence

Table = TypeVar("Table", pd.DataFrame, pd.DataFrame | None)
LONGEST_LABEL = 15  # the longest name that every vendor takes
SHORT_ENOUGH = 12  # targets whose names are no longer keep them whole
_LABEL = re.compile(r"(P\d{2,}_)(\w+)", re.ASCII)
_DRAWN = re.compile(r"p[0-9bcdfghjkmnpqrstvwxyz]{10}")
_WORD = re.compile(r"([^\s|_/;:,]+)([\s|_/;:,]*)")
_PLAIN = re.compile(r"[A-Za-z0-9]+")


def labelled(panel: Incidence, classes: Sequence[str] | None = None) -> Incidence:
    """The panel with the column `label`, such as P07_B_1432.

    That is the probe's rank, the class of which it binds the largest share (without classes, the
    target that it was drawn from), and its position. A probe without a position has its rank and
    the end of its name. The rank makes a label unique; without ranks, the row stands in.
    """
    probes = panel.probes
    ranks = probes["rank"].tolist() if "rank" in probes else range(1, len(probes) + 1)
    positions = probes["position"].tolist() if "position" in probes else [None] * len(probes)
    tags = _tags(panel, classes) if "position" in probes else [""] * len(probes)
    digits, labels = max(2, len(str(len(probes)))), []
    for name, rank, tag, position in zip(probes["probe"], ranks, tags, positions, strict=True):
        start = f"P{rank:0{digits}}_"
        room = LONGEST_LABEL - len(start)
        if position is None or pd.isna(position):
            labels.append(start + _end_of(name, room))
            continue
        place = str(int(position))[:room]
        spare = max(room - len(place) - 1, 0)
        # A class is known by its start, and an accession by its end.
        tag = tag[:spare] if classes else tag[max(len(tag) - spare, 0) :]
        labels.append(start + "_".join(filter(None, (tag, place))))
    return replace(panel, probes=probes.assign(label=pd.Series(labels, probes.index, dtype=str)))


def with_labels(table: Table, probes: pd.DataFrame) -> Table:
    """A table that has the column `probe`, with `label` as its last."""
    if table is None or "label" not in probes:
        return table
    labels = dict(zip(probes["probe"], probes["label"], strict=True))
    return table.assign(label=table["probe"].map(labels))


def labels_of(probes: pd.DataFrame) -> pd.Series:
    """What to call each probe of a table: its label if it has one, or else its name."""
    return probes["label" if "label" in probes else "probe"]


def is_label(text: str) -> bool:
    return len(text) <= LONGEST_LABEL and bool(_LABEL.fullmatch(text))


def is_drawn_name(name: str) -> bool:
    """Whether a name is of the kind that is made up from a probe's bases."""
    return bool(_DRAWN.fullmatch(name))


def named_in_labels(texts: Iterable[str], names: Sequence[str]) -> dict[str, int]:
    """For each text that is a label ending in one of the names, and in no other, its place."""
    wanted: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for text in dict.fromkeys(filter(is_label, texts)):
        start, _, end = text.partition("_")
        wanted[LONGEST_LABEL - len(start) - 1][end].append(text)
    places = defaultdict(list)
    for room, ends in wanted.items():
        for place, name in enumerate(names):
            for text in ends.get(_end_of(name, room), ()):
                places[text].append(place)
    return {text: found[0] for text, found in places.items() if len(found) == 1}


def short_names(names: Sequence[str]) -> dict[str, str]:
    """Each name without the words that all of them have. Different names stay different."""
    whole = {name: name for name in names}
    if len(whole) < 2 or max(map(len, whole)) <= SHORT_ENOUGH:
        return whole
    split = [_WORD.findall(name) for name in whole]
    shared = set.intersection(*({word for word, _ in words} for words in split))
    # A number that all have may be shared in one place, and tell them apart in another.
    shared = {word for word in shared if not word.isdecimal()}
    short = [
        "".join(word + gap for word, gap in words if word not in shared).rstrip(" |_/;:,")
        for words in split
    ]
    fit = shared and all(short) and len(set(short)) == len(short)
    return dict(zip(whole, short, strict=True)) if fit else whole


def _end_of(name: str, room: int) -> str:
    return "_".join(_PLAIN.findall(name))[-room:].lstrip("_") or "probe"[:room]


def _tags(panel: Incidence, classes: Sequence[str] | None) -> list[str]:
    """The class or the target of each probe, in letters and digits."""
    sources = panel.probes["source"].fillna("").tolist()
    if not classes:
        short = short_names(panel.targets)
        firsts = (_WORD.findall(short.get(source, ""))[:2] for source in sources)
        return [_accession([word for word, _ in words]) for words in firsts]
    names, members = np.unique(classes, return_inverse=True)
    short, sizes = short_names(names.tolist()), np.bincount(members)
    class_of, tags = dict(zip(panel.targets, members.tolist(), strict=True)), []
    for row, source in zip(panel.binds, sources, strict=True):
        shares = np.bincount(members, unpack(row, len(members))) / sizes
        own = class_of.get(source, 0)
        best = own if shares[own] == shares.max() else shares.argmax()
        tags.append("".join(_PLAIN.findall(short[names[best]])))
    return tags


def _accession(words: list[str]) -> str:
    """The first word, or the first two if it has no digit (NC_001802), without a version."""
    numbered = words and any(map(str.isdigit, words[0]))
    text = re.sub(r"(?<=\d{3})\.\d{1,2}$", "", "".join(words[: 1 if numbered else 2]))
    return "".join(_PLAIN.findall(text))
