"""The bar that stays in view under the form: the task, and the button that starts it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

import panel as pn

from probeselect.dashboard.controls import button, select
from probeselect.dashboard.style import card, line
from probeselect.dashboard.text import Notice, paragraph
from probeselect.dashboard.uploads import FileDrop
from probeselect.runs.workspace import Workspace

# Each kind of job: its name in the list, the words on the button, and what it gives.
TASKS = {
    "select": (
        "Design a panel",
        "Find the panel",
        "You can stop at any time and keep the best panel so far.",
    ),
    "verify": (
        "Check a panel that I have",
        "Check the panel",
        "Names the targets that an existing panel misses or confuses.",
    ),
    "validate": (
        "Try a design on strains left out of it",
        "Validate the design",
        "Needs classes. Designs on part of the targets and types the rest, five times.",
    ),
    "candidates": (
        "Make the candidate matrix",
        "Make the matrix",
        "Every candidate probe against every sequence, as a file.",
    ),
}
# Panel delays a field's change by 50 ms but not a click, so a click could overtake the last edit.
SETTLING_SECONDS = 0.3
_ALWAYS_IN_VIEW = {
    "position": "sticky",
    "bottom": "0",
    "z-index": "2",
    "padding": "10px 20px",
    "box-shadow": "0 -2px 12px #0000001a",
}


class RunBar(pn.viewable.Viewer):
    """`task` holds the kind of job, `panel` the panel to check, and `problem` a refusal."""

    def __init__(self, workspace: Workspace, start: Callable[[], None]) -> None:
        super().__init__()
        self._start, self._starting = start, False
        self.task = select(
            "Task", {words[0]: kind for kind, words in TASKS.items()}, width=270, sizing_mode=None
        )
        self.panel = FileDrop(
            workspace, label="The panel to check", hint="A panel CSV, FASTA or list", compact=True
        )
        self.problem = Notice()
        self._promise = paragraph("")
        self._go = button("", self._on_click, variant="contained", icon="play_arrow", size="large")
        self.task.param.watch(self._suit_the_task, "value")
        self._suit_the_task()
        controls = line(self.task, self.panel, self._promise, self._go, gap=20)
        self._view = card(self.problem, controls, styles=_ALWAYS_IN_VIEW)

    def __panel__(self) -> pn.Column:
        return self._view

    def _suit_the_task(self, *events: object) -> None:
        _, self._go.label, promise = TASKS[self.task.value]
        self._promise.object = f'<p class="muted">{promise}</p>'
        self.panel.visible = self.task.value == "verify"
        self.problem.clear()

    async def _on_click(self, event: object) -> None:
        if self._starting:  # a double click
            return
        self._starting = True
        await asyncio.sleep(SETTLING_SECONDS)
        self._starting = False
        self._start()
