import re

import pandas as pd
import pytest

from probeselect.model.settings import Settings
from probeselect.plots.duplexes import duplex_of, sites_html

PROBE = "ACGTTGCAAGTCCATG"


@pytest.mark.parametrize(
    ("site", "lines"),
    [
        ("CATGGACTTGCAACGT", [PROBE, "||||||||||||||||", "TGCAACGTTCAGGTAC"]),
        ("CATGGACATGCAACGT", [PROBE, "|||||||| |||||||", "TGCAACGTACAGGTAC"]),
        ("CATGGCTTGCAACGT", [PROBE, "|||||||||| |||||", "TGCAACGTTC-GGTAC"]),
        ("CATGGAGCTTGCAACGT", ["ACGTTGCAAG-TCCATG", "|||||||||| ||||||", "TGCAACGTTCGAGGTAC"]),
        ("CATGGACTTGCAA", [PROBE, "   |||||||||||||", "---AACGTTCAGGTAC"]),
        ("CATGGACYTGCAACGT", [PROBE, "||||||||:|||||||", "TGCAACGTYCAGGTAC"]),
    ],
    ids=["exact", "mismatch", "bulge in the probe", "bulge in the site", "cut off", "ambiguous"],
)
def test_a_duplex_is_drawn_base_by_base(site, lines):
    assert list(duplex_of(PROBE, site)) == lines


def test_a_mixed_base_pairs_with_any_of_its_forms():
    assert [duplex_of("ACGRTGCA", f"TGCA{base}CGT").pairs[3] for base in "TCA"] == ["|", "|", " "]


def test_the_nearest_sites_come_first_and_names_stay_text():
    targets = ["<i>", "b", "c", "d", "e"]
    sites = pd.DataFrame(
        {
            "target": targets,
            "state": ["binds", "binds", "clear", "clear", "clear"],
            "site": ["CATGGACTTGCAACGT"] * 2 + ["CATGGACAAGCAACGT", "CATGGACATGCAACGT", None],
            "tm": [55.0, 55.0, 31.0, 44.0, None],
            "position": 7,
        }
    )
    html = sites_html(PROBE, sites, targets, 2, Settings(target_type="rna"))
    assert re.findall(r"Tm (\d+)", html) == ["55", "44", "31"]
    assert "&lt;i&gt; at 7, b" in html
    assert "3'-UGCAACGU<mark>A</mark>CAGGUAC-5'" in html
    assert "On 1, no site comes near." in html
