"""The start page."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import panel as pn

from probeselect.dashboard.controls import button, step
from probeselect.dashboard.start.input_form import InputForm
from probeselect.dashboard.start.main_input import MainInput
from probeselect.dashboard.start.run_bar import TASKS, RunBar
from probeselect.dashboard.start.settings_form import SettingsForm
from probeselect.dashboard.style import card, line, stack
from probeselect.dashboard.text import Notice, markup
from probeselect.model.errors import InputError
from probeselect.model.settings import Settings
from probeselect.pipeline.inputs import Inputs
from probeselect.runs.job import Job
from probeselect.runs.workspace import Workspace
from probeselect.samples import SAMPLES, Sample, sample_source

INTRODUCTION = """
<h1>The fewest probes that tell your targets apart</h1>
<p class="lead">Give it related sequences, or a table of which probes bind which targets. It finds
the smallest panel of probes that detects every target and tells each pair apart, even when a few
probes misfire.</p>
"""
SAMPLE_EFFORT = 0.1  # a first look should take seconds; "Search longer" goes on from it


class _Form(NamedTuple):
    inputs: InputForm
    settings: SettingsForm
    bar: RunBar


class StartView(pn.viewable.Viewer):
    """A drop zone. The form around it is built when there is a file for it to be about."""

    def __init__(self, workspace: Workspace, open_run: Callable[[str], None]) -> None:
        super().__init__()
        self._workspace, self._open_run = workspace, open_run
        self._main = MainInput(workspace, self._load_sample)
        self._main.drop.param.watch(lambda event: self._form, "files")
        self._sample_problem = Notice()
        sample = button("Run a sample", self._run_sample, icon="bolt", size="large")
        # Each part has its place from the start, as moving the drop zone would end its uploads.
        self._understood, self._demands = stack(visible=False), stack()
        self._bar_place = stack(styles={"display": "contents"})
        half = {"flex": "1 1 0"}
        self._second = card(self._demands, styles=half, visible=False)
        first = card(step(1, "Your targets"), self._main, self._understood, styles=half)
        self._view = stack(
            line(markup(INTRODUCTION), sample, gap=48),
            self._sample_problem,
            line(first, self._second, align="flex-start", gap=16),
            self._bar_place,
            gap=16,
        )

    def __panel__(self) -> pn.Column:
        return self._view

    def load(self, job: Job) -> None:
        """Fill the form as it was for this job."""
        inputs, settings, bar = self._form
        settings.load({name: getattr(job.settings, name) for name in Settings.specs()})
        inputs.load(job.inputs)
        bar.task.value = job.kind if job.kind in TASKS else "select"
        bar.panel.files = [job.panel] if job.panel else []

    @cached_property
    def _form(self) -> _Form:
        settings = SettingsForm()
        inputs = InputForm(self._workspace, self._main.drop, settings)
        bar = RunBar(self._workspace, lambda: self._submit(self._job, bar.problem))
        settings.param.watch(lambda event: bar.problem.clear(), ["changed", "sequences"])
        with pn.io.hold():
            self._understood.param.update(objects=[inputs], visible=True)
            self._demands.objects = [step(2, "What the panel must do"), settings]
            self._second.visible = True
            self._bar_place.objects = [bar]
        return _Form(inputs, settings, bar)

    def _load_sample(self, sample: Sample) -> None:
        inputs, settings, _ = self._form
        self._main.drop.files = []
        settings.load({n: getattr(sample, n) for n in ("coverage", "separation", "genotypes")})
        classes = sample_source(sample.classes) if sample.classes else None
        inputs.load(Inputs((sample_source(sample.file),), classes))

    def _run_sample(self, event: object) -> None:
        sample = SAMPLES["small"]
        settings = Settings(
            coverage=sample.coverage, separation=sample.separation, effort=SAMPLE_EFFORT
        )
        inputs, name = Inputs((sample_source(sample.file),)), f"Sample: {sample.label}"
        self._submit(lambda: Job(inputs, settings, name=name), self._sample_problem)

    def _job(self) -> Job:
        form = self._form
        kind, inputs, panel = form.bar.task.value, form.inputs.inputs(), form.bar.panel
        if form.inputs.busy or panel.busy:
            raise InputError("A file is still being uploaded. Start when it has arrived.")
        if not inputs.data:
            raise InputError("Add your targets first: drop a file, paste text or load a sample.")
        if kind == "verify" and not panel.file:
            raise InputError("Add the panel to check.")
        checked = panel.file if kind == "verify" else None
        return Job(inputs, form.settings.settings(), kind, panel=checked)

    def _submit(self, job: Callable[[], Job], problem: Notice) -> None:
        problem.clear()
        try:
            self._open_run(self._workspace.submit(job()))
        except InputError as refusal:
            problem.show(refusal.message)
