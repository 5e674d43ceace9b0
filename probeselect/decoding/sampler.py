"""Kernels that score sets of targets against one sample, and walk among the likely ones.

A target's row holds the probes that were read: the lit ones in the first `lit_words` words, the
dark ones after. A set is a sorted row of targets, padded with the blank, whose row comes last.
"""

import math
from typing import NamedTuple

import numpy as np

from probeselect.model.bits import Array, Bits
from probeselect.model.kernels import ZERO, kernel, popcount

NEGLIGIBLE = -25.0  # the log of a ratio of weights


class Evidence(NamedTuple):
    binds: Bits
    clear: Bits
    lit_words: int
    lit: int
    dark: int
    terms: Array  # the log chance of: lit and bound, lit and clear, dark and bound, dark and clear
    log_factorials: Array  # all zero if unsure probes cost nothing
    log_priors: Array  # of one set of each size


@kernel
def _score(evidence: Evidence, bound: Bits, unbound: Bits, first: int, likelihoods: Array) -> None:
    """The log likelihood of a set joined by each target from `first` on, the blank included."""
    binds, clear, split, terms = evidence.binds, evidence.clear, evidence.lit_words, evidence.terms
    logs = evidence.log_factorials
    for target in range(first, len(binds)):
        lit_bound = lit_clear = dark_bound = dark_clear = 0
        for word in range(split):
            lit_bound += popcount(bound[word] | binds[target, word])
            lit_clear += popcount(unbound[word] & clear[target, word])
        for word in range(split, len(bound)):
            dark_bound += popcount(bound[word] | binds[target, word])
            dark_clear += popcount(unbound[word] & clear[target, word])
        # Unsure probes light at an unknown rate; over all rates that gives a! b! / (a + b + 1)!.
        lit, dark = evidence.lit - lit_bound - lit_clear, evidence.dark - dark_bound - dark_clear
        likelihoods[target] = (
            (terms[0] * lit_bound + terms[1] * lit_clear)
            + (terms[2] * dark_bound + terms[3] * dark_clear)
            + (logs[lit] + logs[dark] - logs[lit + dark + 1])
        )


@kernel
def _unite(evidence: Evidence, sets: Array, row: int, bound: Bits, unbound: Bits) -> int:
    """Fill in the probes that bind one of the sets and those clear on it, and return its size."""
    blank = len(evidence.binds) - 1
    for word in range(len(bound)):
        bound[word], unbound[word] = ZERO, evidence.clear[blank, word]
    size = 0
    while size < sets.shape[1] and sets[row, size] < blank:
        for word in range(len(bound)):
            bound[word] |= evidence.binds[sets[row, size], word]
            unbound[word] &= evidence.clear[sets[row, size], word]
        size += 1
    return size


@kernel
def log_posteriors(evidence: Evidence, sets: Array) -> Array:
    """Of each set, up to a constant."""
    blank, words = len(evidence.binds) - 1, evidence.binds.shape[1]
    bound, unbound = np.empty(words, np.uint64), np.empty(words, np.uint64)
    scores, likelihoods = np.empty(len(sets)), np.empty(blank + 1)
    for row in range(len(sets)):
        size = _unite(evidence, sets, row, bound, unbound)
        _score(evidence, bound, unbound, blank, likelihoods)
        scores[row] = likelihoods[blank] + evidence.log_priors[size]
    return scores


@kernel
def walk(evidence: Evidence, states: Array, heats: Array, visited: Array, luck: Array) -> None:
    """Gibbs sampling with tempered chains, from `states`; `visited[step, chain]` gets each set.

    A step sets aside one member or none, then draws what takes its place: any target or none. So
    it may add, drop or swap. Chain c weighs the likelihood to the power `heats[c]`, and
    neighbouring chains trade sets. `luck[step, chain]` holds three uniform numbers.
    """
    blank, words = len(evidence.binds) - 1, evidence.binds.shape[1]
    chains, largest = states.shape
    bound, unbound = np.empty(words, np.uint64), np.empty(words, np.uint64)
    likelihoods, weights, current = np.empty(blank + 1), np.empty(blank + 1), np.empty(chains)
    for step in range(len(visited)):
        for chain in range(chains):
            size = 0
            while size < largest and states[chain, size] < blank:
                size += 1
            aside = int(luck[step, chain, 0] * (size + 1))
            for place in range(aside, size):
                states[chain, place] = states[chain, place + 1] if place + 1 < size else blank
            size = _unite(evidence, states, chain, bound, unbound)
            # A set of k comes to this rest in one of its k + 1 moves, hence the divisors.
            alone = evidence.log_priors[size] - math.log(size + 1)
            joined = evidence.log_priors[size + 1] - math.log(size + 2)
            _score(evidence, bound, unbound, 0, likelihoods)
            for target in range(blank):
                weights[target] = heats[chain] * likelihoods[target] + joined
            weights[blank] = heats[chain] * likelihoods[blank] + alone
            for place in range(size):
                weights[states[chain, place]] = -np.inf
            drawn = _draw(weights, luck[step, chain, 1])
            current[chain] = likelihoods[drawn]
            if drawn < blank:
                while size and states[chain, size - 1] > drawn:
                    states[chain, size] = states[chain, size - 1]
                    size -= 1
                states[chain, size] = drawn
        for chain in range(step % 2, chains - 1, 2):
            gain = (heats[chain] - heats[chain + 1]) * (current[chain + 1] - current[chain])
            if math.log(1 - luck[step, chain, 2]) < gain:
                for place in range(largest):
                    held = states[chain, place]
                    states[chain, place], states[chain + 1, place] = states[chain + 1, place], held
        for chain in range(chains):
            for place in range(largest):
                visited[step, chain, place] = states[chain, place]


@kernel
def _draw(log_weights: Array, uniform: float) -> int:
    """A position, with chance in proportion to its weight. The weights are overwritten."""
    top = -np.inf
    for place in range(len(log_weights)):
        top = max(top, log_weights[place])
    total = 0.0
    for place in range(len(log_weights)):
        if log_weights[place] - top > NEGLIGIBLE:
            total += math.exp(log_weights[place] - top)
        log_weights[place] = total
    place = 0
    while log_weights[place] <= uniform * total and log_weights[place] < total:
        place += 1
    return place
