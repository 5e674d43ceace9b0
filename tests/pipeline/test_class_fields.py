import pytest

from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.user_file import UserFile
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.inspection import inspect_inputs, preview_text


def preview_of(headers, **settings):
    text = "".join(f">{header}\nACGTTGCAAGGCTTAACGGATC\n" for header in headers)
    inputs = Inputs((UserFile("a.fasta", text.encode()),))
    return inspect_inputs(inputs, Settings(**settings), Monitor())


@pytest.mark.parametrize(
    ("header", "fields"),
    [
        ("s{n}|HIV-1|{kind}", ["3"]),
        ("s{n} some virus genotype={kind}", ["genotype"]),
        ("s{n};tax=d:Bacteria,g:{kind};", ["g"]),
        ("s{n} Genus{kind} species strain {n}", ["2"]),
        ("s{n}|{kind}|type {kind}", ["2"]),
        ("s{n}|HIV-1|isolate {n}", []),
    ],
)
def test_a_field_is_suggested_if_it_groups_the_targets(header, fields):
    headers = [header.format(n=n, kind="ABC"[n % 3]) for n in range(9)]
    assert [found.field for found in preview_of(headers).class_fields] == fields
    for field in fields:
        chosen = preview_of(headers, class_field=field)
        assert (list(chosen.classes.values()), chosen.class_fields) == ([3, 3, 3], ())


def test_a_field_that_is_mostly_unknown_is_not_suggested():
    kinds = ["A", "A", "B", "B", *["unknown"] * 6]
    assert not preview_of(f"s{n}|{kind}" for n, kind in enumerate(kinds)).class_fields


def test_positions_are_not_classes():
    assert not preview_of(f"s{n}/1-{118 + n % 2}" for n in range(8)).class_fields


def test_inspect_names_the_values_and_the_option():
    text = preview_text(preview_of(f"s{n}|{kind}" for n, kind in enumerate("ABBABB")))
    assert 'Field 2 has 2 values: "B", "A"' in text
    assert option("class_field", 2) in text


def test_a_column_beside_the_markers_is_suggested():
    rows = (f"v{n},{['north', 'south'][n % 2]},AA,AG,GG,{'AC'[n % 2]}C\n" for n in range(6))
    table = UserFile("calls.csv", ("sample,population,m1,m2,m3,m4\n" + "".join(rows)).encode())
    preview = inspect_inputs(Inputs((table,)), Settings(genotypes=True), Monitor())
    assert [found.field for found in preview.class_fields] == ["population"]
