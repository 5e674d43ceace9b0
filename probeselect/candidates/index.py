"""Finding every site within some mismatches of a probe.

Equal windows of the text are compared once. A site with at most m mismatches matches one of m + 1
disjoint seeds in full (the pigeonhole principle), so only windows that share a seed are compared.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from probeselect.candidates.bases import (
    PER_WORD,
    Text,
    complemented,
    label_rows,
    lengths_of,
    packed,
)
from probeselect.model.bits import Array, Bits, words_for
from probeselect.model.kernels import ONE, ZERO, kernel, lowest_bit, popcount

# A window with more doubt than three N says too little: it is missing sequence, not a site.
MOST_DOUBT = 6
NOWHERE = np.iinfo(np.int64).max
_WINDOWS_A_SEED = 16
_LOW_BITS = np.uint64(0x1111111111111111)


class Gaps(NamedTuple):
    """Where targets were not sequenced: those in `absent[zone[place]]` lack that place's site."""

    zone: Array
    absent: Bits


class Hits(NamedTuple):
    """A row for each probe. `near` holds `binds` too.

    `site` is twice the first place bound, plus 1 if the probe reads as the other strand there.
    """

    binds: Bits
    near: Bits
    site: Array


class SiteIndex:
    """The sites of a text, for probes of `shortest` to `longest` bases.

    With `pooled`, all records count as one target.
    """

    def __init__(self, text: Text, shortest: int, longest: int, pooled: bool = False) -> None:
        reach = text.reach(longest, MOST_DOUBT)
        places = np.flatnonzero(reach >= shortest)
        windows = text.windows(places, reach[places], longest)
        labels, firsts = label_rows(windows)
        self.windows = windows[firsts]
        self.targets = 1 if pooled else len(text.starts)
        records = np.zeros(len(places), np.int64) if pooled else text.record_at(places)
        self._occurrences = _occurrences(labels, len(firsts), places, records)
        self._seeds: dict[tuple[int, int], tuple[Array, Array, Bits]] = {}

    def match(
        self, oligos: Array, bind_within: int, tolerance: int, both_strands: bool,
        gaps: Gaps | None = None,
    ) -> Hits:  # fmt: skip
        """On one strand only, a probe binds where the text reads as its reverse complement."""
        shape = len(oligos), words_for(self.targets)
        binds, near = np.zeros(shape, np.uint64), np.zeros(shape, np.uint64)
        hits = Hits(binds, near, np.full(len(oligos), NOWHERE))
        gaps = gaps or Gaps(np.zeros(0, np.int32), np.zeros((0, shape[1]), np.uint64))
        lengths = lengths_of(oligos)
        longest_seed = 4
        while 4**longest_seed * _WINDOWS_A_SEED < len(self.windows):
            longest_seed += 1
        # A small text gains little from long seeds, and each length of seed needs its own table.
        sizes = np.minimum(lengths // (tolerance + 1), max(longest_seed, 9))
        strands = [(packed(complemented(oligos)), 1), (packed(oligos), 0)][: 1 + both_strands]
        for size in np.unique(sizes).tolist():
            key = size, tolerance + 1
            if key not in self._seeds:
                self._seeds[key] = _seed_table(self.windows, *key)
            for words, strand in strands:
                _match(
                    words, lengths, np.flatnonzero(sizes == size), strand, size, bind_within,
                    tolerance, *self._seeds[key], *self._occurrences, *gaps, *hits,
                    np.full(len(gaps.absent), -1),
                )  # fmt: skip
        return hits


def _occurrences(
    labels: Array, windows: int, places: Array, records: Array
) -> tuple[Array, Array, Array, Array, Bits]:
    """For each window its places in order, and its targets as the non-zero words of a bit row."""
    # Sorting each label with its row below it is several times faster than a stable argsort.
    keys = np.sort(labels.astype(np.int64) << 32 | np.arange(len(labels)))
    order = keys & 0xFFFFFFFF
    labels, records = keys >> 32, records[order]
    del keys
    opens = np.ones(len(order), bool)
    opens[1:] = (labels[1:] != labels[:-1]) | (records[1:] >> 6 != records[:-1] >> 6)
    firsts = np.flatnonzero(opens)
    masks = np.bitwise_or.reduceat(ONE << (records & 63).astype(np.uint64), firsts)
    place_starts, word_starts = (
        np.r_[0, np.cumsum(np.bincount(owners, minlength=windows))].astype(np.int32)
        for owners in (labels, labels[firsts])
    )
    words = (records[firsts] >> 6).astype(np.int32)
    return place_starts, places[order].astype(np.int32), word_starts, words, masks


@kernel
def _base(word: np.uint64, offset: int) -> int:
    return int(np.int64(word >> np.uint64(4 * (offset & PER_WORD - 1)))) & 15


def _seed_table(windows: Bits, size: int, seeds: int) -> tuple[Array, Array, Bits]:
    """A counting sort of the windows by each seed. They are copied, so that a scan is in order."""
    starts, keys = np.zeros((seeds << 2 * size) + 2, np.int64), np.empty(1 << MOST_DOUBT, np.int64)
    _deal(windows, size, seeds, keys, starts[2:], np.empty(0, np.int32))
    np.cumsum(starts, out=starts)
    labels = np.empty(starts[-1], np.int32)
    _deal(windows, size, seeds, keys, starts[1:], labels)
    return starts, labels, windows.take(labels, axis=0)


@kernel
def _deal(windows: Bits, size: int, seeds: int, keys: Array, slots: Array, labels: Array) -> None:
    """Put each window in the next slot of each of its keys; with no `labels`, only count."""
    for window in range(len(windows)):
        for seed in range(seeds):
            # Each way to read the seed is `key`, of its plain bases, plus one of keys[:count].
            key, keys[0], count = seed << 2 * size, 0, 1
            for offset in range(seed * size, (seed + 1) * size):
                options = _base(windows[window, offset // PER_WORD], offset)
                shift = 2 * ((seed + 1) * size - 1 - offset)
                if popcount(np.uint64(options)) == 1:
                    key |= lowest_bit(np.uint64(options)) << shift
                    continue
                stems, count = count, count * popcount(np.uint64(options))
                slot = count
                for base in range(4):
                    for stem in range(stems - 1 if options >> base & 1 else -1, -1, -1):
                        slot -= 1
                        keys[slot] = keys[stem] | base << shift
            for index in range(count):
                slot = key | keys[index]
                if len(labels):
                    labels[slots[slot]] = window
                slots[slot] += 1


@kernel
def _any_bit(word: np.uint64) -> np.uint64:
    """The low bit of each base that is not zero."""
    word |= word >> np.uint64(2)
    return (word | word >> ONE) & _LOW_BITS


@kernel
def _match(
    probes: Bits, lengths: Array, rows: Array, strand: int, size: int, bind_within: int,
    tolerance: int, seed_starts: Array, labels: Array, windows: Bits, place_starts: Array,
    places: Array, word_starts: Array, words: Array, masks: Bits, zone: Array, absent: Bits,
    binds: Bits, near: Bits, site: Array, zone_seen_by: Array,
) -> None:  # fmt: skip
    for row in rows:
        length, head = lengths[row], probes[row, 0]
        head_needed = min(length, PER_WORD) - tolerance
        for seed in range(tolerance + 1):
            key = seed
            for offset in range(seed * size, (seed + 1) * size):
                base = _base(probes[row, offset // PER_WORD], offset)
                key = 4 * key + lowest_bit(np.uint64(base))
            for entry in range(seed_starts[key], seed_starts[key + 1]):
                # A probe has one bit a base, so this counts the bases that can match.
                matches = popcount(head & windows[entry, 0])
                if matches < head_needed:
                    continue
                for word in range(1, probes.shape[1]):
                    matches += popcount(probes[row, word] & windows[entry, word])
                last = _base(windows[entry, (length - 1) // PER_WORD], length - 1)
                if matches < length - tolerance or last == 0:
                    continue
                if seed and matches == length:
                    continue  # the first seed found it
                window, unequal = labels[entry], 0
                for word in range(probes.shape[1]):
                    own = probes[row, word]
                    unequal += popcount(_any_bit(own ^ windows[entry, word]) & _any_bit(own))
                bound = ~ZERO if unequal <= bind_within else ZERO
                for slot in range(word_starts[window], word_starts[window + 1]):
                    near[row, words[slot]] |= masks[slot]
                    binds[row, words[slot]] |= masks[slot] & bound
                if not bound:
                    continue
                site[row] = min(site[row], 2 * np.int64(places[place_starts[window]]) + strand)
                if len(zone) == 0:
                    continue
                for slot in range(place_starts[window], place_starts[window + 1]):
                    first = places[slot]
                    one_zone = zone[first] == zone[first + length - 1]
                    for place in range(first, first + (1 if one_zone else length)):
                        if zone_seen_by[zone[place]] != row:
                            zone_seen_by[zone[place]] = row
                            for word in range(near.shape[1]):
                                near[row, word] |= absent[zone[place], word]
