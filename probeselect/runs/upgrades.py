"""What a store of format 1 holds, in the terms of format 2."""

import json
import re
from dataclasses import replace
from typing import Any

from probeselect.model.labels import labelled, with_labels
from probeselect.model.options import option, worded_table
from probeselect.model.selection import Drawing

# The flags that the messages of format 1 spelled out, and that the page has a field for.
_NAMES = (
    "background|bind-within|candidates|class-field|classes|coverage|encoding|every-length|exclude|"
    "formamide|gc|keep-orientation|length|magnesium|max-group-size|max-overlap|max-run|method|"
    "min-complexity|min-dimer-dg|min-hairpin-dg|missing-sequence|oligo-concentration|require|salt|"
    "separation|sheet|single-stranded|targets-in|threshold|tm|unsure-within"
)
# Quoted text is the user's, so it is matched only to be passed over.
_FLAG = re.compile(
    rf'"[^"]*"|(?<![\w-])--(?P<name>{_NAMES})(?![\w-])'
    r"(?: (?P<value>\d+(?:[-.]\d+)*|off|clear|rows|columns|auto|ocp|ilp|FILE|PANEL)\b)?"
)


def upgrade_message(message: str) -> str:
    """The message with its flags as values, so that each front end words them."""

    def mention(found: re.Match[str]) -> str:
        name = found["name"]
        return option(name.replace("-", "_"), found["value"]) if name else found[0]

    return _FLAG.sub(mention, message)


def upgrade_job(record: str) -> str:
    """A job's record with a list of files, not one or none, for each side file that may repeat."""
    job = json.loads(record)
    for side in ("require", "exclude", "background", "candidates"):
        job["inputs"][side] = [file] if (file := job["inputs"].get(side)) else []
    return json.dumps(job)


def upgrade_fields(kind: str, stored: dict[str, Any]) -> dict[str, Any]:
    """The fields of one record in an archive of format 1, as format 2 has them."""
    if kind not in ("outcome", "check"):
        return stored
    check = stored["verification"]
    upgraded = stored | {
        "notes": tuple(map(upgrade_message, stored["notes"])),
        "warnings": tuple(map(upgrade_message, stored["warnings"])),
        "verification": replace(check, shortfalls=worded_table(check.shortfalls, upgrade_message)),
    }
    if kind == "outcome":
        facts, tables = stored["facts"], stored["tables"]
        upgraded |= {name: worded_table(table, upgrade_message) for name, table in tables.items()}
        upgraded |= {name: facts[name] for name in ("cut_short", "searches") if name in facts}
        if "filters" in facts:
            upgraded["drawing"] = Drawing(facts["candidates_drawn"], facts["filters"])
            upgraded["fragile_targets"] = tuple(facts["fragile_targets"])
    return upgraded


def add_labels(kind: str, stored: dict[str, Any]) -> dict[str, Any]:
    """The fields of one record, with labels if it holds a panel that was stored without them."""
    if kind not in ("outcome", "check") or "label" in stored["panel"].probes:
        return stored
    panel = labelled(stored["panel"], stored.get("classes"))
    return stored | {"panel": panel, "sites": with_labels(stored.get("sites"), panel.probes)}
