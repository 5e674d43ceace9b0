"""The page that one user sees: a bar of tabs over one view at a time."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as pmui
import param
from panel.io.resources import LOCAL_DIST
from panel.viewable import Viewable

from probeselect.dashboard.controls import button
from probeselect.dashboard.history.view import HistoryView
from probeselect.dashboard.opening import TableScripts, opening_template
from probeselect.dashboard.run.view import RunView
from probeselect.dashboard.server.session import current_workspace, logout_url
from probeselect.dashboard.start.view import StartView
from probeselect.dashboard.style import PAGE_CSS, PAGE_SX, THEME, line, stack
from probeselect.dashboard.text import as_html, markup, notice_html
from probeselect.model.errors import InputError
from probeselect.runs.job import Job
from probeselect.runs.workspace import LOCAL_USER, Workspace

TABS = {"new": "New panel", "run": "Current run", "history": "History", "decode": "Decode"}
POLL_MS = 300
_PADDING = {"padding": "22px 24px 16px"}
NO_RUN = "No run is open. Start one under “New panel”, or choose one under “History”."


def build_page(workspace: Workspace) -> Viewable:
    """The dashboard of one user, however it is served."""
    # If a slow browser's session expires before it connects, Panel makes another without serving
    # the HTML, which is where it would learn to take stylesheets from here and not from a CDN.
    if (document := pn.state.curdoc) is not None:
        document.template_variables.setdefault("dist_url", LOCAL_DIST)
    pn.extension()
    return Shell(workspace, template=opening_template()).page


def visitor_page() -> Viewable:
    """The page of whoever is asking, or the reason why they have none."""
    try:
        workspace = current_workspace()
    except InputError as refusal:
        reason = markup(notice_html("error", refusal.message), margin=24)
        return pmui.Page(title="probeselect", main=[reason], theme_config=THEME)
    return build_page(workspace)


class Shell:
    """The bar of tabs and the view under it.

    The address holds the open tab and run, so that a reload or a link finds them again.
    """

    def __init__(
        self, workspace: Workspace, page_type: type = pmui.Page, **page_options: Any
    ) -> None:
        self._workspace = workspace
        # In a notebook the address is Jupyter's.
        served = pn.state.curdoc is not None and pn.state.curdoc.session_context is not None
        self._location = pn.state.location if served else None
        query = {key: values[0].decode(errors="replace") for key, values in _arguments().items()}
        self._run_id = query.get("run")
        self._point = int(query["point"]) if query.get("point", "").isdecimal() else None
        self._tab = query["view"] if query.get("view") in TABS else "run" if self._run_id else "new"
        self._views: dict[str, Any] = {}
        self._scripts = TableScripts(in_the_page=not served or self._tab != "new")
        self._scripts.param.watch(lambda event: self._show(self._tab), "loaded")
        # The form stays in the page while hidden, so that its uploads go on.
        self._form, self._other = stack(), stack()
        self._tabs = pmui.TabMenu(
            items=list(TABS.values()),
            active=list(TABS).index(self._tab),
            margin=(0, 0, 0, 32),
            sx={
                "& .MuiTab-root": {"color": "#ffffffc4", "minHeight": 64, "fontSize": 15},
                "& .MuiTab-root.Mui-selected": {"color": "#fff"},
                "& .MuiTab-root.Mui-focusVisible": {"background": "#ffffff2e"},
                "& .MuiTabs-indicator": {"background": "#fff", "height": 3},
            },
        )
        self._tabs.param.watch(self._follow_tabs, "active")
        self.page = page_type(
            title="probeselect",
            header=[line(self._tabs, pn.HSpacer(), *_account(workspace.user))],
            main=[stack(self._form, self._other, self._scripts, gap=0, styles=_PADDING)],
            main_width=1440,
            header_width=1440,
            theme_config=THEME,
            site_url="",
            sx=PAGE_SX,
            raw_css=[PAGE_CSS],
            **page_options,
        )
        self.page.param.watch(self._follow_theme, "dark_theme")
        self._show(self._tab)
        polling = pn.io.PeriodicCallback(
            callback=self._poll, period=POLL_MS, background=True, log=False
        )
        pn.state.onload(polling.start)

    def open_run(self, run_id: str, point: int | None = None) -> None:
        self._run_id, self._point = run_id, point
        self._views.pop("run", None)
        self._go("run")

    def _edit(self, job: Job) -> None:
        self._go("new")
        self._views["new"].load(job)

    def _follow_tabs(self, event: param.parameterized.Event) -> None:
        if (tab := list(TABS)[event.new]) != self._tab:
            self._go(tab)

    def _follow_theme(self, event: object) -> None:
        """Redraw the run's view when the theme changes.

        Plots are drawn for one theme. The other views follow it by themselves.
        """
        for tab in ("run", "decode"):
            self._views.pop(tab, None)
        self._go(self._tab)

    def _go(self, tab: str) -> None:
        self._show(tab)
        if self._location:
            query = {
                "view": None if tab == ("run" if self._run_id else "new") else tab,
                "run": self._run_id,
                "point": self._point,
                "theme": "dark" if self.page.dark_theme else None,
            }
            given = {key: value for key, value in query.items() if value is not None}
            self._location.search = f"?{urlencode(given)}" if given else ""

    def _show(self, tab: str) -> None:
        self._tab = tab
        self._tabs.active = list(TABS).index(tab)
        if tab != "new" and not self._scripts.loaded:
            self._scripts.load()  # and then the tab is shown
            return
        try:
            if tab not in self._views or tab == "decode":  # it lists the runs as they are now
                self._views[tab] = self._make(tab)
            elif tab != "new":
                self._views[tab].refresh()
            view = self._views[tab]
        except InputError as refusal:
            self._views.pop(tab, None)
            view = markup(notice_html("info", refusal.message))
        if tab == "new" and not self._form.objects:
            self._form.objects = [view]
        self._form.visible = tab == "new"
        self._other.objects = [] if tab == "new" else [view]

    def _make(self, tab: str) -> Any:
        workspace, dark = self._workspace, self.page.dark_theme
        if tab == "new":
            return StartView(workspace, self.open_run)
        if tab == "history":
            return HistoryView(workspace, self.open_run)
        if tab == "decode":
            from probeselect.dashboard.decode import DecodeView

            return DecodeView(workspace, None, dark=dark)
        if self._run_id is None:
            raise InputError(NO_RUN)
        return RunView(
            workspace, self._run_id, self._point, dark=dark, open_run=self.open_run, edit=self._edit
        )

    def _poll(self) -> None:
        if self._tab in ("run", "history") and self._tab in self._views:
            try:
                self._views[self._tab].poll()
            except InputError:  # the run was deleted, or is no longer shared
                self._show(self._tab)


def _arguments() -> dict[str, list[bytes]]:
    return pn.state.session_args or {}


def _account(user: str) -> list[Any]:
    if user == LOCAL_USER:
        return []
    name = f'<p style="color: #fff">Logged in as <b>{as_html(user)}</b></p>'
    parts = [markup(name, sizing_mode=None)]
    if url := logout_url():
        look = {"icon": "logout", "variant": "text", "sx": {"color": "#fff"}}
        parts.append(button("Log out", None, href=url, **look))
    return parts
