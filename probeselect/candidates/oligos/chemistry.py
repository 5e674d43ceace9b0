"""Melting temperature, composition and self-dimers of many oligos at once."""

import math
from functools import cache
from itertools import product
from types import ModuleType
from typing import NamedTuple

import numpy as np

from probeselect.candidates.bases import COMPLEMENT, LETTERS, lengths_of
from probeselect.model.bits import Array
from probeselect.model.kernels import bit, kernel, lowest_bit, popcount
from probeselect.model.settings.probes import ProbeSettings

ZERO_CELSIUS = 273.15
BODY_TEMPERATURE = 37.0
PLAIN_BASES = (1, 2, 4, 8)
_GAS_CONSTANT = 1.987  # cal / (K mol)


class Composition(NamedTuple):
    gc: Array  # percent
    longest_run: Array
    complexity: Array  # different triplets, as a percentage of those expected in a random oligo


def published() -> ModuleType:
    """Biopython's tables and corrections. A run on a matrix is spared their slow import."""
    from Bio.SeqUtils import MeltingTemp

    return MeltingTemp


def stack_table(table: dict[str, tuple[float, float]]) -> Array:
    """One of Biopython's tables as [5' base, 3' base, their two partners] -> (enthalpy, entropy),
    NaN where it has no entry."""
    values = np.full((9, 9, 9, 9, 2), np.nan)
    for bases in product(PLAIN_BASES, repeat=4):
        key = "{}{}/{}{}".format(*(chr(LETTERS[base]) for base in bases))
        values[bases] = table.get(key) or table.get(key[::-1]) or np.nan
    return values


def free_energy(values: Array) -> Array:
    """In kcal/mol at 37 °C, from enthalpy and entropy on the last axis."""
    return values[..., 0] - (ZERO_CELSIUS + BODY_TEMPERATURE) * values[..., 1] / 1000


@cache
def paired_terms(rna: bool = False) -> tuple[Array, Array]:
    """Enthalpy and entropy of each stack, by a DNA probe's two bases, and of each end."""
    stacks, ends = np.zeros((16, 16, 2)), np.zeros((16, 2))
    paired = stack_table(published().R_DNA_NN1 if rna else published().DNA_NN3)
    for first, second in product(PLAIN_BASES, repeat=2):
        # The tables' first strand is the site, which for a hybrid is the RNA.
        stacks[first, second] = paired[COMPLEMENT[second], COMPLEMENT[first], second, first]
    ends[[1, 8]], ends[[2, 4]] = published().DNA_NN3["init_A/T"], published().DNA_NN3["init_G/C"]
    if rna:
        ends[list(PLAIN_BASES)] = np.divide(published().R_DNA_NN1["init"], 2)
    return stacks, ends


class Buffer(NamedTuple):
    """Tm in °C is 1000 * enthalpy / (entropy + steps * per_step + dilution) + offset."""

    per_step: float
    dilution: float
    offset: float

    @classmethod
    def of(cls, settings: ProbeSettings) -> "Buffer":
        return cls(
            published().salt_correction(
                Na=settings.salt, Mg=settings.magnesium, method=5, seq="AA"
            ),
            # Probe and target are equally concentrated, so a quarter of the total counts.
            _GAS_CONSTANT * math.log(settings.oligo_concentration * 1e-9 / 4),
            published().chem_correction(-ZERO_CELSIUS, fmd=settings.formamide),
        )


def prefix_tms(
    oligos: Array, shortest: int, longest: int, settings: ProbeSettings, sites: bool = False
) -> Array:
    """Column j is the Tm of the first `shortest + j` bases; NaN unless they are all A, C, G, T.

    With `sites`, the bases are the target's and not the probe's, which matters for RNA.
    """
    stacks, ends = paired_terms(settings.target_type == "rna")
    if sites and settings.target_type == "rna":
        stacks = np.ascontiguousarray(stacks[np.ix_(COMPLEMENT, COMPLEMENT)].swapaxes(0, 1))
    tms = np.full((len(oligos), longest - shortest + 1), np.nan)
    limits = (np.full(len(oligos), length, np.int64) for length in (shortest, longest))
    _prefix_tms(oligos, *limits, stacks, ends, *Buffer.of(settings), tms)
    return tms


