"""A widget for each setting, made from its `Spec`."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import panel as pn
import panel_material_ui as pmui

from probeselect.dashboard.controls import select
from probeselect.dashboard.style import stack
from probeselect.dashboard.text import paragraph
from probeselect.dashboard.wording import by_label
from probeselect.model.errors import InputError
from probeselect.model.methods import METHODS
from probeselect.model.options import option
from probeselect.model.settings.spec import OFF, Spec
from probeselect.model.wording import counted

AUTOMATIC = "automatic"
STEPPED = ("coverage", "separation", "max_group_size")
# The buttons for more and fewer have no names. From the keyboard, the arrow keys do their work.
_STEPS_FOR_THE_MOUSE = {
    "components": {"MuiIconButton": {"defaultProps": {"tabIndex": -1, "aria-hidden": True}}}
}


def explain(spec: Spec, value: Any) -> str:
    """What this value buys, in plain words, where that can be said; otherwise the spec's help."""
    match spec.name, value:
        case "coverage", 0:
            return "A target may go undetected: only telling targets apart counts."
        case "coverage", 1:
            return "One probe binds each target. If it fails, the target is missed."
        case "coverage", _:
            spare = counted(value - 1, "failed probe")
            return f"{value} probes bind each target, so detection survives {spare}."
        case "separation", 0:
            return "Targets need not be told apart: only detecting them counts."
        case "separation", 1:
            return "One probe tells each pair apart. If it is wrong, they are confused."
        case "separation", 2:
            return "2 probes tell each pair apart: a wrong probe is noticed. 3 would correct it."
        case "separation", _:
            wrong = counted((value - 1) // 2, "wrong probe")
            return f"{value} probes tell each pair apart, so a call survives {wrong}."
        case "max_group_size", 1 if not spec.optional:
            return "Each sample holds a single target. Raise it for mixed infections."
        case "max_group_size", _ if not spec.optional:
            return f"Mixtures of up to {value} targets are told apart too. That takes more probes."
        case "binding", "duplex":
            return "Each site is judged by the predicted melting point of its duplex."
        case "binding", "count":
            return "Each site is judged by its number of mismatches, whatever their kind."
        case "assay", _:
            return "Fills in the length, temperature and buffer under “Probe chemistry”."
        case "max_probes", None:
            return "Or give a number of probes, and get the best panel of at most that size."
        case "bind_within", _:
            return "A probe binds a site with up to this many mismatches."
        case "unsure_within", _:
            return "A site with up to this many may or may not light up, so it is not relied on."
        case "method", _:
            return METHODS[value].summary
    can_be_off = spec.optional and spec.default is not None and spec.kind != "choice"
    return spec.help + (f" Or “{OFF}”." if can_be_off else "")


class Field:
    """The widget of one setting.

    Numbers are typed as text and parsed by the spec, so that nothing is silently corrected.
    """

    def __init__(self, spec: Spec, on_change: Callable[[], None]) -> None:
        self.spec, self._on_change = spec, on_change
        self.said = ""  # under the widget
        self._wrong, self._visible = False, True
        self._stepped = spec.name in STEPPED and not spec.optional
        self._typed = self._as_typed(spec.default)
        self.check()

    @cached_property
    def widget(self) -> Any:
        """Built when first asked for: most fields stay folded away, and a widget is dear."""
        spec = self.spec
        shared = {"value": self._typed, "margin": 0, "sizing_mode": "stretch_width"}
        said = {"helper_text": self.said, "error_state": self._wrong}
        if spec.kind == "switch":
            widget = pmui.Switch(
                label=spec.label, size="small", **shared | {"margin": (0, 0, 0, 8)}
            )
        elif spec.kind == "choice":
            unset = [AUTOMATIC if spec.default is None else OFF] * spec.optional
            widget = select(spec.label, [*unset, *spec.choices], **shared, **said)
        elif self._stepped:
            widget = pmui.IntInput(
                label=spec.label, size="small", theme_config=_STEPS_FOR_THE_MOUSE, **shared, **said
            )
        else:
            widget = pmui.TextInput(label=spec.label, size="small", **shared, **said)
        widget.param.watch(lambda event: self._take(event.new), "value")
        return widget

    @cached_property
    def view(self) -> Any:
        view = self.widget
        if self.spec.kind == "switch":
            view = stack(view, paragraph(self.spec.help, "muted hint"), gap=2)
        view.visible = self._visible
        return view

    @property
    def is_default(self) -> bool:
        return bool(self._typed == self._as_typed(self.spec.default))

    def show(self, visible: bool) -> None:
        self._visible = visible
        if "view" in vars(self):
            self.view.visible = visible

    def set(self, value: Any) -> None:
        if "widget" in vars(self):
            self.widget.value = self._as_typed(value)
        else:
            self._take(self._as_typed(value))

    def value(self) -> Any:
        """The setting as typed. `InputError` if that is unfit."""
        typed = self._typed
        typed = typed.strip() if isinstance(typed, str) else "" if typed is None else typed
        unset = typed == "" or (self.spec.kind == "choice" and typed == AUTOMATIC)
        return self.spec.parse(None if unset and self.spec.optional else typed)

    def check(self) -> bool:
        """Say under the widget what its value means, or what is wrong with it."""
        try:
            self._say(explain(self.spec, self.value()), False)
        except InputError as refusal:
            self.complain(refusal.message.removeprefix(f"{option(self.spec.name)}: "))
            return False
        return True

    def complain(self, message: str) -> None:
        self._say(message.replace('"" is not', "Enter"), True)

    def _as_typed(self, value: Any) -> Any:
        if self.spec.kind == "switch" or self._stepped:
            return value
        if value is None and self.spec.default is None:
            return AUTOMATIC if self.spec.kind == "choice" else ""
        return self.spec.show(value)

    def _take(self, typed: Any) -> None:
        if typed != self._typed:
            self._typed = typed
            self._on_change()

    def _say(self, text: str, wrong: bool) -> None:
        self.said, self._wrong = by_label(text), wrong
        if self.spec.kind != "switch" and "widget" in vars(self):
            self.widget.param.update(helper_text=self.said, error_state=wrong)


def grid(fields: Iterable[Field] = ()) -> pn.Column:
    """Fields in two columns."""
    styles = {"display": "grid", "grid-template-columns": "1fr 1fr", "gap": "18px 14px"}
    return stack(*(field.view for field in fields), styles=styles)
