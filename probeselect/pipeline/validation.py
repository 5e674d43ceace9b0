"""Cross-validation of a design with classes: each target is typed by a panel made without it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from probeselect.decoding.held_out import Validation, deal_folds, tally, type_targets
from probeselect.formats.side_files.classes import read_classes
from probeselect.model.bits import Array
from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import InputError
from probeselect.model.monitor import Monitor
from probeselect.model.options import option
from probeselect.model.settings import Settings
from probeselect.model.settings.validation import ValidationSettings
from probeselect.model.targets import TargetSequences
from probeselect.model.wording import counted, listed
from probeselect.pipeline.folds import design_without
from probeselect.pipeline.inputs import Inputs

Fold = Callable[[Inputs, Settings, Monitor], pd.DataFrame]
RunFolds = Callable[[Sequence[Fold], Inputs, Settings, Monitor], list[pd.DataFrame]]
_UNSURE = {"random": "light half of the time", "dark": "stay dark", "missing": "give no reading"}


def validate_design(
    inputs: Inputs, settings: Settings, options: ValidationSettings, run: RunFolds, monitor: Monitor
) -> Validation:
    """`run` does the folds, here or on a cluster."""
    parsed = inputs.read(settings, monitor)
    content = parsed.content
    if not isinstance(content, TargetSequences) and content.genotypes:
        raise InputError(
            f"{inputs.names[0]}: holds genotypes. Validation types left-out targets by the probes "
            "that they would light, so it does not apply to markers."
        )
    given, notes, warnings = read_classes(inputs.classes, content, settings)
    if given is None:
        raise InputError(
            "A left-out target can be typed only by its class. Give the classes, with "
            f"{option('classes')} or {option('class_field')}."
        )
    classes = np.array(given, object)
    dealt = deal_folds(classes, options.folds, settings.seed)
    _check(classes, dealt, options.folds)
    highest = int(Settings.specs()["coverage"].maximum or 0)
    asked = settings.coverage, settings.separation
    steps = range(min(options.higher, highest - max(asked)) + 1)
    demands = [(asked[0] + step, asked[1] + step) for step in steps]
    folds = [partial(_fold, n, dealt == n, classes, demands, options) for n in range(options.folds)]
    typed = pd.concat(run(folds, inputs, settings, monitor), ignore_index=True)
    method = (
        f"{options.folds} folds. Signals are predicted, not measured: unsure probes "
        f"{_UNSURE[options.unsure_probes]}, and assay errors are {options.false_positive:.1%} "
        f"false positives and {options.false_negative:.1%} false negatives."
    )
    doubts = _copies(content, dealt) if isinstance(content, TargetSequences) else []
    if alone := classes[dealt < 0].tolist():
        doubts.append(
            f"{counted(len(alone), 'class', 'classes')} of one target stayed in every design, "
            f"untested: {listed(alone)}."
        )
    return tally(typed, (*parsed.notes, *notes, method), (*parsed.warnings, *warnings, *doubts))


def _check(classes: Array, dealt: Array, folds: int) -> None:
    if len(set(classes)) < 2:
        raise InputError(f'Every target is of the class "{classes[0]}". Give two classes or more.')
    if not (count := int((dealt >= 0).sum())):
        raise InputError("No class has two targets, so none can be left out. Give wider classes.")
    if count < folds:
        raise InputError(
            f"Only {count:,} targets can be left out, too few for {folds} folds. "
            f"Lower {option('folds')}."
        )


def _fold(
    number: int,
    held: Array,
    classes: Array,
    demands: list[tuple[int, int]],
    options: ValidationSettings,
    inputs: Inputs,
    settings: Settings,
    monitor: Monitor,
) -> pd.DataFrame:
    trials, tables = design_without(held, demands, inputs, settings, monitor), []
    seed = (settings.seed + number) % 2**31
    for (coverage, separation), trial in zip(demands, trials, strict=True):
        with announcing_compilation(monitor):
            typed = type_targets(*trial, classes[held], options, seed, monitor)
        facts = {"coverage": coverage, "separation": separation, "probes": trial.held_out.shape[1]}
        tables.append(typed.assign(fold=number + 1, **facts))
    return pd.concat(tables)


def _copies(content: TargetSequences, dealt: Array) -> list[str]:
    """A warning of left-out targets whose very sequence is in their fold's design."""
    keys = [tuple(sorted(record.bases for record in t.records)) for t in content.targets]
    folds: dict[tuple[bytes, ...], set[int]] = {}
    for key, fold in zip(keys, dealt.tolist(), strict=True):
        folds.setdefault(key, set()).add(fold)
    count = sum(fold >= 0 and len(folds[key]) > 1 for key, fold in zip(keys, dealt, strict=True))
    said = f"{counted(count, 'left-out target')} had an identical sequence in the design"
    return [f"{said}, which flatters the accuracy."] if count else []
