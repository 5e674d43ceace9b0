"""A probe on its sites, base by base, as HTML. All text is escaped here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
from Bio.Align import PairwiseAligner, substitution_matrices
from Bio.Data.IUPACData import ambiguous_dna_complement, ambiguous_dna_values

from probeselect.model.labels import short_names
from probeselect.model.settings import Settings
from probeselect.model.wording import counted
from probeselect.plots.summary import escape

MOST_SITES, MOST_NAMED = 3, 3  # for each state; and of the targets that have one site
PAIRED, MAYBE, UNPAIRED = "|", ":", " "
_CODES = "ACGTRYSWKMBDHVN"
_FORMS = {code: set(ambiguous_dna_values[code]) for code in _CODES}
_COMPLEMENT = str.maketrans(ambiguous_dna_complement)
_TITLES = {"binds": "Binds", "unsure": "Unsure on", "clear": "Clear of"}
_ORDERS = {
    "binds": "the weakest sites first",
    "unsure": "the nearest sites first",
    "clear": "the nearest sites first",
}


class Duplex(NamedTuple):
    """Three lines of one length: the probe 5' to 3', the pairs, and the site 3' to 5'."""

    probe: str
    pairs: str
    site: str


def duplex_of(probe: str, site: str, gaps: bool = True) -> Duplex:
    """Line a probe up with the strand that it pairs with, which is given 5' to 3'."""
    top, facing = probe, site[::-1].translate(_COMPLEMENT)
    if gaps or len(top) != len(facing):
        top, facing = _aligner().align(top, facing)[0]
    pairs = "".join(map(_mark, top, facing))
    return Duplex(top, pairs, facing.translate(_COMPLEMENT))


def sites_html(
    sequence: str, sites: pd.DataFrame, targets: Sequence[str], bound: int, settings: Settings
) -> str:
    """The distinct sites of one probe that say most, under each state. It binds `bound` targets."""
    short, parts = short_names(targets), []
    unsure = int((sites["state"] == "unsure").sum())
    counts = {"binds": bound, "unsure": unsure, "clear": len(targets) - bound - unsure}
    for state, count in counts.items():
        own = sites[sites["state"] == state].dropna(subset="site")
        groups = [group for _, group in own.groupby("site", observed=True, sort=False)]
        groups.sort(key=lambda group: _nearness(sequence, group), reverse=state != "binds")
        shown = "".join(site_html(sequence, g, short, settings) for g in groups[:MOST_SITES])
        rest = [f"{counted(len(groups), 'different site')}, {_ORDERS[state]}."] * (len(groups) > 1)
        if far := count - len(own):
            why = "the sequence there is missing" if state == "unsure" else "no site comes near"
            rest.append(f"On {far:,}, {why}.")
        title = f"{_TITLES[state]} {counted(count, 'target')}"
        parts.append(f'<div><h4>{title}</h4><p class="aside">{" ".join(rest)}</p>{shown}</div>')
    return f'<div class="duplexes">{"".join(parts)}</div>'


def site_html(sequence: str, rows: pd.DataFrame, short: dict[str, str], settings: Settings) -> str:
    """One site, from the rows of the targets that have it."""
    first = rows.iloc[0]
    top, pairs, site = duplex_of(sequence, first["site"], settings.binding == "duplex")
    site = site.replace("T", "U") if settings.target_type == "rna" else site
    marked = "".join(
        base if pair == PAIRED else f"<mark>{base}</mark>"
        for base, pair in zip(site, pairs, strict=True)
    )
    facts = [] if pd.isna(first["tm"]) else [f"<b>Tm {first['tm']:.1f} °C</b>"]
    if unpaired := pairs.count(UNPAIRED):
        facts.append(f"{counted(unpaired, 'base')} unpaired")
    if MAYBE in pairs:
        facts.append(f"{pairs.count(MAYBE)} ambiguous")
    facts += ["exact match"] * (set(pairs) == {PAIRED})
    names = [short.get(name, name) for name in rows["target"].iloc[:MOST_NAMED]]
    names[0] += f" at {first['position']:,}"
    more = f" and {len(rows) - MOST_NAMED:,} more" * (len(rows) > MOST_NAMED)
    return (
        f'<figure class="duplex"><figcaption>{" · ".join(facts)}<br><span class="aside">'
        f"{escape(', '.join(names))}{more}</span></figcaption>"
        f"<pre tabindex=\"0\">probe 5'-{escape(top)}-3'\n{' ' * 9}{pairs}\n"
        f"site  3'-{marked}-5'</pre></figure>"
    )


def _nearness(sequence: str, rows: pd.DataFrame) -> tuple[float, int]:
    """The Tm, or where mismatches are counted the pairs; then the number of targets."""
    tm, site = rows["tm"].iloc[0], rows["site"].iloc[0]
    return duplex_of(sequence, site, False).pairs.count(PAIRED) if pd.isna(tm) else tm, len(rows)


def _mark(own: str, facing: str) -> str:
    if "-" in (own, facing) or not _FORMS[own] & _FORMS[facing]:
        return UNPAIRED
    return PAIRED if _FORMS[facing] <= _FORMS[own] else MAYBE


@cache
def _aligner() -> Any:
    """A bulge costs more than a mismatch, as in a duplex, and an overhang least."""
    scores = substitution_matrices.Array(_CODES, dims=2)
    for own in _CODES:
        for facing in _CODES:
            scores[own, facing] = {PAIRED: 2, MAYBE: 1, UNPAIRED: -2}[_mark(own, facing)]
    aligner = PairwiseAligner(substitution_matrix=scores, open_gap_score=-5, extend_gap_score=-1)
    aligner.end_gap_score = -1.5
    return aligner
