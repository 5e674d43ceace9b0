"""Finding the probes that a user names by their labels.

A label belongs to one panel, so it has to be looked up: in the names of a matrix, in a panel's
table beside the list, or in the panel that the same run gives without the list's labels.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from probeselect.candidates.oligos.pool import ProbeLists
from probeselect.formats.side_files.panel_labels import (
    Labelled,
    labels_if_any,
    panels_beside,
    read_labels,
)
from probeselect.model.errors import InputError
from probeselect.model.incidence import Incidence
from probeselect.model.labels import is_drawn_name, is_label, named_in_labels
from probeselect.model.user_file import UserFile
from probeselect.model.wording import counted, listed

Found = dict[str, Labelled]


def look_up_labels(
    lists: ProbeLists,
    matrix: Incidence | None,
    files: Sequence[UserFile],
    panel_for: Callable[[ProbeLists], pd.DataFrame],
    notes: list[str],
) -> tuple[ProbeLists, dict[str, str]]:
    """The lists with probes in the place of labels, and the label of each such probe.

    `files` hold the lists. `panel_for` selects a panel under other lists, as a last resort. A text
    that is the name of a probe is never taken as a label.
    """
    both = pd.concat([lists.required, lists.excluded])
    labels = [text for text in both["probe"][both["sequence"] == ""].unique() if is_label(text)]
    if not labels:
        return lists, {}
    given = matrix.probes if matrix else pd.concat([both[both["sequence"] != ""], lists.own])
    names = {name.casefold() for name in (*given["probe"], *(matrix.aliases if matrix else ()))}
    labels = [text for text in labels if text.casefold() not in names]
    found: Found = {}

    def take(more: Found, where: str) -> bool:
        if new := [label for label in labels if label in more and label not in found]:
            found.update({label: more[label] for label in new})
            example = f'"{new[0]}" is "{found[new[0]].probe}"'
            notes.append(f"Looked up {counted(len(new), 'label')} in {where}: {example}.")
        return bool(new)

    for name, known in _beside(files, labels):
        take(known, name)
    if matrix:
        probes = matrix.probes["probe"].tolist()
        places = named_in_labels(labels, probes)
        take({label: Labelled(probes[at], "") for label, at in places.items()}, "the matrix")

    def take_from_run(lists: ProbeLists) -> bool:
        rows = panel_for(lists)[["label", "probe", "sequence"]].itertuples(index=False)
        where = "the panel that this run gives without them"
        return take({label: Labelled(*probe) for label, *probe in rows}, where)

    # Each round may find the labels of one more panel, as where probes were excluded in turn.
    while unknown := [label for label in labels if label not in found]:
        rest = _with_probes(lists, found, unknown, matrix)
        bare = replace(rest, required=rest.required[:0], excluded=rest.excluded[:0])
        has_others = not found and len(rest.required) + len(rest.excluded) > 0
        if not (take_from_run(rest) or (has_others and take_from_run(bare))):
            raise InputError(
                f"No probe is named or labelled {listed(unknown)}. A label belongs to one panel, "
                "and these settings give another. Give those rows of the panel's table, or the "
                "probes' names or sequences."
            )
    return _with_probes(lists, found, [], matrix), {p.probe: label for label, p in found.items()}


def with_labels_of(
    panel: Incidence, table: UserFile | None, matrix: UserFile | None
) -> tuple[Incidence, list[str]]:
    """A panel read from its `matrix`, with the labels in its `table`, and notes on that.

    Without a table, one in or beside the matrix serves if it lists the very same probes.
    """
    names = panel.probes["probe"].tolist()
    if table:
        source, known = table.name, read_labels(table)
        if absent := sorted(set(names) - {probe for probe, _ in known.values()}):
            raise InputError(
                f"{source}: has no label for {listed(absent)}. Give the table and the matrix of "
                "the same panel."
            )
    else:
        beside = [*panels_beside(matrix)] if matrix else []
        if matrix and matrix.name.lower().endswith(".xlsx"):  # a workbook has the table too
            beside = [(matrix.name, labels_if_any(matrix))]
        same = [(n, known) for n, known in beside if [p for p, _ in known.values()] == names]
        if len({tuple(known) for _, known in same}) != 1:
            return panel, []
        source, known = same[0]
    label_of = {probe: label for label, (probe, _) in known.items()}
    probes = panel.probes.assign(label=panel.probes["probe"].map(label_of))
    return replace(panel, probes=probes), [f"Took the probes' labels from {source}."]


def _beside(files: Sequence[UserFile], labels: list[str]) -> list[tuple[str, Found]]:
    """The panels beside the files. `InputError` if two have one of the labels for other probes."""
    panels = [panel for file in files for panel in panels_beside(file)] if labels else []
    for label in labels:
        meanings = {known[label].probe: name for name, known in panels if label in known}
        if len(meanings) > 1:
            raise InputError(
                f'The label "{label}" stands for different probes in {listed([*meanings.values()])}'
                ". Give that row of the panel's table, or the probe's name or sequence."
            )
    return panels


def _with_probes(
    lists: ProbeLists, found: Found, unknown: list[str], matrix: Incidence | None
) -> ProbeLists:
    """The lists with the labels that were `found` replaced, and the `unknown` ones left out."""

    def changed(table: pd.DataFrame) -> pd.DataFrame:
        table = table[~(table["probe"].isin(unknown) & (table["sequence"] == ""))].copy()
        for row in table.index[table["probe"].isin(found) & (table["sequence"] == "")]:
            probe, sequence = found[str(table.at[row, "probe"])]
            # The user's own candidate goes by name, which keeps its modifications.
            by_name = matrix is None and lists.own is not None and not is_drawn_name(probe)
            table.loc[row, ["probe", "sequence"]] = [probe, "" if by_name else sequence]
        return table.drop_duplicates().reset_index(drop=True)

    return replace(lists, required=changed(lists.required), excluded=changed(lists.excluded))
