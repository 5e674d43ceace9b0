"""The nearest-neighbour terms of a duplex, as one table for the kernels.

Bases are 0 to 3 for A, C, G and T. A site's base is given as it *reads* beside the probe, so it
pairs if it equals the probe's; `VOID` is no base. docs/binding.md lists the sources.
"""

from functools import cache
from itertools import product

import numpy as np

from probeselect.candidates.oligos.chemistry import (
    BODY_TEMPERATURE,
    ZERO_CELSIUS,
    free_energy,
    paired_terms,
    published,
)
from probeselect.model.bits import Array

VOID = 4
LONGEST_LOOP = 8  # unpaired bases in a row, on one strand
MOST_DRIFT = 4  # how far bulges may shift one strand against the other
NEVER = 1000.0  # the energy of what cannot be

# Where each kind of term starts. A *flank* is a pair and the probe's and the site's unpaired bases
# beside it, at 20 * pair + 5 * probe + site; the flanks before a pair follow the 80 after one.
STACK = 0  # 4 * first + second
INIT = STACK + 16  # by the pair at an end
WEAK = INIT + 4  # by the pair that closes a long bulge
INNER = WEAK + 4  # flanks of a lone mismatch
OUTER = INNER + 160  # flanks of a loop or an end; with `VOID`, a dangling base
WOBBLES = OUTER + 160  # two G-T pairs in a row, at 2 * (first is T) + (second is T) of the probe
SHAPE = WOBBLES + 4  # of a loop, at 9 * the probe's unpaired bases + the site's
TERMS = SHAPE + (LONGEST_LOOP + 1) ** 2
BEFORE = 80

# Free energies in kcal/mol at 37 °C, all of it entropy (SantaLucia and Hicks 2004). Their 4.0 for
# one bulged base makes measured duplexes melt about 5 °C too early, which would call a stable site
# clear. `benchmarks/binding.py` fits this value on half of those duplexes and scores the others.
SINGLE_BULGE = 2.4
_BULGES = {2: 2.9, 3: 3.1, 4: 3.2}
_LOOPS = {
    3: 3.2,
    4: 3.6,
    5: 4.0,
    6: 4.4,
    7: 4.6,
    8: 4.8,
    9: 4.9,
    10: 4.9,
    12: 5.2,
    14: 5.4,
    16: 5.6,
}
LOPSIDED, _WEAK_PAIR = 0.3, 0.5

# Biopython's enthalpy for GG/CG is -0.7 beside an entropy of -19.2, which makes it 5 kcal/mol less
# stable than its 47 fellows: a slip of the decimal point.
_TERMINAL_MENDED = {"GG/CG": (-7.0, -19.2)}

# Watkins et al. 2011: like opposite like, with DNA on the probe's side. For each mismatch, the
# steps that have the probe's A, C, G or T before it, and then those that have it after.
_HYBRID_MISMATCHES = {
    "A": ((5.6, 12.1), (-10.5, -34.5), (-0.6, -2.5), (3.0, 5.3),
          (-1.7, -9.1), (-1.9, -7.8), (5.5, 14.8), (-4.3, -17.3)),
    "C": ((0.8, -3.5), (-11.5, -38.6), (9.3, 27.6), (-0.3, -6.4),
          (-3.3, -14.3), (-0.1, -3.4), (10.5, 30.5), (-8.8, -33.7)),
    "G": ((-3.7, -15.1), (-16.5, -52.1), (-7.0, -19.9), (1.1, 1.9),
          (-5.8, -20.1), (-8.0, -23.9), (-8.9, -29.1), (-3.3, -11.6)),
    "T": ((3.0, 6.4), (-13.4, -43.7), (0.1, 0.4), (-3.3, -14.5),
          (-2.2, -10.5), (-11.6, -38.0), (-0.4, -2.9), (0.6, -0.1)),
}  # fmt: skip
_BASES, _PARTNERS = "ACGT", "TGCA."


@cache
def duplex_terms(rna: bool, per_step: float, single_bulge: float = SINGLE_BULGE) -> Array:
    """Enthalpies (kcal/mol) in row 0 and entropies (cal/(K mol)) in row 1.

    `per_step` is the entropy that the salt adds from one pair to the next.
    """
    terms = np.tile([NEVER, 0.0], (TERMS, 1))
    stacks, ends = paired_terms(rna)
    terminal = published().DNA_TMM1 | _TERMINAL_MENDED
    codes = 1 << np.arange(4)
    terms[STACK:INIT] = stacks[np.ix_(codes, codes)].reshape(16, 2) + np.array([0, per_step])
    terms[INIT:WEAK] = ends[codes]
    terms[WEAK:INNER] = [_entropic(_WEAK_PAIR * (base in "AT")) for base in _BASES]
    for side, pair, probe, site in product((0, 1), range(4), range(4), range(5)):
        if probe == site:
            continue
        flank, order = side * BEFORE + 20 * pair + 5 * probe + site, -1 if side else 1
        key = f"{(_BASES[pair] + _BASES[probe])[::order]}/"
        key += (_PARTNERS[pair] + _PARTNERS[site])[::order]
        terms[OUTER + flank] = _entry(published().DNA_DE1 if site == VOID else terminal, key)
        if site != VOID:
            terms[INNER + flank] = (
                _hybrid_mismatch(key, side, pair, _BASES[probe], _PARTNERS[site])
                if rna
                else _entry(published().DNA_IMM1, key)
            )
    for at, key in enumerate(("GG/TT", "GT/TG", "TG/GT", "TT/GG")):
        terms[WOBBLES + at] = np.add(_entry(published().DNA_IMM1, key), [0, per_step])
    for probe, site in product(range(LONGEST_LOOP + 1), repeat=2):
        if (probe or site) and abs(probe - site) <= MOST_DRIFT:
            energy = single_bulge if probe + site == 1 else _shape_energy(probe, site)
            salt = 0 if probe + site == 1 else per_step  # a single bulge has a stack across it
            terms[SHAPE + (LONGEST_LOOP + 1) * probe + site] = np.add(_entropic(energy), [0, salt])
    return np.ascontiguousarray(terms.T)


def _shape_energy(probe: int, site: int) -> float:
    if not (probe and site):
        return _BULGES[probe + site]
    if probe == site == 1:
        return 0.0
    sizes = sorted(_LOOPS)
    size = np.interp(probe + site, sizes, [_LOOPS[known] for known in sizes])
    return float(size) + LOPSIDED * abs(probe - site)


def _entropic(energy: float) -> Array:
    return np.array([0.0, -1000 * energy / (ZERO_CELSIUS + BODY_TEMPERATURE)])


def _entry(table: dict[str, tuple[float, float]], key: str) -> tuple[float, float]:
    return table.get(key) or table[key[::-1]]


def _hybrid_mismatch(key: str, side: int, pair: int, probe: str, partner: str) -> Array:
    """A kind that was not measured is taken to be as stable as anything known to be like it: the
    measured kinds beside this pair, the same step in DNA, and for a wobble the mean of DNA's and
    RNA's. That errs towards unsure."""
    if probe == partner:
        return np.array(_HYBRID_MISMATCHES[probe][4 * side + pair])
    in_dna = _entry(published().DNA_IMM1, key)
    alike = [in_dna, *(steps[4 * side + pair] for steps in _HYBRID_MISMATCHES.values())]
    if {probe, partner} == {"G", "T"}:
        alike.append(tuple(np.mean([in_dna, _entry(published().RNA_NN3, key)], axis=0)))
    return min(np.array(alike), key=lambda step: float(free_energy(step)))
