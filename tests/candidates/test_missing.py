import gzip

import numpy as np
import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import probeselect
from tests.candidates.plain import designed, diverged, dna, fasta, masked, separations

GENOME = dna(3000)
RELATIVES = {f"relative{n}": diverged(GENOME, 0.06, n) for n in range(1, 4)}
COPIES = {"genome": GENOME, "masked": masked(GENOME, 900, 1400), "cut": GENOME[:2100]}


def test_a_genome_and_its_masked_and_cut_copies_are_reported_as_inseparable(tmp_path):
    result = probeselect.select(fasta(tmp_path / "in.fasta", COPIES | RELATIVES), method="grds")
    (found,) = result.report["inseparable_sets"]
    assert (found["targets"], found["cause"]) == ("genome; masked; cut", "missing sequence")
    assert result.shortfalls["achieved"].tolist() == [0, 0, 0]
    assert any('"genome", "masked", "cut"' in warning for warning in result.warnings)


def test_missing_sequence_can_be_declared_a_difference():
    found = separations(designed(COPIES, missing_sequence="clear").incidence)
    assert found[np.triu_indices(3, 1)].min() >= 2


def test_a_deletion_and_a_difference_in_the_sequenced_part_still_count():
    records = {
        "genome": GENOME,
        "deleted": GENOME[:900] + GENOME[1400:],
        "partial": diverged(GENOME, 0.06, 1)[500:2000],
    }
    assert separations(designed(records).incidence)[0, 1:].min() >= 2


def test_unrelated_records_of_any_length_are_told_apart():
    found = separations(designed({"long": GENOME, "short": dna(300, 1)}).incidence)
    assert found[0, 1] >= 4


@pytest.mark.parametrize("part", [slice(600, None), slice(1000, 1200)])
def test_a_fragment_on_the_other_strand_is_placed_too(part):
    design = designed({"genome": GENOME, "fragment": reverse_complement(GENOME[part])} | RELATIVES)
    assert separations(design.incidence)[0, 1] == 0
    assert 'Turned 1 record ("fragment")' in design.notes[0]


def test_a_circular_genome_may_start_anywhere():
    relative = diverged(GENOME, 0.06, 1)
    records = {"genome": GENOME, "rotated": relative[1200:] + relative[:1200]}
    found = designed(records, separation=100).incidence
    binds, clear = found.cells()
    telling = found.probes["position"][binds[0] & clear[1]]
    assert telling.min() < 500 < 2500 < telling.max()


def test_an_alignment_gives_the_columns(tmp_path):
    # The two share no anchor, so only the columns can tell that the second is partial.
    whole, piece = dna(300, 1), dna(100, 2)
    aligned = fasta(tmp_path / "aligned.fasta", {"whole": whole, "piece": piece + "-" * 200})
    matrix = probeselect.candidate_matrix(aligned)
    beyond = [probe for probe in matrix if whole.find(probe) > 100]
    within = [probe for probe in matrix if 0 <= whole.find(probe) < 70]
    assert matrix.loc["piece", beyond].isna().tolist() == [True] * len(beyond) != []
    assert set(matrix.loc["piece", within]) == {0}


def test_records_that_are_mostly_missing_or_too_short_are_named():
    poor = {"gappy": masked(GENOME, 100, 2500), "bit": GENOME[:900], "void": "N" * 3000}
    design = designed(COPIES | RELATIVES | poor | {"stub": GENOME[:10], "empty": ""})
    assert '2 records ("stub", "empty")' in design.warnings[0]
    assert 'missing in 3 records ("gappy", "bit", "void")' in design.warnings[1]
    assert not separations(design.incidence)[0, -5:].any()


@pytest.mark.parametrize(
    ("name", "count"),
    [("hiv1_genomes_300", 8), ("fungi_28S_570", 50), ("bacteria_16S_3994", 50)],
)
def test_no_part_of_a_real_record_is_told_from_the_whole(data, name, count):
    with gzip.open(data / "sequences" / f"{name}.fasta.gz", "rt") as file:
        sequences = [str(record.seq).upper() for record in SeqIO.parse(file, "fasta")]
    random, records = np.random.default_rng(0), {}
    for number in random.choice(len(sequences), count, replace=False):
        whole = sequences[number]
        third, start = len(whole) // 3, random.integers(len(whole) // 2)
        records[f"whole{number}"] = whole
        records[f"masked{number}"] = masked(whole, start, start + min(third, 500))
        records[f"cut{number}"] = whole[: len(whole) * 7 // 10]
        records[f"middle{number}"] = whole[start : start + third]
    found = separations(designed(records, min_hairpin_dg=None).incidence)
    for whole in range(0, len(records), 4):
        assert not found[whole, whole : whole + 4].any()
    assert (found[::4, ::4] > 0).mean() > 0.8
