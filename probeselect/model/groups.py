"""Counting and listing the mixed samples: the sets of one to `largest` targets."""

from collections.abc import Sequence
from math import comb

import numpy as np

from probeselect.model.bits import Array

# The oracle searches a group size in full while it gives no more groups than this.
MOST_SEARCHED_GROUPS = 10_000_000


def count_groups(targets: int, largest: int) -> int:
    return sum(comb(targets, size) for size in range(1, largest + 1))


def searched_size(targets: int, largest: int) -> int:
    """The size up to which a selected panel serves all groups. Larger ones are sampled."""
    size = 1
    while size < largest and count_groups(targets, size + 1) <= MOST_SEARCHED_GROUPS:
        size += 1
    return size


def groups_by_size(targets: int, largest: int) -> list[Array]:
    """Element k - 1 holds every set of k targets as a sorted row, in lexicographic order."""
    layers = [np.arange(targets, dtype=np.int32)[:, None]]
    for _ in range(1, min(largest, targets)):
        shorter = layers[-1]
        choices = targets - 1 - shorter[:, -1]
        starts = np.cumsum(choices) - choices
        last = np.arange(choices.sum()) + np.repeat(shorter[:, -1] + 1 - starts, choices)
        layers.append(np.column_stack([np.repeat(shorter, choices, axis=0), last.astype(np.int32)]))
    return layers


def padded(groups: Array, width: int, blank: int) -> Array:
    return np.pad(groups, ((0, 0), (0, width - groups.shape[1])), constant_values=blank)


def every_group(targets: int, largest: int) -> Array:
    """A row for each group, the smaller first, padded with the blank: the number of targets."""
    layers = groups_by_size(targets, largest)
    return np.vstack([padded(layer, len(layers), targets) for layer in layers])


def group_names(groups: Array, names: Sequence[str]) -> list[str]:
    """ "a + b" for each padded row."""
    return [" + ".join(names[at] for at in group if at < len(names)) for group in groups.tolist()]


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """Each different row once, and where each row is among those."""
    if not rows.size:
        return rows[:1], np.zeros(len(rows), np.int64)
    spelled = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, firsts, numbers = np.unique(spelled, return_index=True, return_inverse=True)
    return rows[firsts], numbers


def without_repeats(rows: Array, blank: int) -> Array:
    """Each row as a set: sorted, and padded with `blank`, which must sort last."""
    rows = np.sort(rows, axis=1)
    rows[:, 1:][rows[:, 1:] == rows[:, :-1]] = blank
    return np.sort(rows, axis=1)
