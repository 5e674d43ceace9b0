"""Orders in which like rows lie together."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from probeselect.model.bits import Array

MOST_LINKED = 4_096  # linkage needs memory for every pair


def by_class(order: Array, classes: Sequence[str]) -> Array:
    """Reorder the targets by class.

    Each class goes to the mean place of its members, which keep their order.
    """
    labels = np.unique(classes, return_inverse=True)[1][order]
    places = np.bincount(labels, np.arange(len(order))) / np.bincount(labels)
    return order[np.lexsort((labels, places[labels]))]


def cluster_order(rows: Array) -> Array:
    """Positions of the rows of booleans, like ones together: average linkage on differences.

    Past `MOST_LINKED` rows an even sample is linked, and the others follow their nearest.
    """
    count = len(rows)
    if count < 3 or not rows.size:
        return np.arange(count)
    cells = np.ascontiguousarray(rows, np.float32)
    linked = cells[:: math.ceil(count / MOST_LINKED)]
    distances = squareform(_differences(linked, linked), checks=False)
    leaves = hierarchy.leaves_list(hierarchy.linkage(distances, "average"))
    if len(linked) == count:
        return leaves
    blocks = np.array_split(cells, math.ceil(count / 1024))
    nearest = [_differences(block, linked[leaves]).argmin(axis=1) for block in blocks]
    return np.argsort(np.concatenate(nearest), kind="stable")


def _differences(first: Array, second: Array) -> Array:
    differences = first @ second.T  # NumPy does half the work if the two are one array
    differences *= -2
    differences += first.sum(axis=1)[:, None]
    differences += second.sum(axis=1)
    return differences
