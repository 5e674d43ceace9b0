"""Scoring a panel that already exists."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from probeselect.formats.side_files.panel_labels import labels_if_any
from probeselect.model.bits import Array, Bits, unpack
from probeselect.model.compiling.clock import announcing_compilation
from probeselect.model.errors import InputError
from probeselect.model.evidence import TemperatureWindow
from probeselect.model.incidence import Incidence
from probeselect.model.labels import is_label, labelled, with_labels
from probeselect.model.monitor import Monitor
from probeselect.model.selection import describe_shortfalls
from probeselect.model.settings import Settings
from probeselect.model.user_file import UserFile
from probeselect.model.verification.panel import Verification, verify_panel
from probeselect.model.wording import counted, listed
from probeselect.pipeline.annotate import describe_probes, summarise_causes
from probeselect.pipeline.causes import explain_shortfalls
from probeselect.pipeline.confirming import Confirmer
from probeselect.pipeline.evidence import gather_evidence
from probeselect.pipeline.inputs import Inputs
from probeselect.pipeline.near_misses import offer_margins
from probeselect.pipeline.prepare import SelectionInput, prepare
from probeselect.pipeline.ranking import ranked

_MOST_NAMED = 10
_SHORTFALLS_A_ROUND = 50


class Check(NamedTuple):
    """The verdict on a panel, and what it rests on."""

    size: int
    verification: Verification
    passed: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    verdict: str
    panel: Incidence
    sites: pd.DataFrame | None = None
    window: TemperatureWindow | None = None


def check_panel(
    inputs: Inputs, panel: UserFile | tuple[str, ...], settings: Settings, monitor: Monitor
) -> Check:
    """Score a panel, given as a file or as names or sequences. Virtual probes are left out.

    It passes if it binds every target (unless the coverage is 0), no other candidate would help
    any shortfall, and the background lights up no probe.
    """
    if isinstance(panel, UserFile):
        inputs, name = replace(inputs, require=(panel,), locked=()), panel.name
    else:
        inputs, name = replace(inputs, require=(), locked=panel), "the panel"
    settings = replace(settings, max_probes=None)  # it limits a search, and here is none
    with announcing_compilation(monitor):
        prepared = prepare(inputs, settings, monitor, required_from=name)
        chosen = np.flatnonzero(prepared.required)
        if not len(chosen):
            raise InputError(f"{name}: there is no real probe to check.")
        prepared, found = _verified(
            Confirmer(prepared, settings, monitor), chosen, settings, monitor
        )
        found = offer_margins(
            explain_shortfalls(found, prepared, settings, monitor), prepared, settings
        )
        if prepared.design:  # as they were listed
            chosen = chosen[np.argsort(prepared.design.rows[chosen])]
        described = describe_probes(prepared.incidence.take(chosen), settings)
        probes, sites, window, notes, warnings = gather_evidence(
            described, prepared.design, settings
        )
    clauses = [counted(len(chosen), "probe"), describe_shortfalls(found, settings)]
    if found.avoidable:
        clauses.append(f"other probes would help {found.avoidable:,} of these")
    elif found.has_shortfalls and not found.groups_sampled:
        clauses.append("no other candidate would help")
    lit = prepared.design.on_background if prepared.design else ()
    if lit:
        clauses.append(f"the background may light up {counted(len(lit), 'probe')}")
    bound = unpack(np.bitwise_or.reduce(probes.binds), len(probes.targets))
    missed = np.array(probes.targets, object)[~bound].tolist() if settings.coverage else []
    if missed:
        nothing = "no marker is called in" if probes.genotypes else "no probe binds"
        clauses.append(f"{nothing} {listed(missed, 3)}")
    passed = not (found.avoidable or lit or missed)
    probes = ranked(probes, settings, prepared.class_labels, found.short_pairs)
    probes = _with_own_labels(labelled(probes, prepared.classes), panel, prepared.given_labels)
    return Check(
        size=len(chosen),
        verification=found,
        passed=passed,
        notes=(*prepared.notes, *notes),
        warnings=(
            *prepared.warnings,
            *_named_faults(found, probes),
            *summarise_causes(found),
            *warnings,
        ),
        verdict=f"{'Passed' if passed else 'Failed'}: {'; '.join(clauses)}.",
        panel=probes,
        sites=with_labels(sites, probes.probes),
        window=window,
    )


def _with_own_labels(
    checked: Incidence, given: UserFile | tuple[str, ...], looked_up: dict[str, str]
) -> Incidence:
    """A panel that came with labels keeps them: they may be on its tubes."""
    names = checked.probes["probe"]
    own = {name: name for name in names if is_label(name)} | looked_up
    if isinstance(given, UserFile):
        own |= {probe: label for label, (probe, _) in labels_if_any(given).items()}
    labels = names.map(own)
    if labels.hasnans or not labels.is_unique or not all(map(is_label, labels)):
        return checked
    return replace(checked, probes=checked.probes.assign(label=labels.astype(str)))


def _verified(
    confirmer: Confirmer, chosen: Array, settings: Settings, monitor: Monitor
) -> tuple[SelectionInput, Verification]:
    """Make sure of the panel's cells, and of candidates that seem to help where it falls short: a
    panel must not fail for the lack of a probe that only the quick rule would have."""
    confirmer.look_up(chosen)
    confirmer.scan(chosen)
    while True:
        prepared, step = confirmer.prepared, partial(monitor.step, "Verifying")
        step()
        found = verify_panel(prepared.incidence, chosen, settings, prepared.class_labels, step)
        if not found.avoidable or confirmer.scanned.all():
            return prepared, found
        doubted = _helpers(prepared.incidence, found.shortfalls, ~prepared.required)
        if not (confirmer.look_up(doubted) or confirmer.scan(doubted)):
            return prepared, found


def _helpers(incidence: Incidence, shortfalls: pd.DataFrame, spare: Array) -> Array:
    """A spare candidate for each of the worst shortfalls that one would help."""
    place = {name: row for row, name in enumerate(incidence.targets)}

    def cells(plane: Bits, target: str) -> Array:
        return plane[:, place[target] >> 6] >> np.uint64(place[target] & 63) & np.uint64(1) != 0

    helpers = []
    worst = shortfalls.query("avoidable and kind != 'group pair'").head(_SHORTFALLS_A_ROUND)
    for first, second in zip(worst["first"], worst["second"], strict=True):
        helps = cells(incidence.binds, first)
        if second:
            helps &= cells(incidence.clear, second)
            helps |= cells(incidence.binds, second) & cells(incidence.clear, first)
        helpers += np.flatnonzero(helps & spare)[:1].tolist()
    return np.unique(np.array(helpers, np.int64))


def _named_faults(found: Verification, panel: Incidence) -> list[str]:
    """A sentence for each kind of shortfall. Those that other probes would help are named first."""
    table = found.shortfalls.sort_values("avoidable", ascending=False, kind="stable")
    targets, pairs = (table[table["kind"] == kind] for kind in ("target", "pair"))
    pairs = pairs.assign(first=pairs["first"] + '" with "' + pairs["second"])
    unbound = targets[targets["achieved"] == 0]
    dark = unbound["first"].isin(np.array(panel.targets, object)[panel.cells()[1].all(axis=1)])
    on_targets = {
        "The panel misses": unbound[dark],
        "With only unsure sites there, the panel may miss": unbound[~dark],
        "Too few of its probes bind": targets[targets["achieved"] > 0],
    }
    faults = {"Too few of its markers are called in": targets} if panel.genotypes else on_targets
    faults |= {
        "The panel confuses": pairs[pairs["achieved"] == 0],
        "Too few of its probes guard against confusing": pairs[pairs["achieved"] > 0],
    }
    return [
        f"{fault} {listed(rows['first'].tolist(), _MOST_NAMED)}."
        for fault, rows in faults.items()
        if len(rows)
    ]
