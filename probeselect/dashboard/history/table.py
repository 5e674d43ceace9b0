"""The table of runs."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import UTC, datetime

from probeselect.dashboard.action_table import ActionTable
from probeselect.dashboard.run.status import badge_html
from probeselect.dashboard.text import as_html
from probeselect.runs.records import Run
from probeselect.runs.workspace import LOCAL_USER


class RunTable(ActionTable):
    def show(self, runs: Sequence[Run], user: str, ticked: Collection[str]) -> None:
        head = "".join(f"<th>{title}</th>" for title in ("", "Run", "State", "Started", ""))
        self.draw(head, (_row(run, user, run.id in ticked) for run in runs), "runs")


def _row(run: Run, user: str, ticked: bool) -> str:
    def control(action: str, words: str) -> str:
        label = as_html(f"{words}: {run.name}")
        return f'data-action="{action}" data-key="{run.id}" aria-label="{label}" title="{words}"'

    def icon_button(action: str, words: str, icon: str, style: str = "off") -> str:
        glyph = f'<span class="icon" aria-hidden="true">{icon}</span>'
        return f'<button class="plain {style}" {control(action, words)}>{glyph}</button>'

    actions = [icon_button("rerun", "Run again", "replay")]
    badges = badge_html(run)
    if run.owner == user:
        actions.append(icon_button("rename", "Rename", "edit"))
        if user != LOCAL_USER:
            words = "Stop sharing" if run.shared else "Share with the lab"
            actions.append(icon_button("share", words, "group", "" if run.shared else "off"))
        actions.append(icon_button("delete", "Delete", "delete"))
    if run.shared:
        sharer = "" if run.owner == user else f" by {as_html(run.owner)}"
        badges += f' <span class="badge">Shared{sharer}</span>'
    tick = f'<input type="checkbox" {control("tick", "Compare")}{" checked" * ticked}>'
    summary = as_html(run.verdict or run.error or "")
    name = f'<button class="plain" {control("open", "Open")}>{as_html(run.name)}</button>'
    created = datetime.fromtimestamp(run.created, UTC).isoformat(timespec="seconds")
    return (
        f"<tr><td>{tick if run.kind == 'select' and run.has_result else ''}</td>"
        f'<td class="wide">{name}<p class="muted">{summary}</p></td><td>{badges}</td>'
        f'<td class="muted"><time datetime="{created}"></time></td><td>{"".join(actions)}</td></tr>'
    )
