"""A family made ready for hybridisation: on one strand, with its missing stretches known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from probeselect.candidates.anchors import opposite_records
from probeselect.candidates.bases import Text, lengths_of, other_strand
from probeselect.candidates.columns import aligned_columns, anchored_columns
from probeselect.candidates.index import NOWHERE, Gaps, SiteIndex
from probeselect.candidates.missing import find_gaps, mostly_missing, unreadable_places
from probeselect.model.bits import Array, Bits, pack
from probeselect.model.family import Family
from probeselect.model.monitor import Monitor
from probeselect.model.settings.probes import ProbeSettings
from probeselect.model.wording import counted, listed


@dataclass(frozen=True, eq=False)
class Targets:
    names: tuple[str, ...]
    sequences: tuple[bytes, ...]  # after turning
    text: Text
    turned: Array
    blank: Array  # records with no site that can be read or placed
    gaps: Gaps | None  # None if missing sequence counts as clear
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def hybridise(
        self, index: SiteIndex, oligos: Array, settings: ProbeSettings
    ) -> tuple[Bits, Bits, Array]:
        """The planes `binds` and `clear`, and each probe's first site as in `Hits`."""
        both_strands = not settings.single_stranded
        hits = index.match(
            oligos, settings.bind_within, settings.tolerance, both_strands, self.gaps
        )
        knowable = ~self.blank if self.gaps else np.ones(len(self.names), bool)
        return hits.binds, ~hits.near & pack(knowable), hits.site

    def describe_sites(self, oligos: Array, sites: Array) -> pd.DataFrame:
        """`source`, `position` and `strand` in the records as they were given."""
        found = sites != NOWHERE
        places = np.where(found, sites // 2, 0)
        record = self.text.record_at(places)
        turned = self.turned[record]
        from_end = self.text.ends[record] - places - lengths_of(oligos)
        position = np.where(turned, from_end, places - self.text.starts[record]) + 1
        strand = np.where(found, (sites % 2 == 1) != turned, 2)
        source = np.array([*self.names, ""], object)[np.where(found, record, -1)]
        return pd.DataFrame(
            {
                "source": pd.Series(source, dtype=str),
                "position": pd.Series(position, dtype="Int64").where(found),
                "strand": pd.Series(np.array(["+", "-", ""], object)[strand], dtype=str),
            }
        )


def arrange(
    family: Family, shortest: int, longest: int, settings: ProbeSettings, monitor: Monitor
) -> Targets:
    """For probes of `shortest` to `longest` bases."""
    sequences, text = family.sequences, Text.of(family.sequences)
    turned = np.zeros(len(sequences), bool)
    if not settings.keep_orientation:
        turned = opposite_records(text, monitor)
    if turned.any():
        sequences = tuple(
            other_strand(s) if t else s for s, t in zip(sequences, turned, strict=True)
        )
        text = Text.of(sequences)
    # An alignment that holds a record on the wrong strand has not aligned it.
    if family.aligned and not turned.any():
        columns = aligned_columns(text, family.aligned)
    else:
        columns = anchored_columns(text, monitor)
    monitor.step("Placing partial records", 1)
    unreadable = unreadable_places(text, longest)
    partial = mostly_missing(text, columns, unreadable)
    too_short = text.ends - text.starts < shortest
    alone = (columns.kin < 0) | (np.bincount(columns.kin + 1)[columns.kin + 1] == 1)
    blank = too_short | (partial & alone)
    unsure = settings.missing_sequence == "unsure"

    def named(flags: Array) -> str:
        names = [family.names[record] for record in np.flatnonzero(flags)]
        return f"{counted(len(names), 'record')} ({listed(names)})"

    notes, warnings = [], []
    if turned.any():
        turning = f"Turned {named(turned)} from the opposite strand, to agree with the first."
        if settings.single_stranded:
            warnings.append(f"{turning} If the sample holds them as given, set --keep-orientation.")
        else:
            notes.append(turning)
    if too_short.any():
        warnings.append(
            f"No probe can bind {named(too_short)}: empty or shorter than {shortest} nt."
        )
    if (partial & ~too_short).any():
        effect = "Probes there are unsure" if unsure else "That is counted as a difference"
        warnings.append(
            f"Most of the sequence is missing in {named(partial & ~too_short)}. {effect}."
        )
    gaps = find_gaps(text, columns, unreadable, blank) if unsure else None
    return Targets(family.names, sequences, text, turned, blank, gaps, (*notes,), (*warnings,))
