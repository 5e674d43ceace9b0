"""The posterior of `docs/mixtures.md`, one set and one probe at a time."""

from itertools import combinations
from math import comb, factorial

import numpy as np


def plain_posterior(incidence, signals, positive, negative):
    """{set of targets: probability}, for fixed error rates."""
    binds, clear = incidence.cells()
    targets = len(binds)
    weights, prior = {}, 1.0
    for size in range(targets + 1):
        if size:
            prior /= 2 * max(comb(targets, size) / comb(targets, size - 1), 1)
        for members in combinations(range(targets), size):
            weight, unsure = prior, [0, 0]
            for probe, signal in enumerate(signals):
                if signal < 0:
                    continue
                if binds[list(members), probe].any():
                    weight *= 1 - negative if signal else negative
                elif clear[list(members), probe].all():
                    weight *= positive if signal else 1 - positive
                else:
                    unsure[signal] += 1
            weight *= factorial(unsure[0]) * factorial(unsure[1]) / factorial(sum(unsure) + 1)
            weights[members] = weight
    total = sum(weights.values())
    return {members: weight / total for members, weight in weights.items()}


def plain_presence(posterior, targets):
    return np.array([sum(p for s, p in posterior.items() if t in s) for t in range(targets)])
