"""Candidate probes from a family's own subsequences."""

from typing import Any, NamedTuple

import numpy as np
from Bio.Seq import reverse_complement
from Bio.SeqUtils import MeltingTemp, gc_fraction

from probeselect.model.errors import InputError
from probeselect.model.family import Family
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings


class Design(NamedTuple):
    incidence: Incidence
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    facts: dict[str, Any]


def design_candidates(family: Family, settings: Settings, monitor: Monitor) -> Design:
    """Every subsequence of the middle length that passes the filters, matched on both strands."""
    length = sum(settings.length) // 2
    found: dict[str, set[int]] = {}
    for target, sequence in enumerate(family.sequences):
        monitor.step("Finding candidates", target / len(family.names))
        text = sequence.decode()
        other = reverse_complement(text)
        for start in range(len(text) - length + 1):
            word = min(text[start : start + length], other[len(text) - start - length :][:length])
            found.setdefault(word, set()).add(target)
    probes = [word for word in found if _passes(word, settings)]
    if not probes:
        raise InputError("The filters leave no candidate. Widen --length, --tm or --gc.")
    binds = np.zeros((len(family.names), len(probes)), bool)
    for column, word in enumerate(probes):
        binds[list(found[word]), column] = True
    return Design(Incidence.from_cells(binds, targets=family.names, sequences=probes), (), (), {})


def _passes(word: str, settings: Settings) -> bool:
    run, gc, tm = settings.max_run, settings.gc, settings.tm
    return (
        set(word) <= set("ACGT")
        and not (run and any(base * (run + 1) in word for base in "ACGT"))
        and (not gc or gc[0] <= 100 * gc_fraction(word) <= gc[1])
        and (not tm or tm[0] <= MeltingTemp.Tm_NN(word, dnac1=25, dnac2=25, Na=50) <= tm[1])
    )
