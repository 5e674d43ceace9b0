"""Choose a panel and its error rates; then decode signals, or simulate."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.controls import button, folds, select
from probeselect.dashboard.decode.earlier import EarlierExperiments, when_made
from probeselect.dashboard.decode.outputs import accuracy_parts, calls_parts
from probeselect.dashboard.decode.task import QueuedTask, Task
from probeselect.dashboard.results.downloads import Saver
from probeselect.dashboard.start.fields import Field
from probeselect.dashboard.style import card, line, stack
from probeselect.dashboard.text import heading, markup, notice_html, paragraph
from probeselect.dashboard.uploads import FileDrop
from probeselect.decoding.explanations import Panel
from probeselect.decoding.simulation import Simulation, example_signals
from probeselect.formats.writers.exports import table_csv
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.settings import Settings
from probeselect.model.settings.decoding import DecodeSettings, ErrorSettings, SimulationSettings
from probeselect.model.settings.reading import ReadingSettings
from probeselect.model.user_file import UserFile
from probeselect.pipeline.decoding import panel_of, read_panel, simulate_panel
from probeselect.pipeline.identifying import example_calls
from probeselect.pipeline.inputs import Inputs
from probeselect.runs.job import Job
from probeselect.runs.workspace import Workspace
from probeselect.samples import sample_source

Kind = TypeVar("Kind", DecodeSettings, SimulationSettings)
FROM_FILE, SAMPLE = "A panel's matrix from a file", "Sample panel for 24 simulated strains"
MOST_PASTED = 2_000_000  # characters
_OF_THE_FILE = ("signal_format", "signal_column", "sheet", "min_beads", "blocks_per_sample")
# A simulation reads its panel in the server's own process, so that must be small.
LIMITS = {"max_megabytes": 20, "max_cells": 20_000_000}


class DecodeView(pn.viewable.Viewer):
    """The form that decodes signals or simulates samples.

    With a `run_id` it is part of that run's result; without, a page that offers every run.
    """

    def __init__(
        self, workspace: Workspace, run_id: str | None, *, dark: bool = False, point: int = 0
    ) -> None:
        super().__init__()
        self._workspace, self._run_id, self._point, self._dark = workspace, run_id, point, dark
        specs = SimulationSettings.specs() | DecodeSettings.specs()
        names = [*ErrorSettings.specs(), "call_error", "threshold", "lit", *_OF_THE_FILE]
        names += ["up_to", "trials"]
        self._fields = {name: Field(specs[name], self._review) for name in names}
        self._choice = select("Panel", self._panels(), visible=run_id is None)
        self._matrix = self._drop("Drop the panel's matrix here", "Targets x the panel's probes")
        self._labels = self._drop("Labels", "The panel's CSV, if the signals name probes by label")
        self._classes = self._drop("Drop classes here", "To name samples by their classes")
        self._signals = self._drop(
            "Drop signals here",
            "From Luminex, GenePix, QuantStudio or CFX, or any table of probes and samples",
        )
        self._pasted = pmui.TextAreaInput(
            label="Or paste cells from a spreadsheet",
            max_length=MOST_PASTED + 1,
            rows=4,
            margin=0,
            sizing_mode="stretch_width",
            sx={"& textarea": {"fontFamily": "monospace", "fontSize": 13}},
        )
        self._saver, self._calls, self._accuracy = Saver(), stack(), stack()
        self._example = False
        self._decoding = QueuedTask(
            "Decode signals", self._prepare_decoding, self._show_new_calls, workspace
        )
        self._earlier = EarlierExperiments(workspace, self._show_calls)
        self._simulating = Task("Simulate", self._prepare_simulation, self._show_accuracy)
        self._choice.param.watch(self._change_panel, "value")
        for drop in (self._matrix, self._classes):
            drop.param.watch(self._change_panel, "files")
        self._signals.param.watch(self._forget_pasted, "files")
        self._change_panel()

    def __panel__(self) -> pn.Column:
        sheet = card if self._run_id is None else stack
        more = stack(self._classes, self._row("fit_errors", "new_strains", "seed"), gap=18)
        example = button("Try simulated signals", self._try_example, variant="text")
        signals = stack(self._signals, self._row("threshold", "lit"), gap=12)
        of_the_file = stack(self._row(*_OF_THE_FILE[:3]), self._row(*_OF_THE_FILE[3:]), gap=18)
        return stack(
            sheet(
                line(heading("Decode an experiment"), example),
                self._choice,
                line(self._matrix, self._labels, gap=18, align="start"),
                line(signals, self._pasted, gap=18, align="start"),
                self._row("false_positive", "false_negative", "call_error", "max_group_size"),
                folds(
                    ("How the file is read", of_the_file), ("Classes, fitted rates and seed", more)
                ),
                self._decoding,
                self._earlier.widget,
                self._calls,
            ),
            sheet(
                heading("Accuracy before ordering"),
                paragraph(
                    "Decodes simulated samples of random targets, with these errors.", "muted"
                ),
                self._row("up_to", "trials"),
                self._simulating,
                self._accuracy,
            ),
            self._saver,
            gap=16 if self._run_id is None else 28,
            margin=(0 if self._run_id is None else 18, 0, 0, 0),
        )

    def _drop(self, label: str, hint: str) -> FileDrop:
        return FileDrop(self._workspace, label=label, hint=hint, compact=True)

    def _row(self, *names: str) -> pn.Row:
        views = (self._fields[name].view for name in names)
        return line(*views, gap=18, align="start", margin=(6, 0, 0, 0))

    def _panels(self) -> dict[str, str]:
        """The panels to choose from, by label.

        Two runs may have one name, so each label ends in when its run was made.
        """
        panels: dict[str, str] = {}
        for run in self._workspace.list() if self._run_id is None else ():
            if run.kind == "select" and run.has_result and not run.active:
                label = f"{run.name} ({run.size:,} probes, {when_made(run)})"
                panels[label + f" {run.id}" * (label in panels)] = run.id
        return panels | {SAMPLE: SAMPLE, FROM_FILE: FROM_FILE}

    def _review(self) -> None:
        for field in self._fields.values():
            field.check()

    def _change_panel(self, event: object = None) -> None:
        self._matrix.visible = self._labels.visible = self._choice.value == FROM_FILE
        for task, output in ((self._decoding, self._calls), (self._simulating, self._accuracy)):
            task.stop()
            output.objects = []
        self._earlier.offer(self._run_id or self._choice.value, self._point)

    def _forget_pasted(self, event: Any) -> None:
        if event.new:
            self._pasted.param.update(value="", value_input="")

    def _settings(self, kind: type[Kind]) -> Kind:
        fields = [field for name, field in self._fields.items() if name in kind.specs()]
        for field in fields:
            if not field.check():
                raise InputError(f"“{field.spec.label}”: {field.widget.helper_text}")
        return kind.from_dict({field.spec.name: field.value() for field in fields} | LIMITS)

    def _source(self) -> tuple[UserFile | None, tuple[str, int] | None]:
        """The panel chosen now: its matrix, or else its run and point."""
        choice = self._run_id or self._choice.value
        if choice not in (SAMPLE, FROM_FILE):
            return None, (choice, self._point)
        matrix = sample_source("small.panel.csv") if choice == SAMPLE else self._matrix.file
        if matrix is None:
            raise InputError("Drop the panel's matrix first. Every result offers it for download.")
        return matrix, None

    def _loader(self) -> Callable[[Monitor], Panel]:
        """A function that loads that panel. The workspace checks again that a run may be seen."""
        (matrix, of_run), classes = self._source(), self._classes.file
        if of_run:
            return lambda monitor: panel_of(self._workspace.selection(*of_run), classes)
        assert matrix
        inputs = Inputs((matrix,), classes=classes)
        return partial(read_panel, inputs, ReadingSettings.from_dict(LIMITS))

    def _given_signals(self) -> UserFile:
        text = self._pasted.value_input or ""
        if len(text) > MOST_PASTED:
            raise InputError("That is too much to paste. Save it as a file and drop it here.")
        if text.strip() and self._signals.file:
            raise InputError("There is both a file of signals and pasted text. Remove one.")
        if (
            signals := UserFile("pasted text", text.encode())
            if text.strip()
            else self._signals.file
        ):
            return signals
        raise InputError("Drop a file of signals, or paste them.")

    async def _try_example(self, event: object) -> None:
        self._example = True
        await self._decoding.run()

    def _prepare_decoding(self) -> Callable[[Monitor], Job]:
        example, self._example = self._example, False
        self._calls.objects = []
        settings, load = self._settings(DecodeSettings), self._loader()
        matrix, of_run = self._source()

        def job(signals: UserFile, options: DecodeSettings) -> Job:
            table = self._labels.file if self._choice.value == FROM_FILE else None
            inputs = Inputs((signals,), self._classes.file, candidates=(table,) if table else ())
            return Job(inputs, Settings(), "decode", panel=matrix, options=options, of_run=of_run)

        def simulated(monitor: Monitor) -> Job:
            if (panel := load(monitor).incidence).genotypes:
                calls = table_csv(example_calls(panel, settings.seed).reset_index())
                return job(UserFile("simulated calls", calls), settings)
            table = example_signals(panel, settings).reset_index()
            errors = {name: getattr(settings, name) for name in ErrorSettings.specs()}
            return job(UserFile("simulated signals", table_csv(table)), DecodeSettings(**errors))

        if example:
            return simulated
        given = job(self._given_signals(), settings)
        return lambda monitor: given

    def _prepare_simulation(self) -> Callable[[Monitor], Simulation]:
        self._accuracy.objects = []
        settings, load = self._settings(SimulationSettings), self._loader()
        return lambda monitor: simulate_panel(load(monitor), settings, monitor)

    def _show_new_calls(self, run_id: str) -> None:
        self._show_calls(run_id)
        self._earlier.offer(self._run_id or self._choice.value, self._point)

    def _show_calls(self, run_id: str) -> None:
        try:
            decoding = self._workspace.decoding(run_id)
        except InputError as refusal:
            self._calls.objects = [markup(notice_html("error", refusal.message))]
        else:
            self._calls.objects = calls_parts(decoding, self._saver, self._dark)

    def _show_accuracy(self, simulation: Simulation) -> None:
        self._accuracy.objects = accuracy_parts(simulation, self._saver, self._dark)
