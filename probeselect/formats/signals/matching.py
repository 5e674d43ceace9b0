"""Finding the panel's probes among the names in a file of signals."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from probeselect.formats.oligos.parsing import spelt_oligo
from probeselect.model.joining import join_names
from probeselect.model.labels import is_label, named_in_labels
from probeselect.model.options import option
from probeselect.model.wording import listed


class ProbeFinder:
    """Matches names to the rows of a table of probes: by name, by label, or by sequence."""

    def __init__(self, file: str, probes: pd.DataFrame) -> None:
        self.file, self.probes = file, probes
        titles = [title for title in ("probe", "label") if title in probes]
        self._names = [probes[title].fillna("").tolist() for title in titles]
        self._exact = {n: at for names in self._names[::-1] for at, n in enumerate(names) if n}
        self._met_labels = False
        self._by_bases = {bases: at for at, bases in enumerate(probes["sequence"]) if bases}

    def places(self, texts: Iterable[str], notes: list[str] | None = None) -> dict[str, int]:
        """The probe of each text that names or spells one. Loose matches are told in `notes`."""
        distinct = [text for text in dict.fromkeys(texts) if text]
        places = {text: self._exact[text] for text in distinct if text in self._exact}
        if "label" not in self.probes:
            places = named_in_labels(distinct, self._names[0]) | places
        spelt = {text: spelt_oligo(text) for text in distinct if text not in places}
        for text, oligo in spelt.items():
            if oligo and oligo.bases in self._by_bases:
                places[text] = self._by_bases[oligo.bases]
        # Bases are not a name: a longer oligo is another probe, not this one's name cut short.
        named = [text for text in distinct if not spelt.get(text)]
        self._met_labels |= any(is_label(text) and text not in places for text in named)
        for names in self._names:
            if all(text in places for text in named):
                break
            joined = join_names(named, names, self.file)
            found = zip(named, joined.places, strict=True)
            places = {text: at for text, at in found if at is not None} | places
            if notes is not None:
                notes += joined.notes
        return places

    def none_found(self) -> str:
        examples = listed(self.probes["probe"].tolist()[:2])
        said = f"{self.file}: names none of the panel's probes, such as {examples}."
        if self._met_labels and "label" not in self.probes:
            said += f" A matrix has no labels: give the panel's table as {option('labels')}."
        return said
