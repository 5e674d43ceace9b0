"""From a user's inputs to the candidates that a panel may be drawn from."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from probeselect.candidates.design import CandidateSet, design_candidates
from probeselect.candidates.oligos.pool import ProbeLists
from probeselect.formats.side_files.classes import read_classes
from probeselect.model.bits import Array
from probeselect.model.compiling import ahead
from probeselect.model.compiling.clock import Stopwatch
from probeselect.model.errors import InputError, Stopped
from probeselect.model.incidence import Incidence
from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.settings.probes import ProbeSettings
from probeselect.model.side_files import SIDE_FILES
from probeselect.model.targets import TargetSequences
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.labels import look_up_labels
from probeselect.pipeline.markers import filter_markers, refuse_marker_filters
from probeselect.pipeline.probe_lists import narrow_matrix, read_probe_lists, spell_out

# A matrix says for itself what binds, so the rule's name is of no account. The buffer gives the Tm
# of its probes, where it has their sequences.
_FOR_A_MATRIX = ("binding", *ProbeSettings.BUFFER)


@dataclass(frozen=True, eq=False)
class SelectionInput:
    """Candidates and classes, ready for a solver.

    Reusable at the coverage and separation that it was built for, or lower.
    """

    incidence: Incidence  # less the excluded probes
    required: Array  # a flag for each probe
    classes: tuple[str, ...] | None
    design: CandidateSet | None  # if the input was sequences
    start: tuple[str, ...]
    input_names: tuple[str, ...]
    input_sha256: str
    seconds: dict[str, float]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    given_labels: dict[str, str] = field(default_factory=dict)  # of probes that were listed so

    @property
    def class_labels(self) -> Array | None:
        return _labels(self.classes)


def prepare(
    inputs: Inputs,
    settings: Settings,
    monitor: Monitor,
    required_from: str = option("require"),
    among: Array | None = None,
) -> SelectionInput:
    """Read the inputs, and draw candidates if they are sequences.

    `required_from` is what messages call the list of required probes. With `among`, all but the
    targets at those positions are dropped before any candidate is drawn.
    """
    watch = Stopwatch()
    reading = inputs.read(settings, monitor)
    content = reading.content
    ahead.expect(_kind_of_run(content, settings), settings.cores)
    classes, class_notes, class_warnings = read_classes(inputs.classes, content, settings)
    list_notes: list[str] = []
    list_warnings: list[str] = []
    lists = read_probe_lists(inputs, settings, required_from, list_notes, list_warnings)
    if isinstance(content, Incidence) and content.genotypes:
        settings.check_for_genotypes()
    else:
        refuse_marker_filters(inputs.names[0], settings)
    if isinstance(content, Incidence):
        _refuse_sequence_options(inputs, settings)
    sha256, watch = inputs.sha256(reading), watch.after("read")

    def built(lists: ProbeLists, monitor: Monitor) -> SelectionInput:
        notes, warnings, design = [*list_notes], [*list_warnings], None
        if isinstance(content, TargetSequences):
            lists = spell_out(lists, notes)
            design = design_candidates(content, settings, monitor, lists, _labels(classes))
            incidence, required = design.incidence, design.required
        else:
            incidence, required = narrow_matrix(content, lists, warnings)
            if incidence.genotypes:
                incidence, required = filter_markers(incidence, required, settings, notes, warnings)
        drawn_notes, drawn_warnings = (design.notes, design.warnings) if design else ((), ())
        return SelectionInput(
            incidence=incidence,
            required=required,
            classes=classes,
            design=design,
            start=inputs.start,
            input_names=inputs.names,
            input_sha256=sha256,
            seconds=watch.after("candidates").seconds,
            notes=(*reading.notes, *drawn_notes, *class_notes, *notes),
            warnings=(*reading.warnings, *drawn_warnings, *class_warnings, *warnings),
        )

    def panel_for(lists: ProbeLists) -> pd.DataFrame:
        from probeselect.pipeline.solve import solve  # which imports this module

        monitor.step("Looking up labels")
        unwatched = Monitor(should_stop=monitor.should_stop)
        selection = solve(built(lists, unwatched), settings, unwatched)
        if selection.stopped:
            raise Stopped
        return selection.panel.probes

    matrix = content if isinstance(content, Incidence) else None
    files = (*inputs.require, *inputs.exclude)
    lists, labels = look_up_labels(lists, matrix, files, panel_for, list_notes)
    if among is not None:  # only now, as labels are those of a panel for all the targets
        content, matrix = content.of_targets(among), None
        classes = classes and tuple(classes[at] for at in among)
    return replace(built(lists, monitor), given_labels=labels)


def _kind_of_run(content: Incidence | TargetSequences, settings: Settings) -> str:
    if isinstance(content, Incidence):
        return "genotypes" if content.genotypes else "matrix"
    return str(settings.binding)


def _labels(classes: tuple[str, ...] | None) -> Array | None:
    return None if classes is None else np.unique(classes, return_inverse=True)[1]


def _refuse_sequence_options(inputs: Inputs, settings: Settings) -> None:
    names = [
        name for name, side in SIDE_FILES.items() if side.sequences_only and inputs.files(name)
    ]
    names += ["assay"] * (settings.assay != ProbeSettings.specs()["assay"].default)
    names += [
        name
        for name in ProbeSettings.specs()
        if getattr(settings, name) != settings.usual(name) and name not in _FOR_A_MATRIX
    ]
    if settings.unsure_within == 0:  # as it is in any matrix
        names.remove("unsure_within")
    if names:
        raise InputError(
            f"{', '.join(map(option, names))}: only for sequences, and {inputs.names[0]} is a "
            "matrix, which already says what binds. Leave that out, or give the targets' sequences."
        )
