"""The compiled loops of `group_verification`. They share no code with the oracle's.

`cells[target, word]` holds two words: the probes that bind the target, and those clear on it.
"""

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.compiling.cache import compiled

_compiled = compiled()


@_compiled
def _ones(word: np.uint64) -> int:
    word -= (word >> np.uint64(1)) & np.uint64(0x5555555555555555)
    nibbles = np.uint64(0x3333333333333333)
    word = (word & nibbles) + ((word >> np.uint64(2)) & nibbles)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56)))


@_compiled
def _apart(cells: Bits, groups: Array, one: int, other: int, enough: int) -> int:
    """How many probes tell two rows of `groups` apart. Exact while below `enough`."""
    count = word = 0
    while count < enough and word < cells.shape[1]:
        left, right = groups[one, 0], groups[other, 0]
        left_lit, left_dark = cells[left, word, 0], cells[left, word, 1]
        right_lit, right_dark = cells[right, word, 0], cells[right, word, 1]
        for place in range(1, groups.shape[1]):
            left, right = groups[one, place], groups[other, place]
            left_lit |= cells[left, word, 0]
            left_dark &= cells[left, word, 1]
            right_lit |= cells[right, word, 0]
            right_dark &= cells[right, word, 1]
        count += _ones(left_lit & right_dark) + _ones(right_lit & left_dark)
        word += 1
    return count


@_compiled
def count_apart(cells: Bits, groups: Array, enough: int) -> Array:
    """`_apart` for rows 0 and 1, rows 2 and 3, and so on."""
    counts = np.empty(len(groups) // 2, np.int64)
    for pair in range(len(counts)):
        counts[pair] = _apart(cells, groups, 2 * pair, 2 * pair + 1, enough)
    return counts


@_compiled
def mark_hidden(
    own_clear: Bits, groups: Array, separation: int, target: int, hidden: Array
) -> None:
    """Flag the target in each group on which fewer than `separation` of its probes are clear."""
    for group in range(len(groups)):
        showing = word = 0
        while showing < separation and word < own_clear.shape[1]:
            dark = own_clear[groups[group, 0], word]
            for place in range(1, groups.shape[1]):
                dark &= own_clear[groups[group, place], word]
            showing += _ones(dark)
            word += 1
        if showing < separation:
            hidden[group, target >> 3] |= 1 << (target & 7)


@_compiled
def later_subsets(
    members: Array, count: int, codes: Array, row_of_code: Array, after: int, rows: Array
) -> int:
    """Write the rows past `after` of the groups within `members[:count]`; return how many."""
    largest = codes.shape[1]
    picks, partial = np.zeros(largest, np.int64), np.zeros(largest + 1, np.int64)
    found = place = 0
    while place >= 0:
        if picks[place] >= count:
            place -= 1
            continue
        code = partial[place] + codes[members[picks[place]], place]
        if row_of_code[code] > after:
            rows[found] = row_of_code[code]
            found += 1
        picks[place] += 1
        if place + 1 < largest:
            picks[place + 1], partial[place + 1] = picks[place], code
            place += 1
    return found


@_compiled
def tally_short_pairs(
    panel: Bits,
    others: Bits,
    groups: Array,
    weights: Array,
    kinds: Array,
    hidden: Array,
    by_subsets: Array,
    codes: Array,
    row_of_code: Array,
    start: int,
    stop: int,
    examples: Array,
    example_counts: Array,
) -> tuple[int, int]:
    """The short pairs, and the avoidable ones, of the rows `start:stop` with any later row.

    A row stands for `weights` groups. `examples[n]` gains (row, row, avoidable) for pairs that n
    probes tell apart, so its length is the separation. Two single targets are only counted short.
    """
    separation, blank = len(examples), len(panel) - 1
    members, partners = np.empty(blank, np.int64), np.empty(len(groups), np.int64)
    short = avoidable = 0
    for row in range(start, stop):
        count = 0
        if by_subsets[row]:
            for target in range(blank):
                if hidden[row, target >> 3] >> (target & 7) & 1:
                    members[count] = target
                    count += 1
            count = later_subsets(members, count, codes, row_of_code, row, partners)
        else:
            count = len(groups) - row - 1
        for place in range(count):
            partner = partners[place] if by_subsets[row] else row + 1 + place
            if kinds[row] == kinds[partner]:
                continue
            given = _apart(panel, groups, row, partner, separation)
            if given >= separation:
                continue
            short += weights[row] * weights[partner]
            if groups[row, 1] == blank and groups[partner, 1] == blank:
                continue
            helped = min(_apart(others, groups, row, partner, np.int64(1)), 1)
            avoidable += helped * weights[row] * weights[partner]
            slot = example_counts[given]
            if slot < examples.shape[1]:
                examples[given, slot, 0], examples[given, slot, 1] = row, partner
                examples[given, slot, 2] = helped
                example_counts[given] += 1
    return short, avoidable
