"""The equations and algorithms of the SFPS paper in plain NumPy, on a full table of rows."""

import numpy as np


class Side:
    """The coverage rows, or the separation rows: requirements x probes."""

    def __init__(self, rows, demand):
        self.rows = rows
        self.demand = np.minimum(demand, rows.sum(1))
        self.factor = 1 / (len(rows) - rows.sum(0) + 1)  # eq. 7 and 10

    def contribution(self, among):
        """Eq. 5 and 8, with only the probes `among` counted."""
        return self.rows * (self.demand / np.maximum(self.rows[:, among].sum(1), 1))[:, None]

    def given(self, panel):
        return self.rows[:, panel].sum(1)

    def unmet(self, panel):
        return self.given(panel) < self.demand

    def criterion(self, panel, probe):
        """Eq. 14 and 17."""
        unmet, joined = self.unmet(panel), [*panel, probe]
        if not unmet.any():
            return 0
        peak = (self.contribution(slice(None)) * self.factor)[:, joined].sum(1).max()  # eq. 13, 16
        given = np.minimum(self.given(joined), self.demand)[unmet]  # eq. 15 and 18
        return peak * (given > 0).mean() * given.sum() / self.demand[unmet].sum()


def probe_scores(sides, among, dominance=True):
    """Eq. 12, or eq. 11 without dominance."""
    scores = [
        side.contribution(among).max(0, initial=0) * (side.factor if dominance else 1)
        for side in sides
    ]
    return np.max(scores, axis=0).astype(np.float32)


def is_feasible(sides, panel):
    return not any(side.unmet(panel).any() for side in sides)


def essential_probes(sides):
    rows = [side.rows[side.rows.sum(1) == side.demand] for side in sides]
    return np.flatnonzero(np.vstack(rows).any(0)).tolist()


def forward_picks(sides):
    """Algorithm 1 up to the reduction: the essential probes, and the picks after them."""
    essential = essential_probes(sides)
    panel = list(essential)
    while not is_feasible(sides, panel):
        helps = np.vstack([side.rows[side.unmet(panel)] for side in sides]).any(0)
        eligible = [probe for probe in np.flatnonzero(helps) if probe not in panel]
        scores = np.array([max(side.criterion(panel, p) for side in sides) for p in eligible])
        panel.append(eligible[np.argmax(scores >= scores.max() * (1 - 1e-9))])  # eq. 19
    return essential, panel[len(essential) :]


def reduction(sides, panel, dominance=True):
    """Algorithm 2."""
    scores = probe_scores(sides, panel, dominance)
    for probe in sorted(panel, key=lambda probe: (scores[probe], probe)):
        rest = [other for other in panel if other != probe]
        if is_feasible(sides, rest):
            panel = rest
    return panel


def fill_and_prune(sides, dominance):
    """DRC and DPS."""
    order = np.argsort(-probe_scores(sides, slice(None), dominance), kind="stable")
    panel = essential_probes(sides)
    for side in sides:
        for row, demand in zip(side.rows, side.demand, strict=True):
            unused = [probe for probe in order if row[probe] and probe not in panel]
            panel += unused[: max(0, demand - row[panel].sum())]
    return reduction(sides, panel, dominance)
