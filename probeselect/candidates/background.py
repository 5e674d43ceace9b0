"""Probes that would light up on a host or another non-target."""

from collections.abc import Iterable, Iterator

import numpy as np

from probeselect.candidates.bases import Text, lengths_of
from probeselect.candidates.index import SiteIndex
from probeselect.model.bits import Array
from probeselect.model.monitor import Monitor

BATCH_BASES = 4_000_000
_PROBES_A_STEP = 1 << 17


def binds_background(
    oligos: Array, records: Iterable[bytes], tolerance: int, monitor: Monitor
) -> tuple[Array, int]:
    """Flag the oligos within `tolerance` of a site on either strand; and count the bases read."""
    bound, bases = np.zeros(len(oligos), bool), 0
    if not len(oligos):
        return bound, bases
    lengths = lengths_of(oligos)
    shortest, longest = int(lengths.min()), int(lengths.max())
    for batch, new_bases in _batches(records, longest - 1):
        bases += new_bases
        index = SiteIndex(Text.of(batch), shortest, longest, pooled=True)
        left = np.flatnonzero(~bound)
        for start in range(0, len(left), _PROBES_A_STEP):
            monitor.step(f"Screening the background ({bases // 10**8 * 100:,}+ Mb)"
                         if bases >= 10**8 else "Screening the background")  # fmt: skip
            part = left[start : start + _PROBES_A_STEP]
            bound[part] = index.match(oligos[part], 0, tolerance, True).near[:, 0] != 0
        del index  # before the next is built
    return bound, bases


def _batches(records: Iterable[bytes], overlap: int) -> Iterator[tuple[list[bytes], int]]:
    """Short records are pooled and long ones cut, with an overlap so that no site is split."""
    batch: list[bytes] = []
    size = 0
    for record in records:
        start = 0
        while start < len(record):
            stop = min(start + BATCH_BASES - size, len(record))
            batch.append(record[start : stop + overlap])
            size, start = size + stop - start, stop
            if size == BATCH_BASES:
                yield batch, size
                batch, size = [], 0
    if batch:
        yield batch, size
