"""The page of one run: its heading and buttons, over its progress or its result."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import panel as pn

from probeselect.dashboard.controls import button
from probeselect.dashboard.decode import DecodeView
from probeselect.dashboard.decode.outputs import calls_view
from probeselect.dashboard.decode.validation import validation_form, validation_view
from probeselect.dashboard.explore import ExploreView
from probeselect.dashboard.results.view import ResultsView
from probeselect.dashboard.run.live import LiveView
from probeselect.dashboard.run.products import check_view, matrix_view
from probeselect.dashboard.run.status import badge_html, duration
from probeselect.dashboard.style import card, line, stack
from probeselect.dashboard.text import Notice, as_html, markup
from probeselect.model.errors import InputError
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.user_file import UserFile
from probeselect.plots.captions import input_names
from probeselect.runs.job import Job
from probeselect.runs.records import Run
from probeselect.runs.workspace import Workspace


class RunView(pn.viewable.Viewer):
    """The page of one run.

    `point` opens one panel of a sweep or a comparison. `InputError` if there is no such run.
    """

    def __init__(
        self,
        workspace: Workspace,
        run_id: str,
        point: int | None,
        *,
        dark: bool,
        open_run: Callable[..., None],
        edit: Callable[[Job], None],
    ) -> None:
        super().__init__()
        self._workspace, self._dark, self._open_run, self._edit = workspace, dark, open_run, edit
        self._run, self._job = workspace.get(run_id), workspace.job(run_id)
        self._point = point if self._job.points else None
        self._selection: Selection | None = None
        self._live: LiveView | None = None
        self._heading, self._problem = markup(), Notice()
        self._actions = line(sizing_mode=None, gap=8, styles={"flex": "none"})
        self._body = stack()
        self._view = stack(line(self._heading, self._actions, gap=24), self._problem, self._body)
        self._build()

    def __panel__(self) -> pn.Column:
        return self._view

    def poll(self) -> None:
        if self._run.active:
            self.refresh()

    def refresh(self) -> None:
        was_active, self._run = self._run.active, self._workspace.get(self._run.id)
        if was_active and not self._run.active:
            self._build()
            return
        self._heading.object = self._heading_html()
        if self._live:
            self._live.update(self._run)

    def _build(self) -> None:
        self._live = None
        self._problem.show(*_ending(self._run))
        try:
            body = self._content()
        except InputError as refusal:
            body = None
            self._problem.show(refusal.message)
        self._heading.object = self._heading_html()
        self._body.objects = [] if body is None else [body]
        self._actions.objects = self._buttons()

    def _content(self) -> Any:
        run, workspace = self._run, self._workspace
        if self._job.points and self._point is None:
            return card(self._explore())
        if run.active and self._point is None:
            self._live = LiveView(workspace, run, self._dark)
            return self._live
        if not run.has_result:
            return None
        if run.kind == "verify":
            return check_view(workspace.check(run.id), self._job.settings)
        if run.kind == "candidates":
            return matrix_view(workspace.matrix(run.id), str(run.verdict))
        if run.kind == "decode":
            return calls_view(workspace.decoding(run.id), self._dark)
        if run.kind == "validate":
            return validation_view(workspace.validation(run.id))
        self._selection = workspace.selection(run.id, self._point or 0)
        more = [
            ("Explore other demands and methods", self._explore),
            ("Progress of the search", lambda: LiveView(workspace, run, self._dark)),
        ]
        typing = [("Validate on strains left out", self._validate)] * bool(self._selection.classes)
        results = ResultsView(
            self._selection,
            job=self._job,
            dark=self._dark,
            submit=lambda inputs, settings: self._open_run(workspace.submit(Job(inputs, settings))),
            extra_tabs=[("Decode", self._decode)],
            extra_sections={"Overview": more * (self._point is None), "Quality": typing},
        )
        return card(results, styles={"padding": "14px 20px"})

    def _explore(self) -> ExploreView:
        return ExploreView(self._workspace, self._run.id, dark=self._dark, open_run=self._open_run)

    def _decode(self) -> Any:
        return DecodeView(self._workspace, self._run.id, dark=self._dark, point=self._point or 0)

    def _validate(self) -> Any:
        job = Job(self._job.inputs, self._settings())
        return validation_form(job, lambda job: self._open_run(self._workspace.submit(job)))

    def _settings(self) -> Settings:
        return self._selection.settings if self._selection else self._job.settings

    def _heading_html(self) -> str:
        run, settings = self._run, self._settings()
        facts = [input_names(self._job.inputs.names)]
        if run.kind in ("select", "verify", "validate") or self._selection:
            facts.append(f"coverage {settings.coverage}, separation {settings.separation}")
            if settings.max_group_size > 1:
                facts.append(f"up to {settings.max_group_size} targets in a sample")
        if isinstance(classes := self._job.inputs.classes, UserFile):
            facts.append(f"classes from {classes.name}")
        if run.kind == "select" or self._selection:
            facts.append(f"method {settings.method}")
        if not run.active:
            facts.append(duration(run.seconds))
        if run.owner != self._workspace.user:
            facts.append(f"shared by {run.owner}")
        said = as_html(" · ".join(fact for fact in facts if fact not in run.name))
        return f'<h1>{as_html(run.name)}</h1><p class="muted">{badge_html(run)} &nbsp;{said}</p>'

    def _buttons(self) -> list[Any]:
        run, workspace = self._run, self._workspace
        if self._point is not None:
            return [self._action("All panels of this run", "arrow_back", lambda: run.id)]
        if run.active:
            if run.owner != workspace.user or self._job.points:  # a study has its own Stop
                return []
            return [self._action("Stop", "stop", lambda: workspace.stop(run.id), "contained")]
        buttons = [
            self._action("Change settings", "tune", lambda: self._edit(self._job)),
            self._action("Run again", "replay", lambda: workspace.rerun(run.id)),
        ]
        if run.kind == "decode":  # its settings are on the Decode tab, not in the form
            del buttons[0]
        if label := self._way_on():
            resume = self._action(label, "fast_forward", lambda: workspace.resume(run.id))
            buttons.insert(0, resume)
        return buttons

    def _way_on(self) -> str | None:
        """The words for going on from where this run ended, if that could gain anything."""
        state = self._run.state
        if self._selection and self._selection.optimal:
            return None
        if state == "interrupted" or (state == "stopped" and self._job.points):
            return "Resume"
        return "Search longer" if self._selection else None

    def _action(
        self, label: str, icon: str, act: Callable[[], str | None], variant: str = "outlined"
    ) -> Any:
        """A button that opens the run which `act` names, if it names one."""

        def on_click(event: object) -> None:
            try:
                if run_id := act():
                    self._open_run(run_id)
            except InputError as refusal:
                self._problem.show(refusal.message)

        return button(label, on_click, icon=icon, variant=variant)


def _ending(run: Run) -> tuple[list[str], Any]:
    """What to say of a run that ended early, and how loudly."""
    reason = run.error or ""
    kept = ["Below is the best valid result that it had reached."] * run.has_result
    if run.state == "failed" and run.kind == "decode":
        return [reason], "error"
    if run.state == "failed":
        return [reason, "Your files and settings are kept: choose “Change settings”."], "error"
    if run.state == "interrupted":
        return [" ".join([reason, *kept])], "warning"
    if run.state == "stopped" and not run.has_result:
        return ["This run was stopped before it had a result."], "info"
    return [], "info"
