"""Whose page is being built."""

import atexit
from dataclasses import dataclass
from functools import cache

import panel as pn

from probeselect.model.settings.server import ServerSettings
from probeselect.runs.lab import Lab
from probeselect.runs.workspace import LOCAL_USER, Workspace


@dataclass(frozen=True)
class Visit:
    """What `probeselect serve` knows of a request; it travels as the request's `visit`."""

    lab: Lab
    user: str
    logout_url: str | None


def current_workspace() -> Workspace:
    """The visitor's runs. Under `panel serve` and in a notebook, those of the default folder."""
    if visit := _visit():
        return visit.lab.for_user(visit.user)
    return _default_lab().for_user(pn.state.user or LOCAL_USER)


def logout_url() -> str | None:
    """Where the visitor logs out, or None if there is no login."""
    visit = _visit()
    return visit.logout_url if visit else None


def _visit() -> Visit | None:
    context = pn.state.curdoc and pn.state.curdoc.session_context
    return getattr(getattr(context, "request", None), "visit", None)


@cache
def _default_lab() -> Lab:
    lab = Lab(ServerSettings())
    lab.start()
    atexit.register(lab.close)
    return lab
