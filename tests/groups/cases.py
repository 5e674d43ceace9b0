"""Seeded small cases, and every pair of their groups by brute force."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from probeselect.model.incidence import Incidence
from probeselect.model.settings.selection import DemandSettings


class Case(NamedTuple):
    incidence: Incidence
    demands: DemandSettings
    classes: np.ndarray | None


def random_case(seed):
    """Some have unsure cells, classes, repeated probes, twin targets or a target that is blank."""
    random = np.random.default_rng(seed)
    targets, probes = random.integers(2, 10), random.integers(3, 90)
    binds = random.random((targets, probes)) < random.choice([0.1, 0.25, 0.5])
    unsure = random.random(binds.shape) < random.choice([0, 0.15], targets)[:, None] * (seed % 2)
    if seed % 5 == 0:
        binds[-1] = binds[0] & (seed % 10 == 0)
    columns = random.integers(probes, size=probes)
    demands = DemandSettings(
        coverage=random.integers(0, 3),
        separation=random.integers(1, 5),
        max_group_size=random.integers(2, 5),
    )
    classes = random.integers(4, size=targets) if seed % 3 == 0 else None
    incidence = Incidence.from_cells((binds & ~unsure)[:, columns], unsure[:, columns])
    return Case(incidence, demands, classes)


def group_separations(incidence, probes, largest, classes=None):
    """{(group, group): probes that tell them apart}, for every pair that needs separating."""
    binds, clear = incidence.take(np.asarray(probes, int)).cells()
    targets = range(len(binds))
    labels = targets if classes is None else classes
    groups = [g for size in range(1, largest + 1) for g in combinations(targets, size)]
    lit = np.array([binds[list(g)].any(axis=0) for g in groups], int)
    dark = np.array([clear[list(g)].all(axis=0) for g in groups], int)
    apart = (lit @ dark.T + dark @ lit.T).tolist()
    held = [{labels[member] for member in group} for group in groups]
    return {
        frozenset((groups[i], groups[k])): apart[i][k]
        for i, k in combinations(range(len(groups)), 2)
        if held[i] != held[k]
    }
