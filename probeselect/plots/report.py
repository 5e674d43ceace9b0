"""The report: one HTML file that holds its scripts and data, and so needs no network."""

from __future__ import annotations

from typing import Any

import pandas as pd
from bokeh.embed import components
from bokeh.resources import Resources

from probeselect.model.selection import Selection
from probeselect.plots import captions, tables
from probeselect.plots.call_map import heat_map_of
from probeselect.plots.chemistry import melting_plot, position_plot, window_plot
from probeselect.plots.margins import coverage_plot, separation_plot
from probeselect.plots.ranking import has_ranking, ranking_caption, ranking_plot
from probeselect.plots.summary import STYLE, escape, heading_html, summary_html, table_html
from probeselect.plots.theme import figure_of, ink

MOST_ROWS = 500
WEAKEST_PAIRS = 20

# The browser itself refuses any request, whatever a name in the report may hold.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)
_PAGE_STYLE = f"""
:root {{ color-scheme: light dark; --ink: {ink(False)}; --paper: #fff; }}
@media screen and (prefers-color-scheme: dark) {{
  :root {{ --ink: {ink(True)}; --paper: #16181c; }}
}}
body {{ color: var(--ink); background: var(--paper); max-width: 1100px; margin: 0 auto;
  padding: 28px 32px 48px; --bk-axis-label-text-color: var(--ink);
  --bk-major-label-text-color: var(--ink); --bk-label-text-color: var(--ink); }}
h1 {{ font-size: 26px; font-weight: 500; margin: 0; }}
header {{ margin-bottom: 18px; }}
section {{ margin-top: 32px; break-inside: avoid; }}
.ps table {{ width: 100%; }}
.ps .rows {{ width: fit-content; min-width: 50%; max-width: 100%; }}
.ps th {{ position: sticky; top: 0; background: var(--paper); }}
@media print {{ .ps .rows {{ max-height: none; overflow: visible; }} }}
"""

Content = Any  # a plot, a table, or HTML


def html_report(selection: Selection, command: str | None = None) -> bytes:
    """The report as one file.

    `command` is the shell command that repeats the run, if it is known.
    """
    inputs = captions.input_names(selection.input_names)
    sections, top = _sections(selection, command), summary_html(selection)
    return html_page(f"Probe panel for {inputs}", "Probe panel", inputs, top, sections)


def html_page(
    title: str,
    heading: str,
    aside: str,
    top: str,
    sections: list[tuple[captions.Caption, Content]],
    style: str = "",
) -> bytes:
    """A page with its scripts. `top` is HTML, and goes above the sections."""
    plots = [content for _, content in sections if not isinstance(content, str)]
    script, divs = components([figure_of(plot) for plot in plots]) if plots else ("", ())
    holders = iter(divs)
    body = "\n".join(
        f"<section>{heading_html(*caption)}"
        f"{content if isinstance(content, str) else next(holders)}</section>"
        for caption, content in sections
    )
    # Not `render_js`, which also links the scripts of every Bokeh extension that is imported.
    sources = Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw
    library = "\n".join(f"<script>{source}</script>" for source in sources if plots)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<style>{STYLE}{_PAGE_STYLE}{style}</style>
</head>
<body class="ps">
<header><h1>{escape(heading)}</h1><p class="aside">{escape(aside)}</p></header>
{top}
{body}
{library}
{script}
</body>
</html>
""".encode(errors="replace")


def _sections(selection: Selection, command: str | None) -> list[tuple[captions.Caption, Content]]:
    check = selection.verification
    sections: list[tuple[captions.Caption, Content]] = []

    def add_table(caption: captions.Caption, table: pd.DataFrame, most: int) -> None:
        if len(table):
            sections.append((caption, table_html(table, most)))

    add_table(("Probes", ""), tables.printed_probe_rows(selection), selection.size)
    if has_ranking(selection):
        sections.append((ranking_caption(selection), ranking_plot(selection)))
    heat_map = heat_map_of(selection)
    sections.append((heat_map.caption, heat_map.plot()))
    sections.append((captions.coverage(selection), coverage_plot(selection)))
    if check.pairs:
        sections.append((captions.separation(selection), separation_plot(selection)))
    add_table(captions.WEAKEST, check.weakest_pairs.head(WEAKEST_PAIRS), WEAKEST_PAIRS)
    if tables.has_values(selection, "position"):
        sections.append((captions.POSITIONS, position_plot(selection)))
    if selection.window and selection.sites is not None:
        sections.append((captions.window(selection), window_plot(selection)))
    if tables.has_values(selection, "tm"):
        sections.append((captions.MELTING, melting_plot(selection)))
    add_table(captions.OVERLAPS, tables.overlap_rows(selection), MOST_ROWS)
    add_table(captions.CAUSES, tables.cause_rows(selection), MOST_ROWS)
    add_table(captions.INSEPARABLE, selection.inseparable, MOST_ROWS)
    listed = table_html(tables.shortfall_rows(selection), MOST_ROWS) if check.has_shortfalls else ""
    sections.append((captions.shortfalls(selection), listed))
    add_table(captions.FILTERS, tables.filter_rows(selection), MOST_ROWS)
    add_table(("Settings", ""), tables.setting_rows(selection), MOST_ROWS)
    origin = (
        f"Made by probeselect {selection.version} in {sum(selection.seconds.values()):,.1f} s. "
        f"SHA-256 of the input: {selection.input_sha256}"
    )
    sections.append((("This run", origin), f"<pre>{escape(command)}</pre>" if command else ""))
    return sections
