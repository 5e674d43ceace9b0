"""Hairpins. seqfold is the judge; a compiled estimate spares it all but the close calls.

The estimate folds by the same nearest-neighbour terms (SantaLucia and Hicks 2004), but treats
branched structures roughly.
"""

import math
from functools import cache
from itertools import product

import numpy as np
import seqfold

from probeselect.candidates.bases import COMPLEMENT, encode, lengths_of, other_strand, spell
from probeselect.candidates.oligos.chemistry import PLAIN_BASES, free_energy, published, stack_table
from probeselect.candidates.oligos.forms import forms_of
from probeselect.model.bits import Array
from probeselect.model.kernels import kernel

_NO_FOLD = 99.0
# The cost of a loop by its size; a larger one costs at least as much as the last.
_HAIRPIN_LOOPS = (0, 0, 0, 3.5, 3.5, 3.3, 4.0, 4.2, 4.3, 4.5, 4.6, 4.8, 5.0, 5.0, 5.1, 5.2, 5.3)
_BULGES = (0, 4.0, 2.9, 3.1, 3.2, 3.3, 3.5, 3.7, 3.9, 4.1, 4.3, 4.4, 4.5, 4.6, 4.7, 4.8, 4.9)
_INTERIOR_LOOPS = (0, 0, 0, 3.2, 3.6, 4.0, 4.4, 4.6, 4.8, 4.9, 4.9, 5.0, 5.1, 5.1, 5.3, 5.4, 5.5)


def hairpin_energy(sequence: str) -> float:
    """In kcal/mol at 37 °C; 0 if no fold is stable."""
    # seqfold takes an oligo without T for RNA, whose folds are far more stable.
    energy = seqfold.dg(sequence if "T" in sequence else sequence + "T")
    return min(energy, 0.0) + 0.0 if math.isfinite(energy) else 0.0


def folds_too_well(oligos: Array, limit: float | None) -> Array:
    """Flag the oligos of which some form has a hairpin more stable than the limit."""
    forms, owners = forms_of(oligos)
    fails = [limit is not None and hairpin_energy(form) < limit for form in spell(forms)]
    return np.bincount(owners, fails, len(oligos)) > 0


def estimate_hairpins(oligos: Array) -> Array:
    """Like `hairpin_energy`, but not capped at 0. NaN for an oligo without T, which is always
    left to it."""
    estimates, room = np.empty(len(oligos)), oligos.shape[1] ** 2
    scratch = *np.empty((3, room), np.int64), *np.empty((2, room))
    _estimate(oligos, lengths_of(oligos), COMPLEMENT, *_tables(), *scratch, estimates)
    return np.where((oligos == encode(b"T")[0]).any(axis=1), estimates, np.nan)


def estimate_margins(oligos: Array) -> tuple[Array, Array]:
    """How far below and above the estimate seqfold may be. Longer oligos branch more."""
    lengths = lengths_of(oligos)
    return np.maximum(lengths - 16, 4) / 12, np.maximum(lengths - 10, 6) / 10


@cache
def _tables() -> tuple[Array, ...]:
    stacks, inner, terminal = (
        free_energy(stack_table(table))
        for table in (published().DNA_NN4, published().DNA_IMM1, published().DNA_TMM1)
    )
    dangling = np.zeros((2, 9, 9))  # [at the 3' end or the 5' end, loose base, the pair's 5' base]
    for loose, base in product("ACGT", repeat=2):
        partner = other_strand(base.encode()).decode()
        for end, key in enumerate((f"{loose}{base}/.{partner}", f".{base}/{loose}{partner}")):
            energy = free_energy(np.array(published().DNA_DE1[key]))
            dangling[end, *encode(f"{loose}{base}".encode())] = energy
    loops = np.array([_HAIRPIN_LOOPS, _BULGES, _INTERIOR_LOOPS])
    stacks = np.nan_to_num(np.where(np.isnan(stacks), inner, stacks))
    return stacks, np.nan_to_num(terminal), dangling, loops, _small_loops()


