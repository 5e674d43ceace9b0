"""The real probes of a panel, in the forms that oligo vendors take."""

import re

import pandas as pd

from probeselect.formats.oligos.parsing import Oligo, idt_notation, parse_oligo
from probeselect.formats.tables.names import quote
from probeselect.formats.writers.text_output import table_csv
from probeselect.formats.writers.vendors import AGILENT, IDT, TWIST, Vendor
from probeselect.formats.writers.workbook import workbook_bytes
from probeselect.model.errors import InputError
from probeselect.model.incidence import as_ordered
from probeselect.model.labels import is_drawn_name, labels_of
from probeselect.model.options import option
from probeselect.model.selection import Selection
from probeselect.model.wording import counted, listed

_LONGEST_NAME = 15
_SAFE_NAME = re.compile(rf"\w{{1,{_LONGEST_NAME}}}", re.ASCII)
_IDT_SCALES = {"25nm": (15, 60), "100nm": (10, 90), "250nm": (5, 100)}  # the cheapest first
_PLATE_COLUMNS = {96: 12, 384: 24}


def panel_fasta(selection: Selection) -> bytes:
    """A record for each probe. Its label and its modifications follow the name."""
    probes, records = _real_probes(selection), []
    for name, label, bases, text in zip(
        probes["probe"], labels_of(probes), probes["sequence"], as_ordered(probes), strict=True
    ):
        words = ["_".join(name.split()), *[f"label={label}"] * (label != name)]
        words += ["as_ordered=" + " ".join(text.split())] * bool(text)
        records.append(f">{' '.join(words)}\n{bases}\n")
    return "".join(records).encode(errors="replace")


def idt_tubes(selection: Selection) -> bytes:
    """A row for each tube. Modified oligos start at the second scale, and are purified."""
    order, oligos = _order(selection, IDT, ["Name", "Sequence"]), _oligos(_real_probes(selection))
    scales = [
        next(
            scale
            for scale, (low, high) in list(_IDT_SCALES.items())[bool(oligo.as_ordered) :]
            if low <= len(oligo.bases) <= high
        )
        for oligo in oligos
    ]
    purifications = ["HPLC" if oligo.as_ordered else "STD" for oligo in oligos]
    # A space keeps the + of a locked first base from being a formula; an apostrophe would be sent.
    order["Sequence"] = order["Sequence"].str.replace(r"^(?=\+)", " ", regex=True)
    return table_csv(order.assign(Scale=scales, Purification=purifications))


def idt_plates(selection: Selection, wells: int) -> bytes:
    """A workbook with a sheet for each plate, filled row by row."""
    order = _order(selection, IDT, ["Name", "Sequence"])
    plates: dict[str, list[tuple[str, ...]]] = {}
    for position, probe in enumerate(order.itertuples(index=False)):
        plate, well = divmod(position, wells)
        row, column = divmod(well, _PLATE_COLUMNS[wells])
        rows = plates.setdefault(f"Plate {plate + 1}", [("Well Position", *order.columns)])
        rows.append((f"{chr(ord('A') + row)}{column + 1}", *probe))
    return workbook_bytes(plates)


def twist_pool(selection: Selection) -> bytes:
    return table_csv(_order(selection, TWIST, ["name", "sequence"]))


def agilent_probes(selection: Selection) -> bytes:
    return table_csv(_order(selection, AGILENT, ["ProbeID", "Sequence"]), "\t")


def _real_probes(selection: Selection) -> pd.DataFrame:
    """The probes that can be ordered, indexed by position in the panel."""
    probes = selection.panel.probes.reset_index(drop=True)
    probes = probes[~probes["virtual"]]
    if probes.empty:
        raise InputError("The panel has no real probe, so there is nothing to order.")
    if unknown := probes["probe"][probes["sequence"] == ""].tolist():
        raise InputError(
            f"No sequence is known for {listed(unknown, 3)}. Start from sequences, or from a "
            "matrix whose probes are named by their DNA."
        )
    return probes


def _order(selection: Selection, vendor: Vendor, titles: list[str]) -> pd.DataFrame:
    """The name and the sequence of each probe, as a vendor takes them."""
    probes, (name, shortest, longest, _) = _real_probes(selection), vendor
    if unfit := probes["probe"][~probes["sequence"].str.len().between(shortest, longest)].tolist():
        raise InputError(
            f"{name} takes {shortest} to {longest} nt, which rules out "
            f"{counted(len(unfit), 'probe')}: {listed(unfit, 3)}. "
            f"Select again with {option('length')} in that range."
        )
    sequences = _for_idt(probes) if vendor == IDT else _plain_only(probes, name)
    return pd.DataFrame(
        zip(_order_names(_tube_names(probes)), sequences, strict=True), columns=titles
    )


def _oligos(probes: pd.DataFrame) -> list[Oligo]:
    rows = zip(probes["probe"], probes["sequence"], as_ordered(probes), strict=True)
    return [parse_oligo(text, quote(name)) if text else Oligo(bases) for name, bases, text in rows]


def _for_idt(probes: pd.DataFrame) -> list[str]:
    notations = list(map(idt_notation, _oligos(probes)))
    for name, (_, unknown) in zip(probes["probe"], notations, strict=True):
        if unknown:
            raise InputError(
                f"{quote(name)} has {listed(unknown)}, for which no code of IDT's is known at that "
                "place. Write it in your list as IDT does, such as /5HEX/, or order from the "
                "panel's column as_ordered."
            )
    return [text for text, _ in notations]


def _plain_only(probes: pd.DataFrame, vendor: str) -> list[str]:
    """The sequences, for a vendor that prints oligos on a chip, from A, C, G and T alone."""
    rows = zip(probes["probe"], probes["sequence"], as_ordered(probes), strict=True)
    if unfit := [name for name, bases, text in rows if text or not re.fullmatch("[ACGT]+", bases)]:
        raise InputError(
            f"The sheet for {vendor} has no place for modifications or mixed bases, which rules "
            f"out {counted(len(unfit), 'probe')}: {listed(unfit, 3)}. Use a sheet for IDT, or "
            "order from the panel's table."
        )
    return probes["sequence"].tolist()


def _tube_names(probes: pd.DataFrame) -> pd.Series:
    """Each probe's label, unless the user gave it a name that every vendor takes."""
    names = probes["probe"]
    own = [_SAFE_NAME.fullmatch(name) is not None and not is_drawn_name(name) for name in names]
    return names.where(own, labels_of(probes))


def _order_names(names: pd.Series) -> list[str]:
    """Names that every vendor takes: any other is cut down, after its row in the panel."""
    first_use = ~names.str.casefold().duplicated()
    kept = {at: name for at, name in names[first_use].items() if _SAFE_NAME.fullmatch(name)}
    taken = set(map(str.casefold, kept.values()))
    for at, name in names.drop(list(kept)).items():
        stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
        new, attempt = f"n{at + 1}_{stem}"[:_LONGEST_NAME], 1
        while new.casefold() in taken:
            attempt += 1
            new = f"n{at + 1}_{attempt}"
        kept[at] = new
        taken.add(new.casefold())
    return [kept[at] for at in names.index]
