"""The title of each view of a result, and how to read it."""

from collections.abc import Sequence

from probeselect.model.selection import Selection
from probeselect.model.wording import counted

Caption = tuple[str, str]
_MOST_NAMED = 4

HEAT_MAP = (
    "Which probe binds which target",
    "Each row is the pattern that a target should give. Targets with like patterns are placed "
    "together, and so are probes. An unsure cell, such as a near match, counts for neither "
    "coverage nor separation.",
)
WEAKEST = ("Weakest pairs", "The targets most easily mistaken for each other.")
POSITIONS = (
    "Where the probes bind",
    "Each position is counted in the record that the probe was drawn from. Probes spread along "
    "the sequence are less likely to fail together.",
)
MELTING = ("Melting temperatures", "A narrow spread lets all probes work at one temperature.")
FILTERS = ("Candidates removed", "How many candidate probes each filter turned down.")
OVERLAPS = ("Overlapping probes", "One mutation in the shared stretch could affect both probes.")
CAUSES = ("Why they fall short", "The shortfalls that are listed, by cause.")
INSEPARABLE = (
    "Targets that cannot be told apart",
    "The panel gives no sure difference between the targets of each set.",
)


def coverage(selection: Selection) -> Caption:
    counting = "markers called in" if selection.panel.genotypes else "probes that bind"
    return (
        "Coverage of each target",
        f"The number of {counting} each target.{_real_only(selection)} "
        "The higher it is, the more probes can fail before the target is missed.",
    )


def separation(selection: Selection) -> Caption:
    pairs = "pair of targets" if selection.classes is None else "pair of different classes"
    telling = "probes that bind one and not the other"
    if selection.panel.genotypes:
        telling = "markers that are called in both and differ"
    return (
        "Separation of pairs",
        f"For each {pairs}, the number of {telling}.{_real_only(selection)}",
    )


def window(selection: Selection) -> Caption:
    assert selection.window
    said = selection.window.sentence().removeprefix("Temperature window: ")
    return (
        "Temperature window",
        f"{said[0].upper()}{said[1:]} Each probe reads as predicted between the Tm of its "
        "nearest clear site and that of its weakest bound site. Unsure sites are left out.",
    )


def shortfalls(selection: Selection) -> Caption:
    check = selection.verification
    if not check.has_shortfalls:
        sampled = " Mixtures were checked by sampling, not in full." * check.groups_sampled
        return "Nothing falls short", f"The panel meets every demand that was checked.{sampled}"
    total = check.short_targets + check.short_pairs + (check.short_group_pairs or 0)
    listed = len(check.shortfalls)
    why = (
        "Virtual probes stand in for what is missing here, but they cannot be ordered."
        if selection.virtual_probes
        else "No other candidate would help these, so a larger panel would do no better."
    )
    if check.groups_sampled and not selection.virtual_probes:
        why = (
            "Mixtures were checked by sampling: others may fall short too, and more probes may "
            "help them. No other candidate would help a single target or a pair of targets."
        )
    if selection.held_to_limit:
        why = f"A larger panel would help {check.avoidable:,} of these."
    return counted(total, "shortfall"), why + f" The worst {listed:,} are listed." * (
        listed < total
    )


def _real_only(selection: Selection) -> str:
    return " Virtual probes are not counted." if selection.virtual_probes else ""


def input_names(names: Sequence[str]) -> str:
    """The files of a run for a heading. A hundred assemblies would fill the page."""
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return ", ".join(names[:_MOST_NAMED]) + more
