"""A result as HTML, for the dashboard, the notebook and the report. All text is escaped here."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from probeselect.model.labels import is_drawn_name, labels_of
from probeselect.model.options import as_flags
from probeselect.model.selection import Selection
from probeselect.model.wording import counted
from probeselect.plots.labels import Label, label_of

MOST_OPEN_WARNINGS = 2
LONGEST_CELL = 300
ROWS_IN_VIEW = 15  # the others are reached by scrolling

STYLE = Path(__file__).with_name("summary.css").read_text(encoding="utf-8")


def escape(text: object) -> str:
    """Text as HTML. Options that the page has not worded by then are given as flags."""
    return html.escape(as_flags(str(text)))


def summary_html(selection: Selection) -> str:
    """The verdict, the main figures, the warnings, and the notes folded away."""
    warnings = _warnings(selection)
    shown, folded = warnings[:MOST_OPEN_WARNINGS], warnings[MOST_OPEN_WARNINGS:]
    if folded:
        shown.append(_folded(counted(len(folded), "more warning"), "".join(folded)))
    top = _verdict(selection) + figures_html(selection)
    return top + "".join(shown) + _asides(selection) + notes_html(selection.notes)


def headline_html(selection: Selection) -> str:
    """The verdict, over the count of warnings, which unfolds to them and the notes."""
    warnings, notes = _warnings(selection), selection.notes
    count = counted(len(warnings), "warning") if warnings else "No warnings"
    title = f'<b class="count">{count}</b>' if warnings else count
    title += f", {counted(len(notes), 'note')}" * bool(notes)
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    content = "".join(warnings) + _asides(selection) + (items and f"<ul>{items}</ul>")
    return _verdict(selection, _folded(title, content) if content else f"<p>{count}</p>")


def figures_html(selection: Selection) -> str:
    figures = "".join(
        f'<div class="figure"><b>{number}</b><span class="aside">{escape(text)}</span></div>'
        for number, text in _figures(selection)
    )
    return f'<div class="figures">{figures}</div>'


def _verdict(selection: Selection, below: str = "") -> str:
    kind, mark = ("short", "!") if selection.verification.has_shortfalls else ("met", "✓")
    return (
        f'<div class="verdict {kind}"><span class="mark" aria-hidden="true">{mark}</span><div>'
        f'<div role="status"><h2>{escape(selection.verdict())}</h2></div>{below}</div></div>'
    )


def _warnings(selection: Selection) -> list[str]:
    """Each warning as a paragraph. A probe with a made-up name is called by its label."""
    better = (
        "A better panel of this size"
        if selection.held_to_limit
        else "This panel is valid, but a smaller one"
    )
    stopped = [f"The search was stopped. {better} may exist."]
    warnings = [*stopped * (selection.stopped and not selection.optimal), *selection.warnings]
    probes = selection.panel.probes
    pairs = zip(probes["probe"], labels_of(probes), strict=True)
    labels = {name: label for name, label in pairs if is_drawn_name(name)}
    warnings = [re.sub(r"\w+", lambda word: labels.get(word[0], word[0]), w) for w in warnings]
    return [f'<p class="warning">{escape(warning)}</p>' for warning in warnings]


def _asides(selection: Selection) -> str:
    asides = []
    if selection.lower_bound is None and selection.settings.method != "auto":
        unknown = f"{selection.settings.method} cannot tell how close this is to the smallest panel"
        asides.append(f"The method {unknown}; auto can.")
    if selection.from_sequences and selection.settings.binding == "count":
        asides.append("Binding was judged by counting mismatches.")
    return "".join(f'<p class="aside">{aside}</p>' for aside in asides)


def notes_html(notes: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return items and _folded("Notes on the input and the probes", f"<ul>{items}</ul>")


def heading_html(title: str, explanation: str = "") -> str:
    heading = f"<h3>{escape(title)}</h3>" if title else ""
    return f'{heading}<p class="aside">{escape(explanation)}</p>'


def table_html(table: pd.DataFrame, most: int) -> str:
    """The first rows, and a line that says so if there are more."""
    labels = [label_of(name) for name in table]
    kinds = [_kind(name, table[name]) for name in table]
    head = "".join(
        f'<th class="{kind}" title="{escape(label.meaning)}">{escape(label.title)}</th>'
        for label, kind in zip(labels, kinds, strict=True)
    ).replace('class="sequence"', "")
    body = "".join(_row(row, labels, kinds) for row in table.head(most).itertuples(index=False))
    rest = f"{len(table):,} rows." * (len(table) > ROWS_IN_VIEW)
    if len(table) > most:
        rest = f"The first {most:,} of {len(table):,} rows are shown."
    return (
        f'<div class="rows" tabindex="0"><table><thead><tr>{head}</tr></thead>'
        f'<tbody>{body}</tbody></table></div><p class="aside">{rest}</p>'
    )


def _figures(selection: Selection) -> list[tuple[str, str]]:
    check, settings = selection.verification, selection.settings
    probe = "real probe" if selection.virtual_probes else "probe"
    real, targets = selection.size - selection.virtual_probes, len(selection.panel.targets)
    to_order = "probe to order" if real == 1 else "probes to order"
    figures = [(f"{real:,}", f"{to_order}, of {counted(selection.candidates, 'candidate')}")]
    if settings.coverage:
        text = f"targets are bound by at least {counted(settings.coverage, probe)}"
        if selection.panel.genotypes:
            text = f"targets are called at {counted(settings.coverage, 'marker')} or more"
        figures.append((_share(targets - check.short_targets, targets), text))
    if settings.separation and check.pairs:
        pairs = "pairs" if selection.classes is None else "pairs of different classes"
        text = f"{pairs} differ in at least {counted(settings.separation, probe)}"
        figures.append((_share(check.pairs - check.short_pairs, check.pairs), text))
    if checked := check.group_pairs_checked:
        pairs = "sampled pairs" if check.groups_sampled else "pairs"
        text = f"{pairs} of mixtures of up to {settings.max_group_size} targets"
        text += f" differ in at least {counted(settings.separation, probe)}"
        figures.append((_share(checked - (check.short_group_pairs or 0), checked), text))
    return figures + _evidence_figures(selection)


def _evidence_figures(selection: Selection) -> list[tuple[str, str]]:
    figures = []
    if (margin := selection.smallest_margin) is not None:
        figures.append((f"{margin:.1f} <small>°C</small>", "smallest margin to a clear target"))
    if window := selection.window:
        clear, bound = window
        if window.exists:
            span = (
                f"<small>below</small> {bound:.1f}"
                if clear is None
                else f"{clear:.1f} to {bound:.1f}"
            )
            figures.append((f"{span} <small>°C</small>", "temperature window"))
        else:
            melting = f"bound sites melt from {bound:.1f} °C, clear ones up to {clear:.1f}"
            figures.append(("No window", melting))
    return figures


def _share(part: int, whole: int) -> str:
    return f"{part:,} <small>of {whole:,}</small>"


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"


def _kind(name: str, column: pd.Series) -> str:
    if name in ("sequence", "source", "record"):
        return "sequence" if name == "sequence" else "source"
    return "number" if column.dtype.kind in "iuf" else "text"


def _row(values: Sequence[Any], labels: list[Label], kinds: list[str]) -> str:
    cells = zip(values, labels, kinds, strict=True)
    shown = (f'<td class="{kind}">{escape(_cell(v, label))}</td>' for v, label, kind in cells)
    return f"<tr>{''.join(shown)}</tr>"


def _cell(value: Any, label: Label) -> str:
    text = as_flags(label.text(value))
    return text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "…"