def melting_temperatures(oligos: Array, settings: ProbeSettings) -> Array:
    """The Tm of each oligo's perfect duplex; NaN unless it is all A, C, G, T."""
    tms, terms = np.full((len(oligos), 1), np.nan), paired_terms(settings.target_type == "rna")
    lengths = lengths_of(oligos).astype(np.int64)
    _prefix_tms(oligos, lengths, lengths, *terms, *Buffer.of(settings), tms)
    return tms[:, 0]


def composition(oligos: Array) -> Composition:
    lengths = lengths_of(oligos)
    counts = np.empty((len(oligos), 3), np.int64)
    _composition(oligos, lengths, counts)
    strong, runs, triplets = counts.T
    expected = 64 * (1 - (63 / 64) ** (lengths - 2))
    return Composition(100 * strong / lengths, runs, 100 * triplets / expected)


def dimer_energies(oligos: Array) -> Array:
    """The free energy of the most stable unbroken helix between two copies; 0 if none is stable."""
    energies, scratch = np.zeros(len(oligos)), np.empty((2, oligos.shape[1]), np.int64)
    _dimer_energies(
        oligos, lengths_of(oligos), COMPLEMENT, *map(free_energy, paired_terms()),
        np.full(16**3, -1), *scratch, energies,
    )  # fmt: skip
    return energies


@kernel
def _prefix_tms(
    oligos: Array, shortest: Array, longest: Array, stacks: Array, ends: Array, per_stack: float,
    dilution: float, offset: float, tms: Array,
) -> None:  # fmt: skip
    for row in range(len(oligos)):
        previous = oligos[row, 0]
        if popcount(np.uint64(previous)) != 1:
            continue
        enthalpy, entropy = ends[previous, 0], ends[previous, 1] + dilution
        for length in range(2, longest[row] + 1):
            base = oligos[row, length - 1]
            if popcount(np.uint64(base)) != 1:
                break
            enthalpy += stacks[previous, base, 0]
            entropy += stacks[previous, base, 1] + per_stack
            if length >= shortest[row]:
                kelvin = 1000 * (enthalpy + ends[base, 0]) / (entropy + ends[base, 1])
                tms[row, length - shortest[row]] = kelvin + offset
            previous = base


@kernel
def _composition(oligos: Array, lengths: Array, counts: Array) -> None:
    for row in range(len(oligos)):
        strong, run, longest, triplet, triplets = 0, 0, 0, 0, np.uint64(0)
        for offset in range(lengths[row]):
            base = lowest_bit(np.uint64(oligos[row, offset]))
            strong += (base ^ base >> 1) & 1
            run = run * (base == triplet & 3) + 1
            longest = max(longest, run)
            triplet = (triplet << 2 | base) & 63
            if offset >= 2:
                triplets |= bit(triplet)
        counts[row, 0], counts[row, 1], counts[row, 2] = strong, longest, popcount(triplets)


@kernel
def _dimer_energies(
    oligos: Array, lengths: Array, complement: Array, stacks: Array, ends: Array, latest: Array,
    earlier: Array, keys: Array, energies: Array,
) -> None:  # fmt: skip
    """A helix of three pairs or more starts where a triplet meets its reverse complement; one of
    two pairs is never more than marginally stable, and is left out."""
    for row in range(len(oligos)):
        oligo, length = oligos[row], lengths[row]
        for at in range(length - 2):
            keys[at] = np.int64(oligo[at]) << 8 | np.int64(oligo[at + 1]) << 4 | oligo[at + 2]
            earlier[at], latest[keys[at]] = latest[keys[at]], at
        for at in range(length - 2):
            wanted = np.int64(complement[oligo[at + 2]]) << 8 | complement[oligo[at]]
            partner = latest[wanted | np.int64(complement[oligo[at + 1]]) << 4]
            while partner >= 0:
                here, there = at, partner + 2
                energy = ends[oligo[here]]
                while here + 1 < length and there:
                    if oligo[here + 1] != complement[oligo[there - 1]]:
                        break
                    energy += stacks[oligo[here], oligo[here + 1]]
                    here, there = here + 1, there - 1
                    if here >= at + 2:
                        energies[row] = min(energies[row], energy + ends[oligo[here]])
                partner = earlier[partner]
        for at in range(length - 2):
            latest[keys[at]] = -1
