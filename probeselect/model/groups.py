"""Counting and listing the mixed samples: the sets of one to `largest` targets."""

from math import comb

import numpy as np

from probeselect.model.bits import Array


def count_groups(targets: int, largest: int) -> int:
    return sum(comb(targets, size) for size in range(1, largest + 1))


def largest_size_within(targets: int, most_groups: float) -> int:
    """The greatest group size at which there are at most `most_groups` groups."""
    size = total = 0
    while size < targets and (total := total + comb(targets, size + 1)) <= most_groups:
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