def _small_loops() -> Array:
    """Loops of 3 and 4 have energies of their own. They are read off seqfold, each on a firm stem,
    by the loop's size and two bits for the base before it and for each of its own."""
    energies = np.full((5, 4 ** (len(PLAIN_BASES) + 1)), _NO_FOLD)
    stem = "GTCCGCGGC"
    for size in (3, 4):
        for key, bases in enumerate(product("ACGT", repeat=size + 1)):
            closing = other_strand((stem + bases[0]).encode()).decode()
            last = seqfold.fold(stem + "".join(bases) + closing)[-1]
            if last.ij[0] == (len(stem), len(stem) + size + 1):
                energies[size, key] = last.e
    return energies


@kernel
def _estimate(
    oligos: Array, lengths: Array, complement: Array, stacks: Array, terminal: Array,
    dangling: Array, loops: Array, small_loops: Array, lefts: Array, rights: Array, partners: Array,
    folded: Array, best_from: Array, estimates: Array,
) -> None:  # fmt: skip
    """Pairs (i, j) are listed by falling i, so all those inside a pair come before it."""
    largest = loops.shape[1] - 1
    for row in range(len(oligos)):
        s, last, pairs = oligos[row], lengths[row] - 1, 0
        for i in range(last + 2):
            best_from[i] = _NO_FOLD
        for i in range(last - 4, -1, -1):
            best_from[i], count, wanted = best_from[i + 1], 0, complement[s[i]]
            outer = complement[s[i - 1]] if i else 0
            for j in range(i + 4, last + 1):
                partners[count] = j
                inside, outside = complement[s[i + 1]] == s[j - 1], s[min(j + 1, last)] == outer
                count += (s[j] == wanted) & (inside | (outside & (j < last)))
            inner_pairs = pairs
            for partner in range(count):
                j = partners[partner]
                size, weak = j - i - 1, 0.5 * (s[i] == 1 or s[j] == 1)
                mismatch = terminal[s[i], s[i + 1], s[j], s[j - 1]]
                energy = loops[0, min(size, largest)] + (mismatch if size > 3 else weak)
                if size <= 4:
                    key = 0
                    for at in range(i, j):
                        key = 4 * key + (s[at] >> 1) - (s[at] >> 3)
                    energy = min(energy, small_loops[size, key])
                end = 0.0
                if i and j == last:
                    end = dangling[0, s[i - 1], s[i]]
                elif i == 0 and j < last:
                    end = dangling[1, s[j + 1], s[i]]
                opens = complement[s[i + 1]] != s[j - 1]
                for pair in range(inner_pairs):
                    p, q = lefts[pair], rights[pair]
                    if q >= j:
                        continue
                    left, right = p - i - 1, j - q - 1
                    if left <= 1 and right <= 1:
                        step = stacks[s[i], s[p], s[j], s[q]] + end
                        if left != right:
                            step += loops[1, 1] + max(weak, 0.5 * (s[p] == 1 or s[q] == 1))
                        elif left and opens:
                            step += stacks[s[p - 1], s[p], s[q + 1], s[q]]
                        elif left:
                            continue
                    elif left == 0 or right == 0:
                        step = loops[1, min(left + right, largest)]
                        step += max(weak, 0.5 * (s[p] == 1 or s[q] == 1))
                    elif opens and complement[s[p - 1]] != s[q + 1]:
                        step = loops[2, min(left + right, largest)] + 0.3 * abs(left - right)
                        step += mismatch + terminal[s[p - 1], s[p], s[q + 1], s[q]]
                    else:
                        continue
                    energy = min(energy, step + folded[pair])
                lefts[pairs], rights[pairs], folded[pairs] = i, j, energy
                pairs += 1
                best_from[i] = min(best_from[i], energy, energy + best_from[j + 1])
        estimates[row] = best_from[0]
