"""From a posterior to what can be said of a sample."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from scipy.special import bdtrc

from probeselect.decoding.posterior import Decoder, Disagreement, Posterior
from probeselect.model.bits import Array
from probeselect.model.groups import distinct_rows, without_repeats
from probeselect.model.incidence import Incidence
from probeselect.model.signals import MISSING

Status = Literal["called", "tie", "blank", "no fit", "no signals"]
TIE_ODDS = 3  # an explanation ties with the best unless that is this many times as likely
MISFIT_CHANCE = 0.001  # of the wrong probes, below which nothing known fits


class Panel(NamedTuple):
    """The probes that can be read. With classes, a sample is named by the classes it holds."""

    incidence: Incidence
    classes: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def labels(self) -> tuple[list[str], Array]:
        """The names that a call may give, and the place among them of each target and the blank."""
        given = self.classes or self.incidence.targets
        places = {name: place for place, name in enumerate(dict.fromkeys(given))}
        return list(places), np.array([*map(places.get, given), len(places)], np.int32)


class Explanations(NamedTuple):
    """The best first. An explanation is a set of labels, as a padded row."""

    status: Status
    labels: Array
    probabilities: Array
    members: Array  # the most likely set of targets with those labels
    tied: int  # how many are as good as the best, itself included
    wrong: Disagreement  # of the best


def explain(decoder: Decoder, posterior: Posterior, signals: Array, labels: Array) -> Explanations:
    held, numbers = distinct_rows(without_repeats(labels[posterior.sets], labels[-1]))
    probabilities = np.bincount(numbers, posterior.probabilities)
    leaders = np.unique(numbers, return_index=True)[1]
    # Where the fewest wrong probes must win, a class does not gain by having many members.
    merits = posterior.probabilities[leaders] if decoder.settings.max_group_size else probabilities
    order = np.lexsort((leaders, -merits.round(12)))
    members, tied = posterior.sets[leaders[order]], int((merits * TIE_ODDS > merits.max()).sum())
    wrong = decoder.disagreement(members[0], signals)
    status: Status = "called"
    if (signals == MISSING).all():
        status = "no signals"
    elif _chance_of(wrong, decoder) < MISFIT_CHANCE:
        status = "no fit"
    elif tied > 1:
        status = "tie"
    elif members[0, 0] == decoder.blank:
        status = "blank"
    return Explanations(status, held[order], probabilities[order], members, tied, wrong)


def presence(sets: Array, probabilities: Array, count: int) -> Array:
    """The chance of each of `count` targets or labels, from that of each padded set."""
    weights = np.repeat(probabilities, sets.shape[1])
    return np.minimum(np.bincount(sets.ravel(), weights, count + 1)[:count], 1)


def _chance_of(wrong: Disagreement, decoder: Decoder) -> float:
    """How often errors alone would give so many wrong probes, or such a telling pattern.

    A new strain lacks some probes of its nearest relative and lights some of another's. Those
    may be few, but errors would not gather in one target's probes.
    """
    lit, clear = wrong.unexpectedly_lit.sum(), wrong.clear.sum()
    too_lit = _at_least(lit, clear, decoder.rates[0])
    too_dark = _at_least(wrong.unexpectedly_dark.sum(), wrong.bound.sum(), decoder.rates[1])
    if not lit or decoder.settings.max_group_size:
        return float(min(too_lit, too_dark))
    shared, own = (
        np.count_nonzero(decoder.binds & probes, axis=1)
        for probes in (wrong.unexpectedly_lit, wrong.clear)
    )
    # Either binomial bounds the hypergeometric tail; any of the targets might have been the one.
    tails = np.minimum(_at_least(shared, lit, own / clear), _at_least(shared, own, lit / clear))
    both = max(min(1, decoder.blank * tails.min()) * too_dark, 1e-300)
    return float(min(too_lit, too_dark, both * (1 - np.log(both))))  # Fisher's combination


def _at_least(count: Array, trials: Array, chance: Array | float) -> Array:
    return bdtrc(count - 1, trials, chance)
