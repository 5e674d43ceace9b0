"""What stands behind one probe, and behind one shortfall."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import panel as pn

from probeselect.dashboard.results import parts
from probeselect.dashboard.results.table import data_table
from probeselect.dashboard.wording import by_label
from probeselect.model.incidence import Incidence
from probeselect.model.labels import labels_of, short_names
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.wording import counted, listed
from probeselect.pipeline.follow_ups import Remedy, remedies_for
from probeselect.plots.duplexes import site_html, sites_html
from probeselect.plots.summary import escape

MOST_NEAR_MISSES, MOST_NAMED = 2, 12
_READING = (
    "A line is a base pair; a marked base is unpaired or ambiguous. The strands are lined up by "
    "sequence, so a bulge may lie a little to either side."
)


def probe_evidence(
    panel: Incidence, row: int, sites: pd.DataFrame | None, settings: Settings, *actions: Any
) -> pn.Column:
    """One probe with its duplexes, or what else is known of it."""
    probe, one = panel.probes.iloc[row], panel.take([row])  # type: ignore[arg-type]
    facts = [probe["probe"]]
    if pd.notna(probe.get("tm")):
        facts.append(f"Tm {probe['tm']:.1f} °C on its exact site")
    if pd.notna(probe.get("margin")):
        facts.append(f"margin {probe['margin']:.1f} °C")
    facts += ["essential: without it something falls short"] * bool(probe.get("essential"))
    bound = [name for name, binds in zip(one.targets, one.cells()[0][:, 0], strict=True) if binds]
    if one.genotypes:
        calls = pd.Series(one.genotypes.texts(missing="missing")[:, 0]).value_counts()
        body = [data_table(calls.rename_axis("call").reset_index(name="count"), page_size=6)]
    elif sites is None or probe["virtual"]:
        lacking = "Duplexes are known for real probes of a run on sequences."
        said = f"It binds {counted(len(bound), 'target')}: {listed(bound, MOST_NAMED) or 'none'}."
        body = [parts.markup(f'<p>{escape(said)}</p><p class="aside">{lacking}</p>')]
    else:
        own = sites[sites["probe"] == probe["probe"]]
        html = sites_html(probe["sequence"], own, panel.targets, len(bound), settings)
        body = [parts.markup(f'{html}<p class="aside">{_READING}</p>')]
    title = parts.FocusedHeading(text=labels_of(panel.probes).iloc[row])
    aside = parts.markup(f'<p class="aside">{escape(" · ".join(facts))}</p>')
    return parts.inset(parts.side_by_side(parts.stack(title, aside), *actions), *body)


def shortfall_evidence(
    selection: Selection, shortfall: Mapping[Any, Any], rerun: Callable[[Settings], Any] | None
) -> pn.Column:
    """Why a target or pair is short, and a button for each setting that would help."""
    names = [name for name in (shortfall["first"], shortfall["second"]) if name]
    noun = "marker" if selection.panel.genotypes else "probe"
    what = "Separation" if len(names) > 1 else "Coverage"
    lines = {what: f"{counted(shortfall['achieved'], noun)}, of {shortfall['demand']} asked for"}
    lines |= {"Cause": shortfall.get("cause", ""), "What would help": shortfall.get("remedy", "")}
    said = "".join(
        f"<p><b>{title}:</b> {escape(by_label(text))}.</p>" for title, text in lines.items() if text
    )
    message, buttons = parts.Message(), []
    for remedy in remedies_for(shortfall, selection.settings) if rerun else ():
        assert rerun
        act = message.guarding(partial(rerun, remedy.settings))
        buttons.append(parts.button(f"Run again with {_in_words(remedy)}", act))
    if rerun and not buttons:
        said += '<p class="aside">No change of one setting would mend this.</p>'
    quoted = " and ".join(f'"{name}"' for name in names)
    return parts.inset(
        parts.FocusedHeading(text=f"Why {quoted} {'fall' if names[1:] else 'falls'} short"),
        parts.markup(said),
        *([parts.wrapping(*buttons), message] if buttons else []),
        *_near_misses(selection, names),
    )


def _in_words(remedy: Remedy) -> str:
    words = []
    for name, value in remedy.changes.items():
        spec = Settings.specs()[name]
        words.append(f"{spec.label}: {'on' if value is True else spec.show(value)}")
    return ", ".join(words)


def _near_misses(selection: Selection, names: list[str]) -> list[Any]:
    """The panel's probes that bind one of a pair, and are unsure on the other."""
    if selection.sites is None or len(names) < 2:
        return []
    sites = selection.sites[selection.sites["target"].isin(names)]
    bound = sites["probe"][sites["state"] == "binds"]
    near = sites[(sites["state"] == "unsure") & sites["probe"].isin(bound) & sites["site"].notna()]
    probes, short = selection.panel.probes.set_index("probe"), short_names(selection.panel.targets)
    shown = []
    for name in near["probe"].iloc[:MOST_NEAR_MISSES]:
        own = sites[sites["probe"] == name].dropna(subset="site").sort_values("state")
        duplexes = (
            site_html(str(probes.at[name, "sequence"]), own.iloc[[at]], short, selection.settings)
            for at in range(len(own))
        )
        title = f"{probes.loc[name].get('label', name)} binds one, and is unsure on the other"
        shown.append(f"<div><h4>{escape(title)}</h4>{''.join(duplexes)}</div>")
    return [parts.markup(f'<div class="duplexes">{"".join(shown)}</div>')] if shown else []
