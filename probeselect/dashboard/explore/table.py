"""The table of a study's panels, which grows as they arrive."""

from collections.abc import Sequence

import pandas as pd

from probeselect.dashboard.action_table import ActionTable
from probeselect.dashboard.text import as_html
from probeselect.plots.labels import label_of


class PanelTable(ActionTable):
    def show(self, rows: pd.DataFrame, places: Sequence[int]) -> None:
        """A row with a size has a button, whose key is its place in the job."""
        styles = {name: ' class="number"' * (rows[name].dtype.kind in "iuf") for name in rows}
        head = "".join(
            f'<th{style} title="{as_html(label_of(name).meaning)}">'
            f"{as_html(label_of(name).title)}</th>"
            for name, style in styles.items()
        )
        lines = []
        for place, row in zip(places, rows.to_dict("records"), strict=True):
            button = f'<button data-action="open" data-key="{place}">Open</button>'
            cells = (
                f"<td{style}>{as_html(label_of(name).text(row[name]))}</td>"
                for name, style in styles.items()
            )
            lines.append(f"<tr><td>{button * pd.notna(row.get('size'))}</td>{''.join(cells)}</tr>")
        self.draw(f"<th>Panel</th>{head}", lines, "panels")
