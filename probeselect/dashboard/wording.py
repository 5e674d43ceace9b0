"""Messages in the page's words: an option is called by the label of its field."""

from dataclasses import replace

from probeselect.model.errors import InputError
from probeselect.model.options import Option, worded, worded_table
from probeselect.model.selection import Selection
from probeselect.model.settings import Settings
from probeselect.model.settings.decoding import DecodeSettings, SimulationSettings
from probeselect.model.settings.validation import ValidationSettings
from probeselect.model.side_files import SIDE_FILES

LIMITS = "Limits"  # the server's to set, so the page has no field for them
_LABELS = {
    name: spec.label
    for declared in (ValidationSettings, SimulationSettings, DecodeSettings, Settings)
    for name, spec in declared.specs().items()
    if spec.section != LIMITS
} | {name: side.label for name, side in SIDE_FILES.items()}
_LABELS["labels"] = "Labels"
_PLACEHOLDERS = (None, "FILE", "PANEL", "NAME", "FIELD", "N")


def by_label(message: object) -> str:
    """The text, or an error's, with labels for options. One without a field stays a flag."""
    return worded(message.message if isinstance(message, InputError) else str(message), _label)


def in_page_words(selection: Selection) -> Selection:
    """A copy for showing. A download must be the file that the command line would write."""
    check = selection.verification
    return replace(
        selection,
        notes=tuple(map(by_label, selection.notes)),
        warnings=tuple(map(by_label, selection.warnings)),
        verification=replace(check, shortfalls=worded_table(check.shortfalls, by_label)),
        inseparable=worded_table(selection.inseparable, by_label),
    )


def _label(mention: Option) -> str:
    if mention.name not in _LABELS:
        return mention.flag
    value = "" if mention.value in _PLACEHOLDERS else f": {mention.value}"
    return f"“{_LABELS[mention.name]}{value}”"
